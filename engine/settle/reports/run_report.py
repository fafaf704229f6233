"""A run as a page."""

from settle.reports.page import Page, View
from settle.reports.pages.run import page
from settle.settlement.results import Run


def run_page(run: Run, in_full: bool = True) -> Page:
    return page(run, View("html" if in_full else "table"))
