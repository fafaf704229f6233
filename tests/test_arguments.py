from datetime import date, datetime, time

import pandas as pd
import pytest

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
