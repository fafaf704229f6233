"""The order in which the steps behind a figure are read."""

from collections.abc import Iterable

from settle.core.steps import Step

# The sections of a rulebook that supply a working with its values, and those that date it.
_VALUES = ("parameters", "tables", "vat_codes", "inputs", "lookups")
_CALENDAR = ("deadlines", "periods", "calendars", "documents", "in_force_from")


def working_first(steps: Iterable[Step]) -> tuple[Step, ...]:
    """The working that gave the figure, then where its values come from, and then its dates."""

    def place(step: Step) -> tuple[bool, bool]:
        section = step.rule.partition(".")[0]
        return section in _CALENDAR, section in _VALUES

    return tuple(sorted(steps, key=place))
