"""What a report tells of a run beyond its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

# In place of the rulebook's own value of a parameter, where that was not stored.
UNKNOWN = "?"


@dataclass(frozen=True, slots=True, kw_only=True)
class Particulars:
    """`names` are the companies' by participant, and `labels` the rulebook's words for its rules.

    `settings` gives each parameter that was set for the run its value, and the rulebook's own.
    `documents` are the run's `TracedDocument`s, which are no part of the public interface.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    settings: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    unit: str = ""
    documents: Sequence[Any] = ()
