"""What every rule has: a name, a place in a file, and its source or its assumption."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, ClassVar, Literal, get_args

from settle.core.errors import Location
from settle.core.steps import Step
from settle.rulebook.nodes import Node

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

# Fields that the loader fills in, and that no rulebook writes.
INTERNAL = ("name", "path", "node")
# Keys that describe a rule without changing what it does.
COMMENTARY = ("says", "ref", "assumed", "warns", "unit")


@dataclass(frozen=True, kw_only=True)
class Rule:
    """The base of the model. Two rules are equal when they do the same thing."""

    # The key that a bare value stands for, as in `rate: 21%` for `rate: {value: 21%}`.
    SHORTHAND: ClassVar[str | None] = None

    name: str = field(compare=False)
    path: str = field(compare=False)
    node: Node = field(compare=False, repr=False)
    says: Annotated[str, "The rule in your own words"] = field(default="", compare=False)
    ref: Annotated[str, "The paragraph that it comes from"] = field(default="", compare=False)
    assumed: Annotated[str, "Why, where the text is silent"] = field(default="", compare=False)
    warns: Annotated[str, "A warning for each run that uses it"] = field(default="", compare=False)

    def place(self, key: str = "") -> Location:
        """Where the rule, or one of its keys, was written."""
        return self.node.entries.get(key, self.node).at

    def step(self, text: str, key: str = "") -> Step:
        return Step(text, self.path, self.place(key).citation, self.ref, self.assumed)


@dataclass(frozen=True, slots=True)
class File:
    """A file that a rulebook names, to be looked for beside the rulebook that names it."""

    name: str
    folder: Path = field(compare=False)
    at: Location = field(compare=False)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True)
class Between:
    """The bounds of a whole number."""

    lowest: int
    highest: int
