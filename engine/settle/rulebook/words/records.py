"""Rulebooks as something to read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from settle.core.steps import Assumption


@dataclass(frozen=True, slots=True, kw_only=True)
class RuleInWords:
    """`source` gives the file and line of the rule, and of any value that another file sets."""

    rule: str
    text: str
    ref: str
    source: str
    # What the rulebook calls it, or else its name with spaces.
    name: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class DecisionTable:
    """A table that has changed on a day is given once for each span, `in_force`, oldest first."""

    rule: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    in_force: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RulebookInWords:
    """A merged rulebook in sentences, with its tables and its assumptions."""

    id: str
    title: str
    files: tuple[str, ...]
    rules: tuple[RuleInWords, ...] = field(repr=False)
    tables: tuple[DecisionTable, ...] = field(repr=False)
    assumptions: tuple[Assumption, ...] = field(repr=False)
    # Which rulebook holds for which deliveries, a sentence each. Empty if no day is stated.
    eras: tuple[str, ...] = ()
    labels: Mapping[str, Mapping[str, str]] = field(
        default_factory=dict, repr=False, compare=False, metadata={"json": False}
    )
