"""Setting the eras of two rulebooks side by side."""

from datetime import date

from settle.rulebook.rulebook import Rulebook


def aligned(a: Rulebook, b: Rulebook) -> list[tuple[date, date, Rulebook, Rulebook]]:
    """Each span of days in which neither rulebook changes: first, last, and the rules of both."""
    start = min(a.eras[0].first_day, b.eras[0].first_day)
    firsts = sorted({start, *(era.first_day for era in (*a.eras[1:], *b.eras[1:]))})
    return [
        (first, min(a.on(first).last_day, b.on(first).last_day), a.on(first), b.on(first))
        for first in firsts
    ]
