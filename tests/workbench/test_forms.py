"""The forms, filled in without a browser."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from nicegui import Client, ui

import settle
from settle_workbench.restating import Phrasing
from settle_workbench.views.fields import Form
from settle_workbench.views.forms import rule_form
from settle_workbench.views.reasons import side_by_side

HEAD = "id: mine\nextends: tr08-rev5\n"


def merged(text):
    return settle.stated(settle.Draft(path=Path("mine.yaml"), text=text))


class Desktop(SimpleNamespace):
    """Stands in for the bench, which needs an event loop and workers."""

    def __init__(self, text):
        inherited = merged(HEAD)
        super().__init__(text=text, values=merged(text), inherited=inherited, rows_taken={})
        self.typist, self.is_checked, self.client = None, False, Client(ui.page("/"))

    def edit(self, change, typist=None):
        self.text = change(Phrasing(self.text, merged)).text
        self.values = merged(self.text)

    def open(self, rule):
        with self.client.content.clear():
            self.form = Form(self, lambda form: rule_form(form, tuple(rule.split(".", 1))))

    def find(self, label):
        every = self.client.content.descendants()
        (element,) = [each for each in every if each.props.get("aria-label") == label]
        return element

    def fill(self, fields, button=None):
        for label, value in fields.items():
            self.find(label).value = value
        if button:
            (click,) = self.find(button)._event_listeners.values()
            click.handler()
        self.form.follow()
        return self.text.removeprefix(HEAD)


@pytest.fixture
def desktop():
    made = Desktop(HEAD)
    yield made
    made.client.delete()


def test_a_value_gains_a_date_and_loses_it(desktop):
    desktop.open("parameters.vat_standard")
    new = {"New date: From": "2016-07-01", "New date: Value": "22%"}
    dated = "parameters:\n  vat_standard:\n    dated:\n      2016-07-01: 22%\n"
    assert desktop.fill(new, "Add date") == dated
    assert desktop.find("Before the first date").value == "21%"
    assert desktop.fill({}, "Remove 2016-07-01") == ""

    # The user's own plain value goes on holding before the date, and comes back after it.
    desktop.fill({"Value": "20%"})
    both = "parameters:\n  vat_standard: {dated: {2016-07-01: 22%}, before: 20%}\n"
    assert desktop.fill(new, "Add date") == both
    assert desktop.fill({}, "Remove 2016-07-01") == "parameters:\n  vat_standard: 20%\n"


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
    desktop.fill(
        {"New band: Band": "mid", "New band: Up to": "50000", "New band: Rate": "1"}, "Add band"
    )
    desktop.open("parameters.eu_members")
    desktop.fill({"New date: From": "2030-01-01", "New date: Joins": "ME, AL"}, "Add date")
    desktop.open("tables.sale_vat_code")
    desktop.fill({"New column": "taxable"}, "Add column")
    cells = {"Row": "private", "vat_residence": "IT", "taxable": "no", "Result": "A6"}
    text = desktop.fill({f"New row: {key}": cell for key, cell in cells.items()}, "Add row")
    assert text == (
        "charges:\n  spot_fees:\n    bands:\n      first:\n        up_to: 30000\n"
        "      mid: {up_to: 50000, rate: 1}\n"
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
