"""The ids and references that go to a bank, and come back from it."""

import re
from datetime import date

from settle.inputs.events import Event

_BATCH = re.compile(r"\b(DD|CT)-([0-9]{8})-[0-9A-F]{8}\b")


def batch_id(is_debit: bool, day: date, digest: str) -> str:
    """The id of a bank file, by which a bank may report on all its payments at once."""
    return f"{'DD' if is_debit else 'CT'}-{day:%Y%m%d}-{digest[:8].upper()}"


def batch_of(event: Event) -> tuple[bool, str] | None:
    """For an event that names a whole bank file: whether it is of debits, and its day."""
    match = None if event.positions else _BATCH.search(event.reference)
    return (match[1] == "DD", match[2]) if match else None
