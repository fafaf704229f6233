"""Which rules hold on which day. What runs make of that is in test_eras_settled.py."""

import json
import re

import pytest

import settle
from settle.rulebook.eras import aligned
from settle.rulebook.load import from_copies, load
from support import ROOT, D, day, only, refused, where

WEEKLY = ROOT / "docs/recipes/weekly-from-december.yaml"


def fees(book):
    return [(era.days_in_words, era.parameters["mte_fee"].plain) for era in book.eras]


def test_revisions_chain_in_any_order_of_their_days(desk):
    desk.revision("in_force_from: 2016-06-01\nparameters: {mte_fee: 2}", name="june")
    desk.revision("in_force_from: 2016-09-01\nparameters: {mte_fee: 3}", "june", "autumn")
    book = load(desk.revision("in_force_from: 2016-03-01\nparameters: {cde_fee: 9}", "autumn"))
    assert fees(book) == [
        ("up to 2016-02-29", D("0.01")),
        ("from 2016-03-01 to 2016-05-31", D("0.01")),
        ("from 2016-06-01 to 2016-08-31", 2),
        ("from 2016-09-01", 3),
    ]
    assert [era.parameters["cde_fee"].plain for era in book.eras] == [D("0.045"), 9, 9, 9]
    assert [era.origin for era in book.eras] == ["tr08-rev5", "revision", "june", "autumn"]
    assert book.on(day("2016-05-31")).on(day("2016-06-01")).origin == "june"
    assert [(str(first), a.origin) for first, _, a, _ in aligned(load("june.yaml"), book)][1:] == [
        *(("2016-03-01", "tr08-rev5"), ("2016-06-01", "june"), ("2016-09-01", "june"))
    ]


def test_an_undated_change_and_a_setting_reach_every_era_that_has_the_rule(desk):
    revision = desk.revision(
        """
        parameters: {mte_fee: 5}
        calendars: {working_days: {add: {2016-03-01: Strike}}}
        deadlines:
          debtor_payment: {working_days: 2, after: balance}
          single_buyer_payment: {working_day: 15}
        """,
        extends=WEEKLY,
    )
    monthly, weekly = load(revision, {"cde_fee": "7", "operator_bic": "X"}).eras
    for era in (monthly, weekly):
        assert [era.parameters[name].plain for name in ("mte_fee", "cde_fee")] == [5, 7]
        assert not era.schedule.calendar().is_working(day("2016-03-01"))
    assert monthly.rules.deadlines["debtor_payment"].working_day == 15
    assert weekly.rules.deadlines["debtor_payment"].working_days == 2
    assert monthly.rules.deadlines["single_buyer_payment"].working_day == 15
    assert "single_buyer_payment" not in weekly.rules.deadlines
    assert "operator_bic" not in monthly.parameters
    assert weekly.overridden == {"cde_fee": "0.045", "operator_bic": ""}


def test_a_change_that_earlier_rules_cannot_take_says_so(desk):
    desk.revision("in_force_from: 2016-06-01\nvat_codes: {V9: {rate: 9%}}", name="june")
    (problem,) = settle.check(desk.revision("charges: {mte_fees: {vat: V9}}", extends="june"))
    assert problem.message.startswith("For deliveries up to 2016-05-31: There is no VAT code")
    assert "in_force_from" in problem.remedy


def test_becomes_takes_the_other_rulebook_as_it_is_and_include_keeps_earlier_changes(desk):
    desk.revision("parameters: {mte_fee: 5}\nbook: ours", name="ours")
    for key, later in (("becomes", D("0.01")), ("include", 5)):
        book = load(desk.revision(f"in_force_from: 2016-12-01\n{key}: tr08-d7", extends="ours"))
        assert [fee for _, fee in fees(book)] == [5, later]
        assert [("week" in e.rules.periods, e.rules.book) for e in book.eras] == [
            *((False, "ours"), (True, "ours"))
        ]


def test_a_period_that_is_cut_keeps_its_first_part(desk):
    book = load(desk.revision("in_force_from: 2016-06-15\nparameters: {mte_fee: 2}"))
    june = load("tr08-rev5").period("month", day("2016-06-20"))
    first, second = book.parts(june)
    assert first == june == book.period("month", day("2016-06-14")) == book.whole(second)
    assert (second.label, second.start, second.end) == (
        *("2016-06-from-15", day("2016-06-15"), day("2016-06-30")),
    )
    assert [len(book.days_of(part)) for part in (first, second)] == [14, 16]
    assert book.following(first) == second
    assert book.following(second).label == "2016-07"
    assert second in book.labelled("2016-06-from-15")


def test_weeks_give_way_to_months_again(desk):
    desk.revision(
        "inputs: {trades: {columns: {desk: {type: text, default: A}}}}", extends=WEEKLY, name="ours"
    )
    book = load(desk.revision("in_force_from: 2017-03-01\nbecomes: tr08-rev5", extends="ours"))
    assert "desk" in book.rules.trades.columns
    week = book.period("week", day("2017-02-28"))
    assert (week.label, len(book.days_of(week)), book.parts(week)) == ("2017-02-27", 2, (week,))
    assert book.following(week).label == "2017-03"
    assert book.at(book.following(week), "forward_sales").origin == "tr08-d7"


def test_calendar_show_and_test_know_which_rules_held_when():
    deadlines = where(settle.calendar(WEEKLY, 2016), deadline="debtor_payment")
    days = {each.period: str(each.date) for each in deadlines}
    assert [period for period in days if len(period) == 10] == [
        *("2016-12-01", "2016-12-05", "2016-12-12", "2016-12-19", "2016-12-26")
    ]
    assert (days["2016-11"], days["2016-12-01"]) == ("2017-01-23", "2016-12-13")
    shown = settle.show(WEEKLY)
    assert shown.eras == (
        "Deliveries up to 2016-11-30 are settled under tr08-rev5.",
        "Deliveries from 2016-12-01 are settled under tr08-d7.",
    )
    assert only(shown.rules, rule="deadlines.creditor_payment").text.splitlines() == [
        "For deliveries up to 2016-11-30:",
        "The 16th working day of the 2nd month after the end of the month.",
        "For deliveries from 2016-12-01:",
        "4 days after balance.",
    ]
    assert only(shown.rules, rule="parameters.bir_threshold").text == "500000 EUR"
    assert only(shown.tables, rule="tables.debtor_deadline").in_force == "up to 2016-11-30"


def test_earlier_deliveries_can_be_refused(desk):
    revision = desk.revision("in_force_from: 2016-06-15\nrefuse_earlier: Use tr08-rev5.")
    (problem,) = refused(desk.run, "1,A,MGP,BID,2016-06-14,1,1", revision).problems
    assert (problem.code, problem.remedy) == ("old-trades", "Use tr08-rev5.")
    assert "from 2016-06-15, not for 2016-06-14" in problem.message
    assert settle.calendar(revision, 2016)[0].period == "2016-06"
    assert refused(settle.calendar, revision, 2015).problems[0].code == "old-trades"
    assert settle.run_examples(revision).examples == ()


@pytest.mark.parametrize(
    "change",
    [
        "currency: CHF",
        "inputs: {participants: {columns: {sale_vat: {default: standard}}}}",
        "inputs: {trades: {columns: {price: {decimals: 2}}}}",
    ],
)
def test_files_are_read_in_one_way_for_all_days(desk, change):
    (problem,) = settle.check(desk.revision(f"in_force_from: 2016-06-01\n{change}"))
    assert (problem.code, problem.at.line) == ("conflicting-keys", 4)


def test_a_dated_value_keeps_the_plain_one_with_its_source(desk):
    desk.revision("parameters: {vat_standard: {dated: {2016-07-01: 22%}, ref: Law}}", name="rise")
    revision = desk.revision(
        "parameters:\n  vat_standard: {dated: {2018-01-01: 23%}}", extends="rise"
    )
    vat = load(revision).parameters["vat_standard"]
    days = [day(each) for each in ("2016-06-30", "2016-07-01", "2018-01-01")]
    spans = [vat.span_on(each) for each in days]
    assert [span.value for span in spans] == [D("0.21"), D("0.22"), D("0.23")]
    assert [vat.step(span, days[0]).ref for span in spans[:2]] == ["Appendix", "Law"]
    assert load(revision, {"vat_standard": "5%"}).parameters["vat_standard"].plain == D("0.05")


def test_a_rulebook_loads_from_the_copies_of_a_run(desk):
    desk.write("a/base.yaml", "id: one\nextends: tr08-rev5\nparameters: {mte_fee: 1}")
    desk.write("b/base.yaml", "id: two\nextends: ../a/base\nparameters: {cde_fee: 2}")
    revision = desk.revision("in_force_from: 2016-12-01\nbecomes: tr08-d7", extends="b/base")
    book = load(revision)
    for source in book.sources:
        desk.write(f"kept/{source.name}", source.content)
    desk.write("a/base.yaml", "changed since")
    kept = from_copies(desk.folder / "kept", [source.name for source in book.sources], {})
    assert kept.sources == book.sources
    assert fees(kept) == [("up to 2016-11-30", 1), ("from 2016-12-01", D("0.01"))]

    released = ROOT / "tests/released/format-1/run"
    files = json.loads((released / "manifest.json").read_text("utf-8"))["rulebook"]["files"]
    sources = from_copies(released / "sources", list(files), {}).sources
    assert {source.name: source.digest for source in sources} == files


def test_an_undated_revision_may_name_what_only_the_later_era_has(desk):
    example = next(
        e for e in load("tr08-d7").rules.examples if e not in load("tr08-rev5").rules.examples
    )
    change = (
        f"charges: {{levy: {{like: forward_sales, document: sales}}}}\noverturns: ['{example}']"
    )
    eras = load(desk.revision(change, extends=WEEKLY)).eras
    assert ["levy" in era.rules.charges for era in eras] == [False, True]


def test_including_an_old_rulebook_does_not_go_back_to_it_in_silence(desk):
    revision = desk.revision("in_force_from: 2017-03-01\ninclude: tr08-rev5", extends=WEEKLY)
    assert "becomes: tr08-rev5" in only(settle.check(revision)).remedy


def test_the_revisions_in_the_manual_are_sound(desk):
    page = (ROOT / "docs/language/dates-in-force.md").read_text("utf-8")
    blocks = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    assert [settle.check(desk.write("shown.yaml", block)) for block in blocks] == [(), (), ()]
