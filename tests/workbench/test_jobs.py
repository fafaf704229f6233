"""What keeps the answer quick: figures before their causes, and work that can be dropped."""

import asyncio
import re
import tempfile
from pathlib import Path

import pytest

import settle
from settle_workbench.jobs import Jobs, Question
from settle_workbench.keeping import GivenFiles
from settle_workbench.worker import Worker
from support import D


def draft(values):
    text = f"id: mine\nextends: tr08-rev5\nparameters: {{{values}}}\n"
    return settle.Draft(path=Path("mine.yaml"), text=text)


def test_the_figures_of_several_changes_come_before_their_causes(desk):
    given = desk.inputs("1,IT,MTE,BID,2016-07-05,1000,10")
    files = GivenFiles({role: [str(given[role])] for role in ("trades", "participants")})
    jobs = Jobs(lambda _: None)

    def answer(values, apart):
        return jobs.answer(Question("tr08-rev5", draft(values), files, 0), apart)

    assert answer("vat_standard: 22%", False).has_causes
    first, full = (answer("vat_standard: 22%, mte_fee: 0.11", apart) for apart in (False, True))
    jobs.close()
    assert (first.has_causes, full.has_causes) == (False, True)
    # The fee goes from 10 to 110, and VAT from 21% of 10,010 to 22% of 10,110.
    for each in (first, full):
        assert (each.diff.total.taxable, each.diff.total.vat) == (-100, D("-122.10"))


def test_a_fault_in_the_worker_gives_a_file_that_outlives_it(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "scratch").mkdir()
    worker = Worker(tmp_path / "scratch")
    with pytest.raises(settle.SettleError) as caught:
        asyncio.run(worker.call(Jobs.rows_taken, None))
    worker.stop()
    report = Path(re.search("Send (.*) to whoever", str(caught.value))[1])
    assert "AttributeError" not in str(caught.value)
    assert (report.parent, "AttributeError" in report.read_text("utf-8")) == (tmp_path, True)


def test_the_examples_of_an_outdated_text_can_be_dropped():
    def outdated(stage):
        raise LookupError(stage)

    with pytest.raises(LookupError, match="example"):
        Jobs(outdated).examples(draft("vat_standard: 22%"))
