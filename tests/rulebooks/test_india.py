"""India's deviation charges: the sample as worked out from the rules, and the published weeks."""

import csv
import io
import re
import zipfile

import duckdb
import pytest

import settle
from support import ROOT, D, shared

RULEBOOK = ROOT / "docs/examples/india/dsm.yaml"
# Each band's MWh times its percentage, all times the rate in rupees for a MWh.
SAMPLE = {
    ("COAL", 1): -3 * 2500,
    ("COAL", 2): (20 * D("1.143") + 10 * D("1.5")) * 2500,
    ("COAL", 3): -10 * D("0.75") * 2500,
    ("COAL", 4): 100 * 2500,
    ("COAL", 5): 2 * 2500,
    ("ATOM", 1): -D("1.5") * 3500,
    ("SUN", 48): (10 + 5 * D("1.1") + 3 * 2) * 2500,
    ("SUN", 49): -(10 + 5 * D("0.9")) * 2500,
    ("TRIAL", 48): 0,
    ("TRIAL", 96): D("0.1") * 4100,
    ("BREEZE", 1): (6 + 2 * D("1.1")) * 3600,
    ("STATE", 1): -10 * D("0.9") * 4000,
    ("STATE", 2): (25 * D("1.25") + 25 * D("1.5") + 10 * 2) * 4200,
    ("WORKS", 3): (8 * D("0.8") + 4) * 3800,
    ("GREEN", 2): -(50 * D("0.95") + 25 * D("0.8")) * 4200,
    ("TIE", 1): 10 * 4000,
}


def lines_in(folder):
    query = "SELECT entity::VARCHAR, day::VARCHAR, block::INT, amount, deviation * rate FROM lines"
    lines = (
        "SELECT *, schedule + reserve - actual AS deviation, 10 * reference_paise AS rate "
        "FROM read_parquet(?)"
    )
    with duckdb.connect() as connection:
        found = connection.execute(f"WITH lines AS ({lines}) {query}", [f"{folder}/lines.parquet"])
        return found.fetchall()


def published(archive):
    with zipfile.ZipFile(archive) as files:
        texts = [files.read(name).decode() for name in files.namelist()]
    return {
        (row["Constituents"], row["Date"], int(row["Block"])): (
            D(row["DSM Payable (Rs.)"]) - D(row["DSM Receivable (Rs.)"])
        )
        for text in texts
        for row in csv.DictReader(io.StringIO(text))
    }


def test_the_sample(tmp_path):
    run = settle.run(RULEBOOK, out=tmp_path / "out")
    assert {(line[0], line[2]): line[3] for line in lines_in(run.folder)} == SAMPLE
    assert run.warnings == ()
    assert {str(each.date) for each in run.payments} == {"2025-03-28"}


def test_its_example_passes_and_the_manual_quotes_it():
    report = settle.run_examples(RULEBOOK)
    assert (report.passed, len(report.examples)) == (True, 1)
    assert settle.check(RULEBOOK) == ()
    page, text = (ROOT / "docs/india.md").read_text("utf-8"), RULEBOOK.read_text("utf-8")
    quoted = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    assert quoted
    assert [line for block in quoted for line in block.splitlines() if line not in text] == []


@pytest.mark.parametrize("week", ["2025-01-20", "2025-07-21"])
def test_a_published_week_differs_only_by_ties_and_outages(tmp_path, week):
    archive, entities = shared(f"india/{week}.zip"), shared("india/entities.csv")
    run = settle.run(RULEBOOK, trades=archive, participants=entities, out=tmp_path / "out")
    theirs, lines = published(archive), lines_in(run.folder)
    assert len(lines) + sum(each.trades for each in run.out_of_scope) == len(theirs)
    assert len(lines) > 0.98 * len(theirs)
    different = [(*line[3:], theirs[line[:3]]) for line in lines if line[3] != theirs[line[:3]]]
    assert len(different) < 0.004 * len(lines)
    for ours, in_an_outage, amount in different:
        is_tie = abs(amount - ours) <= 3
        assert is_tie or abs(amount - in_an_outage) <= D("0.005")
