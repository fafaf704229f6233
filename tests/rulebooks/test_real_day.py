"""GME's public offers for 31 December 2024. The figures were worked out apart from this engine."""

from collections import defaultdict

from lxml import etree

import settle
from support import ROOT, D, shared, where


def day_files():
    return {
        "trades": shared("data/mgp-offers-2024-12-31.csv.gz"),
        "participants": shared("data/mgp-participants.csv"),
    }


def cash_by_day(run):
    amounts = defaultdict(list)
    for payment in run.payments:
        amounts[str(payment.date)].append(payment.amount)
    return {day: (len(each), sum(each)) for day, each in amounts.items()}


def test_monthly(tmp_path):
    run = settle.run("tr08-rev5", **day_files(), out=tmp_path / "run")
    assert run.trades == 52_662
    assert sum(d.taxable for d in where(run.documents, charge="purchases", kind="invoice")) == D(
        "61924153.44"
    )
    assert sum(d.taxable for d in where(run.documents, charge="sales")) == D("61655385.48")
    assert cash_by_day(run) == {
        "2025-02-21": (174, D("-51193879.32")),
        "2025-02-24": (75, D("47289696.30")),
    }
    schema = etree.XMLSchema(file=str(ROOT / "xml_templates/tr08.xsd"))
    for document in run.documents:
        schema.assertValid(etree.parse(run.folder / document.file))


def test_weekly():
    assert cash_by_day(settle.run("tr08-d7", **day_files())) == {
        "2025-01-14": (174, D("-51186413.49")),
        "2025-01-17": (75, D("47295085.73")),
        "2025-02-25": (11, D("-12855.26")),
    }


def test_vat_at_20_percent():
    diff = settle.diff("tr08-rev5", "tr08-vat20", **day_files())
    assert [(c.rule, c.delta) for c in diff.causes] == [("parameters.vat_standard", D("253741.89"))]


def test_offers_in_xml():
    trades = shared("data/mgp-offers-2023-12-04-excerpt.xml")
    run = settle.run("tr08-rev5", **day_files() | {"trades": trades})
    assert run.trades == 937
    assert sum(d.taxable for d in where(run.documents, charge="purchases", kind="invoice")) == D(
        "9359113.04"
    )
