"""An input once it is typed, and the checks that look beyond a single value."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from math import gcd
from typing import Any

from settle.core.errors import Code, Location, Problem, shorten
from settle.core.messages import joined, say
from settle.core.sql import identifier
from settle.core.workspace import Workspace
from settle.expressions.values import written
from settle.inputs.faults import Faults, Origin
from settle.rulebook.dates.periods import minutes_between
from settle.rulebook.model.inputs import FileRule, Input, LookupRule
from settle.rulebook.rulebook import Rulebook

_HOURS_IN_A_DAY = (23, 24, 25)
_ENOUGH_TO_TELL = 6


@dataclass(frozen=True, slots=True)
class InputTable:
    """An input in DuckDB. `view` has `_file`, `_row` and every declared column.

    `stored` are the columns that some file had; the others are the same in every row.
    """

    view: str
    input: Input
    types: dict[str, str]
    stored: frozenset[str]
    origins: list[Origin]


@dataclass(frozen=True, slots=True)
class LookupTable(InputTable):
    """A lookup's rows, with the rule by which they are found."""

    rule: LookupRule


def span_sql(rule: FileRule, alias: str = "") -> tuple[str, str]:
    """SQL for the number of a row's part of the day, and for its length in minutes."""

    def column(name: str) -> str:
        return f"{alias}{'.' * bool(alias)}{identifier(name)}::INT"

    number = f"coalesce({', '.join([*map(column, reversed(rule.timing)), 'NULL::INT'])})"
    for name in rule.of_type("interval"):
        stated = rule.columns[name].minutes
        minutes = column(stated) if stated in rule.columns else stated
        return number, f"if({column(name)} IS NULL, 60, {minutes})"
    return number, "60::INT"


def span_words(number: int | None, minutes: int | None) -> str:
    if number is None:
        return say("no hour or interval")
    if minutes == 60:
        return say("hour {number}", number=number)
    return say("interval {number} of {minutes} minutes", number=str(number), minutes=minutes)


def key_sql(rule: FileRule) -> list[str]:
    """The values that tell one row from another."""
    return [*map(identifier, rule.plain_key), *(span_sql(rule) if rule.is_keyed_by_time else ())]


def check_keys(space: Workspace, table: InputTable, faults: Faults, remedy: str) -> None:
    rule, view, parts = table.input, table.view, key_sql(table.input)
    key = ", ".join(parts)
    # Hashes take little memory, and the exact search runs only if two of them are equal.
    if not key or not space.value(f"SELECT count(*) - count(DISTINCT hash({key})) FROM {view}"):
        return
    # An empty part of a key counts, unless it is all of the key or may be an unreadable value.
    names = rule.plain_key
    is_strict = len(parts) == 1 or faults.count > 0
    needed = [identifier(n) for n in names if rule.columns[n].required or is_strict]
    needed += parts[len(names) :]
    whole = " AND ".join(f"{part} IS NOT NULL" for part in needed) or "true"
    first = f"min((_file, _row)) OVER (PARTITION BY {key})"

    def describe(first: tuple[int, int], *values: Any) -> tuple[str, str]:
        named = zip(names, values, strict=False)
        words = [f"{n} '{shorten(written(v))}'" for n, v in named if v is not None]
        words += [span_words(*values[-2:])] if rule.is_keyed_by_time else []
        place = table.origins[first[0]].place(first[1])
        return say(
            "{key} is already used at {place}.", key=joined(", ", words), place=str(place)
        ), remedy

    faults.find(
        Code.DUPLICATE_ID,
        f"(SELECT *, {first} AS _first FROM {view} WHERE {whole}) WHERE (_file, _row) > _first",
        describe,
        "_first",
        *parts,
    )


def check_days(rulebook: Rulebook, space: Workspace, table: InputTable, faults: Faults) -> None:
    """Refuse a trade that the calendar cannot place, and any hour that its day lacks."""
    rule, years = table.input, rulebook.schedule.calendar().years
    day = identifier(rule.day)
    spans = {
        name: span_sql(rule) if name in rule.timing else (f"{identifier(name)}::INT", "60")
        for name in [*rule.timing[-1:], *rule.of_type("hour")[1:]]
        if table.stored.intersection([name, *rule.timing])
    }
    # One pass finds the days, and whether any row lies outside its own.
    ends = "".join(f", min({n}), max(({n} - 1) * {minutes})" for n, minutes in spans.values())
    found = space.rows(f"SELECT {day}{ends} FROM {table.view} WHERE {day} NOTNULL GROUP BY 1")
    if rule.date and any(row[0].year not in years for row in found):
        first, last = str(years.start), str(years.stop - 1)
        faults.find(
            Code.NO_SUCH_DAY,
            f"{table.view} WHERE year({day}) NOT BETWEEN {years.start} AND {years.stop - 1}",
            lambda value: (
                say(
                    "{column} {day} is outside the years that the calendar "
                    "knows, {first} to {last}.",
                    column=rule.day,
                    day=value,
                    first=first,
                    last=last,
                ),
                say("Correct it, or widen first_year and last_year in the rulebook."),
            ),
            day,
        )
    lengths = {
        row[0]: minutes_between(row[0], None, None, rulebook.rules.timezone) for row in found
    }
    if not any(
        (lowest is not None and lowest < 1) or (latest or 0) >= lengths[row[0]]
        for row in found
        for lowest, latest in zip(row[1::2], row[2::2], strict=True)
    ):
        return
    days = space.table({rule.day: "DATE", "_length": "INT"}, lengths.items())
    for name, (number, minutes) in spans.items():

        def describe(value: int, each: int, on: date, name: str = name) -> tuple[str, str]:
            count = -(-lengths[on] // each)
            if each == 60:
                name = rule.timing[0] if name in rule.timing else name
                message = say(
                    "{name} {value} is not an hour of {day}, which has {count}.",
                    name=name,
                    value=value,
                    day=on,
                    count=count,
                )
                return message, say("Number that day's hours from 1 to {count}.", count=count)
            message = say(
                "{name} {value} is not an interval of {day}, which has {count} "
                "of {minutes} minutes.",
                name=name,
                value=value,
                day=on,
                count=count,
                minutes=each,
            )
            return message, say("Number that day's intervals from 1 to {count}.", count=count)

        faults.find(
            Code.BAD_VALUE,
            f"{table.view} JOIN {days} USING ({day}) "
            f"WHERE {number} < 1 OR ({number} - 1) * {minutes} >= _length",
            describe,
            number,
            minutes,
            day,
        )


def coarse_readings(space: Workspace, table: InputTable) -> Iterator[Problem]:
    """Warn of files whose rows seem to be for longer intervals than the rulebook takes them for."""
    rule = table.input
    if not (rule.is_keyed_by_time and rule.of_type("interval")):
        return
    number, minutes = span_sql(rule)
    for file, length, numbers in space.rows(
        f"SELECT _file, {minutes}, list(DISTINCT {number}) FROM {table.view} "
        f"WHERE {minutes} < 60 AND {number} IS NOT NULL GROUP BY ALL ORDER BY 1, 2"
    ):
        step = gcd(60 // length, *(each - numbers[0] for each in numbers))
        are_hours = len(numbers) == max(numbers) and len(numbers) in _HOURS_IN_A_DAY
        if are_hours or (step > 1 and len(numbers) >= _ENOUGH_TO_TELL):
            message = say(
                "The rows seem to be for {seen} minutes each, but are read as {length} minutes, "
                "so most intervals have none.",
                seen=60 if are_hours else step * length,
                length=length,
            )
            remedy = say(
                "Give a row for each interval, or their length in a column of type minutes."
            )
            at = Location(table.origins[file].shown)
            yield Problem(Code.READ_AS, message, remedy, at, warning=True)
