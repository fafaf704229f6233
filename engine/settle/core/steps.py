"""The steps that lead from inputs to a figure, each tied to the rule that it applied."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Step:
    """One link in the chain from inputs to a figure.

    `rule` is the rule's path, such as `tables.fee_vat_code`, and `source` its `file:line`.
    """

    text: str
    rule: str = ""
    source: str = ""
    ref: str = ""
    assumed: str = ""

    def __hash__(self) -> int:
        # Steps are put into sets by the million, and a text keeps its hash.
        return hash(self.text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: list[str], joint: str = "and") -> str:
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def ordinal(number: int) -> str:
    suffix = {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{'th' if number % 100 in (11, 12, 13) else suffix}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Assumption:
    """A choice that a rulebook makes where its source is silent, and the reason for it."""

    rule: str
    value: str
    reason: str
    source: str
