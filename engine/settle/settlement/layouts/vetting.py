"""Which documents must not be issued, because a template would not accept them."""

from collections.abc import Sequence
from dataclasses import dataclass

from settle.core.errors import Problem
from settle.settlement.context import Context
from settle.settlement.documents.document import TracedDocument
from settle.settlement.lines.build import Lines


@dataclass(frozen=True, slots=True)
class Vetting:
    held: frozenset[str] = frozenset()
    warnings: tuple[Problem, ...] = ()


def vet(
    context: Context,
    lines: Lines,
    documents: Sequence[TracedDocument],
    earlier: Sequence[TracedDocument] = (),
) -> Vetting:
    """No template can refuse a document yet."""
    return Vetting()
