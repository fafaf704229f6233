"""Warnings on a page: one for each cause."""

from collections import defaultdict
from collections.abc import Iterable

from settle.core.errors import Problem
from settle.reports.page import Section
from settle.reports.wording import Wording

_EXAMPLES = 3


def warnings_section(words: Wording, warnings: Iterable[Problem]) -> Section:
    """Warnings have one cause when they have one remedy. No path is shown, as paths vary."""
    causes: dict[tuple[str, str], list[str]] = defaultdict(list)
    # Sorted, so that the order of an input's rows does not change the page.
    for each in sorted(warnings, key=lambda each: (each.code, each.message, each.remedy)):
        causes[each.code, each.remedy].append(each.message)
    points, said = [], words.shown
    for (_, remedy), messages in causes.items():
        others = len(messages) - _EXAMPLES
        more = [words("warning_more", count=others)] if others > 0 else []
        points.append(" ".join([*map(said, messages[:_EXAMPLES]), *more, said(remedy)]))
    return Section(words("warnings"), points=points)
