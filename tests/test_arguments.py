import io
from datetime import date, datetime, time

import pandas as pd
import pytest

import settle
from settle.core.arguments import as_date, as_parameters
from support import D, refused

DAY = date(2026, 3, 31)


def test_a_date_may_be_text_or_a_moment():
    for given in (DAY, " 2026-03-31", "2026-03-31T23:00", pd.Timestamp(2026, 3, 31, 9)):
        assert (as_date(given, "as_of"), type(as_date(given, "as_of"))) == (DAY, date)
    for given in ("31/03/2026", "2026-02-30", "", 20260331, pd.NaT):
        assert "as_of is" in str(refused(as_date, given, "as_of"))


def test_a_parameter_is_written_as_a_rulebook_would():
    given = [D("1E+3"), D("0.040"), 7, True, datetime(2026, 3, 31, 9), time(9, 5), ["a", 2], "2%"]
    assert [as_parameters({"p": each})["p"] for each in given] == (
        ["1000", "0.040", "7", "yes", "2026-03-31", "09:05", "[a, 2]", "2%"]
    )


@pytest.mark.parametrize("value", [0.1, None, D("NaN"), D("1E+999999"), {"a": 1}])
def test_what_is_not_exact_is_refused(value):
    assert "fee is" in str(refused(as_parameters, {"fee": value}))


def test_a_whole_number_may_come_from_a_frame():
    assert as_parameters({"cap": pd.Series([7]).iloc[0]}) == {"cap": "7"}


@pytest.mark.parametrize("given", [{"decimal": ","}, {"dates": "dd/mm"}, {"sheet": 0}])
def test_a_reading_takes_only_what_it_knows(given):
    assert next(iter(given)) in str(refused(settle.Reading, **given))


def test_arguments_of_the_wrong_kind_are_named(tmp_path):
    def run(**given):
        return str(refused(settle.run, "tr08-rev5", **given))

    assert "A StringIO cannot be read as events" in run(events=io.StringIO("date,event"))
    assert "The name of the participants file is empty" in run(participants="")
    assert "reading is a dict" in run(reading={"decimal": "comma"})
    files = {"orders": "o.csv", "participants": "p.csv"}
    assert "delivery is None" in str(refused(settle.auction, "tr08-d7", delivery=None, **files))
    assert "is empty" in str(refused(settle.start_participants, tmp_path / "p.csv", trades=[]))
    assert not (tmp_path / "p.csv").exists()


def test_a_folder_is_a_path_and_not_a_run(sample_run):
    for function in (settle.verify, lambda given: settle.explain(given, trade="1")):
        assert "folder is a Run, not a path" in str(refused(function, sample_run("tr04-rev4")))
