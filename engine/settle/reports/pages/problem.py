"""What `check` finds, as a table."""

from collections.abc import Sequence

from settle.core.errors import Problem
from settle.outputs.tabular import PROBLEM_COLUMNS, problem_row, rows_to_csv
from settle.reports.page import Grid, Page, Section, View


def csv(problems: Sequence[Problem], view: View) -> str:
    return rows_to_csv(PROBLEM_COLUMNS, map(problem_row, problems))


def page(problems: Sequence[Problem], view: View) -> Page:
    words = view.words("lists")
    rows = [
        (words("warning" if p.warning else "error"), p.code, str(p.at or ""), p.message, p.remedy)
        for p in problems
    ]
    grid = Grid(["", *words.headings("code place problem remedy")], rows)
    return Page("", "", "", [Section("", grid=grid, whole=True)], words)
