"""What running the examples finds."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True, kw_only=True)
class ExampleResult:
    """`status` is passed, failed (the rulebook's own example), overturned (an inherited one),
    or accepted (overturned, and listed under `overturns`)."""

    example: str
    status: str
    source: str
    findings: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Unreached:
    """A rule or table row that no passing example applies."""

    rule: str
    source: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ExampleReport:
    """The outcome of a rulebook's examples, and what they leave untested."""

    rulebook: str
    passed: bool
    examples: tuple[ExampleResult, ...] = field(repr=False)
    unreached: tuple[Unreached, ...]
