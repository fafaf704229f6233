"""`list_rulebooks`: the rulebooks that come with settle."""

from dataclasses import dataclass

from settle.rulebook.load import load
from settle.rulebook.sources import shipped_ids


@dataclass(frozen=True, slots=True, kw_only=True)
class ShippedRulebook:
    id: str
    title: str
    extends: str


def list_rulebooks() -> tuple[ShippedRulebook, ...]:
    """The rulebooks that come with settle."""
    books = (load(name).rules for name in shipped_ids())
    return tuple(
        ShippedRulebook(id=each.id, title=each.title, extends=each.extends) for each in books
    )
