"""A test of mandates, as its payments."""

from typing import TYPE_CHECKING

from settle.outputs.tabular import to_csv
from settle.reports.page import Grid, Page, Section, View
from settle.results import Payment

if TYPE_CHECKING:
    from settle.results import MandateTest


def csv(test: "MandateTest", view: View) -> str:
    return to_csv(Payment, test.payments)


def page(test: "MandateTest", view: View) -> Page:
    words = view.words()
    grid = Grid.of(
        test.payments,
        date="Date",
        participant="Participant",
        amount="Amount",
        method="Method",
        reason="Reason",
        reference="Reference",
    )
    marks = [(words("marks.sample"), words("mark_sample"))] if test.used_sample else []
    return Page("Test of mandates", "", "", [Section("", grid=grid, whole=True)], words, marks)
