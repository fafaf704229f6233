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
    words = view.words("lists")
    grid = Grid.of(
        test.payments,
        date=words("date"),
        participant=words("participant"),
        amount=words("sum"),
        method=words("method"),
        reason=words("reason"),
        reference=words("reference"),
    )
    marks = [(words("marks.sample"), words("mark_sample"))] if test.used_sample else []
    sections = [Section("", grid=grid, whole=True)]
    return Page(words("mandate_test"), "", "", sections, words, marks)
