"""Yearly holidays, joint calendars, long periods, further columns and copies of rules."""

import pytest

import settle
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.load import load
from support import D, day, needs_durable_rules, only

CALENDARS = """
    calendars:
      north:
        yearly: {last Monday of May: Spring, 4th Thursday in November: Thanks, 29 February: Leap}
        remove: [2024-06-01]
      south: {weekend: [friday, saturday], yearly: {May 27: Saint, 28 May: Fair}}
      either: {closed_when_any: [north, south]}
      both: {closed_when_all: [north, south]}
"""
DEALERS = """
    inputs: {participants: {columns: {dealer: {type: yes_no, default: no}}}}
    tables:
      sale_vat_code: {also_when: dealer, rows: {dealer: [IT, any, yes, A6]}}
"""


def closed(book, name, first, last):
    calendar = book.schedule.calendar(name)
    return [d.day for d in days_from(day(first), day(last)) if not calendar.is_working(d)]


def test_calendars_are_made_of_yearly_days_and_of_each_other(desk):
    book = load(desk.revision(CALENDARS))
    # From Monday 27 May to Sunday 2 June.
    week = ("2024-05-27", "2024-06-02")
    assert closed(book, "north", *week) == [27, 2]
    assert closed(book, "south", *week) == [27, 28, 31, 1]
    assert closed(book, "either", *week) == [27, 28, 31, 1, 2]
    assert closed(book, "both", *week) == [27]
    north = book.schedule.calendar("north")
    assert north.holidays_between(day("2023-01-01"), day("2024-05-01")) == [
        *((day("2023-05-29"), "Spring"), (day("2023-11-23"), "Thanks"), (day("2024-02-29"), "Leap"))
    ]
    assert book.schedule.calendar("either").holiday(day("2024-05-28")) == "Fair"


@pytest.mark.parametrize(
    ("rule", "label", "start", "end"),
    [
        ("every: quarter", "2016-Q3", "2016-07-01", "2016-09-30"),
        ("every: year", "2016", "2016-01-01", "2016-12-31"),
        ("every: year, starts: 2020-10-01", "2015-10-01", "2015-10-01", "2016-09-30"),
        ("every: quarter, starts: 2020-02-01", "2016-08-01", "2016-08-01", "2016-10-31"),
    ],
)
def test_quarters_and_years(desk, rule, label, start, end):
    book = load(desk.revision(f"periods: {{long: {{{rule}}}}}"))
    period = book.period("long", day("2016-08-15"))
    assert (period.label, str(period.start), str(period.end)) == (label, start, end)
    assert period in book.labelled(label)


def test_a_table_gains_a_column_in_each_revision(desk):
    desk.revision(DEALERS, name="dealers")
    more = "tables: {sale_vat_code: {also_when: taxable, rows: {small: [IT, any, yes, no, A1]}}}"
    table = load(desk.revision(more, extends="dealers")).tables["sale_vat_code"]
    cases = [("IT", False, True), ("IT", True, True), ("IT", True, False), ("EU", True, False)]
    assert [table.decide((where, "reduced", *rest)).rule.name for where, *rest in cases] == [
        *("reduced", "dealer", "small", "foreign")
    ]
    rival = "tables: {sale_vat_code: {rows: {rival: [any, reduced, yes, A1]}}}"
    assert [p.code for p in settle.check(desk.revision(rival, "dealers"))] == ["table-overlap"]


@needs_durable_rules
def test_the_second_engine_lets_longer_rows_win_too(desk):
    assert settle.check(desk.revision(DEALERS), cross_check=True) == ()


def test_a_copy_takes_its_model_as_the_same_revision_leaves_it(desk):
    revision = desk.revision(
        """
        charges:
          third: {like: second, shows: removed}
          second: {like: mte_fees, where: market is MI}
          mte_fees: {rate: 3}
        """
    )
    third = load(revision).rules.charges["third"]
    assert (third.where.text, third.rate.term.value, third.shows) == ("market is MI", D(3), {})
    (problem,) = settle.check(desk.revision("charges: {other: {like: mte_fee}}"))
    assert problem.remedy == "Did you mean mte_fees?"


def test_a_wrong_column_fails_an_example_that_has_no_such_rows(desk):
    example = "examples:\n  mine:\n    expect:\n      funds: |\n        amont\n        3"
    revision = desk.revision(f"in_force_from: 2016-01-01\nrefuse_earlier: No.\n{example}")
    (finding,) = only(settle.run_examples(revision).examples, status="failed").findings
    assert finding.startswith("funds have no column amont. Did you mean amount?")
