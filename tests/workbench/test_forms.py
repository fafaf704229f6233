"""The forms, filled in without a browser."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from nicegui import Client, ui

import settle
from settle_workbench import offers, speech
from settle_workbench.keeping import Revision
from settle_workbench.placing import placed_faults
from settle_workbench.restating import COMMENTARY, MOVES, Phrasing
from settle_workbench.views.fields import Form
from settle_workbench.views.forms import rule_form
from settle_workbench.views.reasons import side_by_side

HEAD = "id: mine\nextends: tr08-rev5\n"


def draft(text):
    return settle.Draft(path=Path("mine.yaml"), text=text)


def merged(text):
    return settle.stated(draft(text))


class Desktop(SimpleNamespace):
    """Stands in for the bench, which needs an event loop and workers."""

    def __init__(self, text):
        inherited = merged(HEAD)
        super().__init__(text=text, values=merged(text), inherited=inherited, rows_taken={})
        self.typist, self.placed, self.client = None, [], Client(ui.page("/"))
        self.revision = Revision("mine.yaml", text)
        self.leave_unfinished = self.revision.leave_unfinished

    def edit(self, change, typist=None):
        self.text = change(Phrasing(self.text, merged)).text
        self.values = merged(self.text)

    def faults_at(self, path):
        return [each.problem for each in self.placed if each.is_at(path)]

    def open(self, rule):
        with self.client.content.clear():
            self.form = Form(self, rule, lambda form: rule_form(form, tuple(rule.split(".", 1))))

    def labelled(self, **props):
        every = self.client.content.descendants()
        return [each for each in every if props.items() <= each.props.items()]

    def find(self, label):
        (element,) = self.labelled(**{"aria-label": label})
        return element

    def fill(self, fields, button=None):
        for label, value in fields.items():
            self.find(label).value = value
        if button:
            (click,) = self.find(button)._event_listeners.values()
            click.handler()
        self.form.follow()
        return self.text.removeprefix(HEAD)

    def add(self, rows, cells):
        return self.fill({f"{rows}, new row: {k}": v for k, v in cells.items()}, f"Add to {rows}")


@pytest.fixture
def desktop():
    speech.speak("en")
    made = Desktop(HEAD)
    yield made
    made.client.delete()


def test_a_value_gains_a_date_and_loses_it(desktop):
    desktop.open("parameters.vat_standard")
    new = {"From": "2016-07-01", "Value": "22%"}
    dated = "parameters:\n  vat_standard:\n    dated:\n      2016-07-01: 22%\n"
    assert desktop.add("Values by date", new) == dated
    assert desktop.find("Before the first date").value == "21%"
    assert desktop.fill({}, "Remove 2016-07-01") == ""

    # The user's own plain value goes on holding before the date, and comes back after it.
    desktop.fill({"Value": "20%"})
    both = "parameters:\n  vat_standard: {dated: {2016-07-01: 22%}, before: 20%}\n"
    assert desktop.add("Values by date", new) == both
    assert desktop.fill({}, "Remove 2016-07-01") == "parameters:\n  vat_standard: 20%\n"


def test_what_is_typed_and_not_in_the_text_is_kept_and_is_not_saved(desktop):
    revision = desktop.revision
    revision.saved, revision.digest = revision.text, "any"
    typed = {"Values by date, new row: From": "2016-07", "Value (EUR)": "8.000"}
    desktop.open("parameters.access_fee")
    assert (desktop.fill(typed), revision.is_saved) == ("", False)
    desktop.open("parameters.mte_fee")
    desktop.open("parameters.access_fee")
    assert {label: desktop.find(label).value for label in typed} == typed
    desktop.fill({"Values by date, new row: From": "", "Value (EUR)": "7500"})
    assert revision.is_saved


@pytest.mark.parametrize(
    ("rule", "lines", "marked"),
    [
        (
            "charges.new",
            "{amount: quantity *, where: price > 0, vat: V1, document: fees}",
            "Amount",
        ),
        (
            "charges.new",
            "{amount: quantity, where: prize > 0, vat: V1, document: fees}",
            "Condition",
        ),
        ("charges.new", "{amount: quantity, vat: V1}", "Document"),
        ("charges.purchases", "{amount: quantity, vat: V7}", "VAT"),
        ("deadlines.invoice", "{working_day: 7, month: +2, at: '25:00'}", "Cut-off time"),
        (
            "parameters.vat_standard",
            "{dated: {2016-01-01: 9%, 2017-01-01: 9}}",
            "2017-01-01: Value",
        ),
    ],
)
def test_a_fault_marks_its_own_field_among_those_of_its_line(desktop, rule, lines, marked):
    text = HEAD + "{}:\n  {}: {}\n".format(*rule.split("."), lines)
    desktop.values, desktop.placed = merged(text), placed_faults(draft(text))
    desktop.open(rule)
    faulty = desktop.labelled(**{"aria-invalid": True})
    assert [each.props["aria-label"] for each in faulty] == [marked]


def test_a_list_of_rules_is_edited_in_place(desktop):
    own = "deadlines:\n  invoice:\n    unless:\n      x: {then: {days: 1}, falls_on: FALLS}\n"
    desktop.edit(lambda p: Phrasing(HEAD + own.replace("FALLS", "{day: 5}"), p.merged))
    desktop.open("deadlines.invoice")
    assert desktop.fill({"Day": "6"}) == own.replace("FALLS", "[{day: 6}]")
    assert desktop.fill({}, "Add to Falls on") == own.replace("FALLS", "[{day: 6}, {}]")
    assert desktop.fill({}, "Remove 1") == own.replace("FALLS", "[{}]")


def test_every_key_of_every_kind_of_rule_has_a_field(desktop):
    class Everything(set):
        def __contains__(self, path):
            return True

    def filled(key):
        if key.holds == "rule":
            return {name: filled(inner) for name, inner in key.keys.items()}
        if key.holds == "entries":
            return {"x": filled(key.member)}
        return [filled(key.member)] if key.holds == "list" else "1"

    def leaves(value, path):
        inner = dict(enumerate(value)) if isinstance(value, list) else value
        if value in ("1", ["1"]):
            return [path]
        return [leaf for key, each in inner.items() for leaf in leaves(each, (*path, key))]

    # A move has one of its keys at a time, and a grid has no room for remarks on its rows.
    elsewhere = {*MOVES, "month", "week", *COMMENTARY}
    for section, key in speech.keys().keys.items():
        if key.holds not in ("rule", "entries") or section in ("parameters", "tables", "labels"):
            continue
        desktop.values = desktop.inherited = {section: filled(key)}
        path = (section, "x") if key.member else (section,)
        desktop.open(".".join(path))
        desktop.form.revealed = Everything()
        desktop.form.rebuild()
        bound = {field._binding.path for field in desktop.form._fields}
        missing = set(leaves(filled(key), (section,))) - bound
        assert {each for each in missing if each[-1] not in elsewhere} == set()


def test_a_field_offers_the_names_that_it_can_take():
    values = merged(HEAD + "totals: {sold: {sum: quantity}}")
    vat = offers.for_names(values, ("charges", "new", "vat"))
    assert {"V1", "W0", "fee_vat_code"} <= vat.keys() and "debtor_deadline" not in vat
    due = offers.for_names(values, ("netting", "balance", "pay", "parts", "x", "due"))
    assert {"debtor_deadline", "invoice"} <= due.keys() and "V1" not in due
    assert (
        offers.for_names(values, ("charges", "new", "document")).keys()
        == values["documents"].keys()
    )
    assert {"sold", "mte_fee", "quantity", "BID", "round("} <= offers.for_formulas(values).keys()


def test_a_figure_stands_beside_its_counterpart():
    def side(*subjects):
        return [settle.Explanation(subject=each, steps=()) for each in subjects]

    old = side(
        "A, 2016-06: net -1,000.00",
        "purchases invoice DRAFT-000002 for 2016-06: 1,000.00",
        "Payment of -1,000.00 on 2016-08-22",
    )
    new = side(
        "A, 2016-06: net -1,005.00",
        "fees invoice DRAFT-000002 for 2016-06: 5.00",
        "purchases invoice DRAFT-000003 for 2016-06: 1,000.00",
        "Payment of -1,005.00 on 2016-08-19",
    )
    assert side_by_side(old, new) == [
        (old[0], new[0], True),
        (None, new[1], True),
        (old[1], new[2], False),
        (old[2], new[3], True),
    ]


def test_bands_lists_and_columns(desktop):
    desktop.open("charges.spot_fees")
    desktop.fill({"first: Up to": "30000", "second: Its value": "0.05"})
    desktop.add("Bands", {"Name": "mid", "Up to": "50000", "Rate": "1"})
    desktop.open("parameters.eu_members")
    desktop.add("Values by date", {"From": "2030-01-01", "Joins": "ME, AL"})
    desktop.open("tables.sale_vat_code")
    desktop.add("Also depends on", {"Column": "taxable"})
    cells = {"Row": "private", "Vat residence": "IT", "Taxable": "no", "Result": "A6"}
    text = desktop.add("Rows", cells)
    assert text == (
        "charges:\n  spot_fees:\n    bands:\n      first:\n        up_to: 30000\n"
        "      mid: {rate: 1, up_to: 50000}\n"
        "parameters:\n  spot_fee_second: 0.05\n"
        "  eu_members:\n    dated:\n      2030-01-01: {add: [ME, AL]}\n"
        "tables:\n  sale_vat_code:\n    also_when: [taxable]\n"
        "    rows:\n      private: [IT, any, no, A6]\n"
    )
    assert settle.check(settle.Draft(path=Path("mine.yaml"), text=desktop.text)) == ()


def test_opening_any_rules_form_changes_nothing(desktop):
    desktop.text = text = HEAD.replace("rev5", "d7")
    desktop.values = merged(text)
    for rule in settle.show("tr08-d7").rules:
        desktop.open(rule.rule)
        desktop.form.follow()
        assert desktop.text == text, rule.rule
