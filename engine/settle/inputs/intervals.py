"""Parts of a day: numbering them, and finding the one that another file means."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from settle.core.errors import Code
from settle.core.messages import either, say
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.expressions.sql import Operand, rounded_sql
from settle.inputs.faults import Faults
from settle.inputs.headers import ELAPSED, LENGTH, NUMBER, length_column
from settle.inputs.table import InputTable, LookupTable, span_sql, span_words
from settle.rulebook.model.inputs import Input

__all__ = ["aligned", "aligned_types", "span_sql", "span_words"]

# More than enough digits to tell a mean of up to 60 values from a tie.
_MEAN_DECIMALS = 10


def numbered(
    input_: Input, rows: str, present: Collection[str], types: Mapping[str, str], faults: Faults
) -> dict[str, str]:
    """SQL for the hour, the interval and its length, each filled in from what one file gives."""
    hour, interval = ("".join(input_.of_type(kind)[:1]) for kind in ("hour", "interval"))
    if not (interval or (hour and {NUMBER, ELAPSED} & set(present))):
        return {}
    length = length_column(input_)

    def given(*names: str) -> str:
        return next((f"{identifier(n)}::INT" for n in names if n in present), "NULL::INT")

    usual = input_.columns[interval].minutes if interval else "60"
    usual = (input_.columns[length].default or "NULL") if length else usual
    stated, stated_hour = given(LENGTH, length), given(hour)
    stated_number, elapsed = given(NUMBER, interval), given(ELAPSED)
    is_hourly = f"({stated_number} IS NULL AND {elapsed} IS NULL AND {stated_hour} IS NOT NULL)"
    minutes = f"coalesce({stated}, if({is_hourly}, 60, {usual}))"
    is_end = input_.columns[input_.day].timestamp == "end"
    stamped = f"(({elapsed} - {int(is_end)}) // ({minutes} * 60) + 1)"
    by_hour = stated_hour if length or usual == "60" else "NULL"
    number = f"coalesce({stated_number}, {stamped}, {by_hour})"
    holding = f"(({number} * {minutes} + 59) // 60)"

    named = interval or hour
    wanted = [name for name in input_.timing if input_.columns[name].required]
    placed = f"coalesce({number}, {'NULL' if interval in wanted else stated_hour})"
    edge = say("the end") if is_end else say("the start")

    def complaints(its_number: int, its_minutes: int, its_hour: int) -> dict[str, tuple[str, str]]:
        """For each test in SQL, the cause and the remedy for a row that meets it."""
        tests: dict[str, tuple[str, str]] = {
            f"{bool(wanted) or input_.is_keyed_by_time} AND {placed} IS NULL "
            f"AND {identifier(input_.day)} IS NOT NULL": (
                say("The row gives no {columns}.", columns=either(wanted[-1:] or input_.timing)),
                say("Fill it in, or delete the row."),
            ),
            f"coalesce({stated_number}, {elapsed}) IS NOT NULL AND {minutes} IS NULL": (
                say("{column} is empty, so the interval has no length.", column=length),
                say("Fill it in."),
            ),
            f"{is_hourly} AND {minutes} <> 60": (
                say(
                    "The row is for {minutes} minutes, but gives only its hour and no {column}.",
                    minutes=its_minutes,
                    column=named,
                ),
                say("Number the day's intervals from 1."),
            ),
            f"{bool(interval)} AND {elapsed} % ({minutes} * 60) <> 0": (
                say(
                    "The time in {day} is not {edge} of an interval of {minutes} minutes.",
                    day=input_.day,
                    edge=edge,
                    minutes=its_minutes,
                ),
                say("Correct the time, or the length of the interval."),
            ),
            f"{stated_number} <> {stamped}": (
                say(
                    "{column} {number} is not the one that the time in {day} gives.",
                    column=named,
                    number=its_number,
                    day=input_.day,
                ),
                say("Correct one of them."),
            ),
            f"NOT {is_hourly} AND {stated_hour} <> {holding}": (
                say(
                    "Interval {number} of {minutes} minutes does not lie in {column} {hour}.",
                    number=its_number,
                    minutes=its_minutes,
                    column=hour,
                    hour=its_hour,
                ),
                say("Number intervals from 1 in the day, not in the hour."),
            ),
        }
        if NUMBER in present and interval and not length:
            tests[f"{minutes} <> {usual}"] = (
                say(
                    "The row is for {minutes} minutes, but {interval} counts intervals of {usual}.",
                    minutes=its_minutes,
                    interval=interval,
                    usual=usual,
                ),
                say(
                    "Give the trades a column of type minutes, and name it in the "
                    "interval's 'minutes'."
                ),
            )
        return tests

    tests = list(complaints(0, 0, 0))
    if faults.any(f"{rows} WHERE {' OR '.join(f'({test})' for test in tests)}"):
        for test in tests:

            def describe(*row: int, test: str = test) -> tuple[str, str]:
                return complaints(*row)[test]

            where = f"{rows} WHERE {test}"
            faults.find(Code.BAD_VALUE, where, describe, number, minutes, stated_hour)

    values = {hour: f"coalesce({stated_hour}, {holding})", interval: number, length: minutes}
    if LENGTH in present:
        # A layout's quantity is power. Its lengths are multiples of 3 minutes, so this is exact.
        share = f"({minutes} // 3)::DECIMAL(2,0) * 0.05"
        values[input_.quantity] = f"{identifier(input_.quantity)}::DECIMAL(30,8) * {share}"
    return {name: f"({sql})::{types[name]}" for name, sql in values.items() if name}


def aligned_types(table: InputTable) -> dict[str, str]:
    """The SQL types of a lookup's columns in `aligned`, where a mean may have more decimals."""
    assert isinstance(table, LookupTable)
    types, average = dict(table.types), table.rule.average
    for name, column in table.rule.gives.items():
        if average and average.decimals > column.decimals:
            digits = int(types[name].removeprefix("DECIMAL(").partition(",")[0]) - column.decimals
            types[name] = f"DECIMAL({digits + average.decimals},{average.decimals})"
    return types


def aligned(space: Workspace, table: InputTable, trades: Input, view: str) -> str:
    """A lookup's rows for every length of interval that the trades in `view` have.

    A row of the trade's own length comes first, then the mean of rows that fill its interval,
    then the shortest row that holds it.
    """
    assert isinstance(table, LookupTable)
    rule, types = table.rule, aligned_types(table)
    if not rule.is_keyed_by_time:
        return table.view
    number, minutes = span_sql(rule)
    key = "".join(f"{identifier(name)}, " for name in (*rule.plain_key, rule.valid_until) if name)
    values = ", ".join(f"{identifier(n)}::{types[n]} AS {identifier(n)}" for n in rule.gives)
    own = (
        f"(SELECT _file, _row, {key}{values}, {number} AS _n, {minutes} AS _length "
        f"FROM {table.view})"
    )
    wanted = {each for (each,) in space.rows(f"SELECT DISTINCT {span_sql(trades)[1]} FROM {view}")}
    lengths = {each for (each,) in space.rows(f"SELECT DISTINCT _length FROM {own}")}
    selects = [
        f"SELECT _file, _row, {key}{values}, _n {NUMBER}, _length {LENGTH}, 0 _rank FROM {own}"
    ]
    for length in sorted(lengths):
        rows = f"FROM {own} WHERE _length = {length}"
        for other in sorted(wanted - {length, None}):
            if rule.average and other % length == 0:
                means = ", ".join(
                    f"{_mean(table, n, other // length)}::{types[n]}" for n in rule.gives
                )
                selects.append(
                    f"SELECT arg_min(_file, _n), arg_min(_row, _n), {key}{means}, "
                    f"(_n - 1) // {other // length} + 1, {other}, {length} {rows} "
                    f"GROUP BY ALL HAVING count(*) = {other // length}"
                )
            elif rule.covers_shorter and length % other == 0:
                parts = length // other
                selects.append(
                    f"SELECT _file, _row, {key}{values}, "
                    f"(_n - 1) * {parts} + unnest(range(1, {parts + 1}))::INT, "
                    f"{other}, {60 + length} {rows}"
                )
    best = f"QUALIFY _rank = min(_rank) OVER (PARTITION BY {key}{NUMBER}, {LENGTH})"
    name = space.name("lookup")
    space.execute(
        f"CREATE TABLE {name} AS SELECT * EXCLUDE (_rank) "
        f"FROM ({' UNION ALL '.join(selects)}) {best if len(selects) > 1 else ''}"
    )
    return name


def _mean(table: LookupTable, name: str, count: int) -> str:
    """DuckDB would divide into a float, so whole numbers are divided instead."""
    rounding, column = table.rule.average, identifier(name)
    assert rounding is not None
    whole = f"(sum({column}) * {10**_MEAN_DECIMALS})::HUGEINT // {count}"
    mean = f"(({whole})::DECIMAL(26,0) * {literal(Decimal(1).scaleb(-_MEAN_DECIMALS))})"
    rounded = rounded_sql(Operand(mean, _MEAN_DECIMALS), rounding.decimals, rounding.mode)
    return f"if(count({column}) = {count}, {rounded}, NULL)"
