"""Problems that a user can act on: a stable code, a place, a cause and a remedy."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum

from settle.core.messages import say

_LONGEST_QUOTE = 160


class Code(StrEnum):
    """The stable name of each kind of problem. docs/errors.md describes them all."""

    # Rulebooks
    YAML_SYNTAX = "yaml-syntax"
    TAB = "tab"
    DUPLICATE_KEY = "duplicate-key"
    UNKNOWN_FORMAT = "unknown-format"
    UNKNOWN_KEY = "unknown-key"
    MISSING_KEY = "missing-key"
    CONFLICTING_KEYS = "conflicting-keys"
    WRONG_TYPE = "wrong-type"
    MISSING_PERCENT = "missing-percent"
    BAD_EXPRESSION = "bad-expression"
    UNKNOWN_NAME = "unknown-name"
    NAME_CLASH = "name-clash"
    UNUSED_PARAMETER = "unused-parameter"
    CIRCULAR = "circular"
    TABLE_GAP = "table-gap"
    TABLE_OVERLAP = "table-overlap"
    DEAD_ROW = "dead-row"
    DATED_HOLE = "dated-hole"
    DATED_OVERLAP = "dated-overlap"
    BAD_TEMPLATE = "bad-template"
    CROSS_CHECK = "cross-check"
    PAYMENT_ORDER = "payment-order"
    # Input files
    UNREADABLE = "unreadable"
    LIMIT = "limit"
    MISSING_COLUMN = "missing-column"
    IGNORED_COLUMN = "ignored-column"
    BAD_ROW = "bad-row"
    BAD_VALUE = "bad-value"
    AMBIGUOUS = "ambiguous"
    READ_AS = "read-as"
    DUPLICATE_ID = "duplicate-id"
    VAT_NUMBER = "vat-number"
    LOOKUP = "lookup"
    STATEMENT = "statement"
    # Settling
    NOTICE = "notice"
    NOT_ISSUED = "not-issued"
    PENDING = "pending"
    UNCLAIMED_TRADE = "unclaimed-trade"
    OLD_TRADES = "old-trades"
    NO_VALUE = "no-value"
    NO_SUCH_DAY = "no-such-day"
    AWAITING_EVENT = "awaiting-event"
    UNSETTLED_EVENT = "unsettled-event"
    NOT_BANKED = "not-banked"
    OVERDRAWN = "overdrawn"
    UNBALANCED = "unbalanced"
    # Stored results and the command line
    CANNOT_WRITE = "cannot-write"
    OUT_OF_MEMORY = "out-of-memory"
    LEDGER = "ledger"
    SURPRISE = "surprise"
    USAGE = "usage"
    FAULT = "fault"


@dataclass(frozen=True, slots=True)
class Location:
    """A place in a user's file.

    `file` is the path as the user would type it. `name` is the same from any
    working folder, so it is the one that results may store.
    """

    file: str
    line: int = 0
    text: str = ""
    name: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file

    @property
    def citation(self) -> str:
        name = self.name or self.file
        return f"{name}:{self.line}" if self.line else name


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that is wrong or, where `warning` is set, worth a second look."""

    code: Code
    message: str
    remedy: str
    at: Location | None = None
    warning: bool = False

    def __str__(self) -> str:
        return self.worded(str)

    def worded(self, shown: Callable[[str], str]) -> str:
        """As a terminal prints it. `shown` puts a message into a language."""
        if self.warning:
            severity = say("warning[{code}]", code=self.code)
        else:
            severity = say("error[{code}]", code=self.code)
        place = f" {self.at}:" if self.at else ""
        lines = [f"{shown(severity)}{place} {shown(self.message)}"]
        if self.at and self.at.text.strip():
            lines.append(f"  {self.at.line:>4} | {shorten(self.at.text.rstrip())}")
        if self.remedy:
            lines.append("  " + shown(say("Remedy: {remedy}", remedy=self.remedy)))
        return "\n".join(map(printable, lines))


class SettleError(Exception):
    """Bad input. `problems` lists the first faults and `count` says how many there are."""

    def __init__(self, *problems: Problem, count: int = 0) -> None:
        self.problems = problems
        self.count = max(count, len(problems))
        super().__init__(self.worded(str))

    def worded(self, shown: Callable[[str], str]) -> str:
        """As a terminal prints it. `shown` puts a message into a language."""
        paragraphs = [problem.worded(shown) for problem in self.problems]
        if self.count > (first := len(self.problems)):
            rest = say(
                "{all} faults in all; the first {first} are shown.", all=self.count, first=first
            )
            paragraphs.append(shown(rest))
        return "\n\n".join(paragraphs)


def refusal(code: Code, message: str, remedy: str, at: Location | None = None) -> SettleError:
    return SettleError(Problem(code, message, remedy, at))


class Problems:
    """Collects problems, so that the user hears of them all at once."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}

    def __iter__(self) -> Iterator[Problem]:
        return iter(self._found)

    def add(self, *problems: Problem) -> None:
        self._found.update(dict.fromkeys(problems))

    def error(self, code: Code, message: str, remedy: str, at: Location | None = None) -> None:
        self.add(Problem(code, message, remedy, at))

    def warn(self, code: Code, message: str, remedy: str, at: Location | None = None) -> None:
        self.add(Problem(code, message, remedy, at, warning=True))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note a refusal raised inside the block, and carry on after it."""
        try:
            yield
        except SettleError as error:
            self.add(*error.problems)

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self if not problem.warning]


def in_file_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda p: (p.at.file, p.at.line) if p.at else ("", 0))


def nearest(name: str, known: Iterable[str]) -> str | None:
    folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    matches = get_close_matches(name.casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """The remedy for an unknown name: the one probably meant, or else the choices."""
    choices = sorted(known)
    if match := nearest(name, choices):
        return say("Did you mean {name}?", name=match)
    if otherwise or not choices:
        return otherwise or say("Declare it first.")
    names = ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else ".")
    return say("Use one of: {names}", names=names)


def shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def printable(text: str) -> str:
    """Text from a user's file, with no character that could steer a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
