"""The days on which a charge falls due that is counted from a participant's own date."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date

from settle.expressions.days import add_months
from settle.inputs.participants import Details, Participants
from settle.rulebook.model.billing import Charge

# By the charge's name and the participant: the days for which a ledger has billed it.
BilledDays = Mapping[tuple[str, str], Collection[date]]

_HALF_A_MONTH = 15


def anniversaries(
    charge: Charge, participants: Participants, billed: BilledDays, first: date, last: date
) -> Iterator[tuple[str, date]]:
    """What was billed stands on its own day, so that a mended date does not bill it again."""
    for participant, rows in participants.details.items():
        until = min(last, participants.left_on(participant))
        done = billed.get((charge.name, participant), ())
        days = {day for day in done if first <= day <= until}
        for start in {row.record[charge.dated] for row in rows}:
            for day in _recurring(charge, start, first, until) if isinstance(start, date) else ():
                is_billed = any(_is_same_occurrence(charge, day, each) for each in done)
                if _start_on(charge, rows, day) == start and not is_billed:
                    days.add(day)
        yield from ((participant, day) for day in sorted(days))


def _recurring(charge: Charge, start: date, first: date, last: date) -> Iterator[date]:
    every = charge.every_months
    since, until = ((d.year - start.year) * 12 + d.month - start.month for d in (first, last))
    for months in range(max(since, 0) // every * every, until + 1, every) if every else [0]:
        if first <= (day := add_months(start, months)) <= last:
            yield day


def _is_same_occurrence(charge: Charge, one: date, other: date) -> bool:
    return not charge.every_months or abs((one - other).days) <= charge.every_months * _HALF_A_MONTH


def _start_on(charge: Charge, rows: Sequence[Details], day: date) -> object:
    """The date in the row that holds on a day. The first row with one speaks for earlier days."""
    first = next(index for index, row in enumerate(rows) if row.record[charge.dated])
    holding = [rows[first], *(row for row in rows[first:] if row.since <= day)]
    return holding[-1].record[charge.dated]
