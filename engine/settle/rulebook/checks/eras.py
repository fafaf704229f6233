"""What cannot change on a day, because one run spans all eras and reads its files once."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from settle.core.errors import Code, Location, Problem, Problems
from settle.core.messages import say
from settle.rulebook.model import Rules
from settle.rulebook.model.inputs import FileRule
from settle.rulebook.rulebook import Rulebook

# Keys of a column that only widen what is accepted.
_LENIENT = ("also", "spellings", "values", "decimals")
_SETTLED = ("trades", "participants", "events")


def in_era(problem: Problem, last_day: date) -> Problem:
    """A fault that the latest rules do not have."""
    return replace(
        problem,
        message=say("For deliveries up to {day}: {fault}", day=last_day, fault=problem.message),
        remedy=say(
            "{remedy} A change that is meant for later days only needs in_force_from.",
            remedy=problem.remedy,
        ),
    )


def check_eras(books: Sequence[Rulebook], problems: Problems) -> None:
    latest = books[-1]
    for era in books[:-1]:
        for subject, at in _unlike(era.rules, latest.rules):
            problems.error(
                Code.CONFLICTING_KEYS,
                say(
                    "{subject} cannot change on a day, "
                    "as one run may hold days on both sides of it.",
                    subject=subject,
                ),
                say("Make this change in a revision that has no in_force_from, and extend that."),
                at if at.file == latest.rules.node.at.file else latest.start.at or at,
            )


def _unlike(old: Rules, new: Rules) -> Iterator[tuple[str, Location]]:
    for key in ("currency", "timezone", "book"):
        if getattr(old, key) != getattr(new, key):
            yield key, new.place(key)
    if old.subtotals_by != new.subtotals_by:
        yield "invoicing.subtotals_by", new.place("invoicing")
    later = {file.path: file for file in (*new.inputs.values(), *new.lookups.values())}
    # An auction is for one day, so its files are read under that day's rules.
    settled = [file for name, file in old.inputs.items() if name in _SETTLED]
    for file in (*settled, *old.lookups.values()):
        if file.path in later:
            yield from _unlike_files(file, later[file.path])
        else:
            yield file.path, new.place(file.path.partition(".")[0])


def _unlike_files(old: FileRule, new: FileRule) -> Iterator[tuple[str, Location]]:
    """Later rules may add columns, values and spellings, and nothing else."""
    if replace(old, columns=new.columns) != new:
        yield old.path, new.place()
    for name, column in old.columns.items():
        later = new.columns.get(name)
        if later is None:
            yield column.path, new.place("columns")
        elif (
            replace(column, **{key: getattr(later, key) for key in _LENIENT}) != later
            or not set(column.values) <= set(later.values)
            or column.decimals > later.decimals
        ):
            yield column.path, later.place()
