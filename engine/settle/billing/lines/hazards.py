"""Refusing the trades for which a formula has no answer, by name, before any is charged."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from settle.billing.lines.query import TradeQuery
from settle.billing.lookups import how_to_add, how_to_give, lookup_giving, no_row
from settle.billing.words import values_in_words
from settle.core import limits
from settle.core.errors import Code, Problem, SettleError
from settle.core.messages import Listed, PeriodName, RuleName, joined, say, say_counted
from settle.core.sql import identifier
from settle.expressions.evaluate import ZERO_DIVISOR_REMEDY
from settle.expressions.sql import ZERO_DIVISOR, Hazard, Operand, merged, only_if
from settle.expressions.syntax import VALUE_ON
from settle.inputs.intervals import span_sql, span_words
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.inputs import LookupRule
from settle.rulebook.model.rule import Rule

_NAMED = 5
_PERIODS_NAMED = 3


class _Complaint(NamedTuple):
    """One problem for each distinct set of `values`. `message` is given those, and the trades."""

    code: Code
    values: Sequence[str]
    message: Callable[[Sequence[Any], str], str]
    remedy: str


def refuse_hazards(query: TradeQuery, rule: Rule, document: str, hazards: Iterable[Hazard]) -> None:
    faults = merged(replace(each, leaves_empty=False) for each in hazards if not each.is_use)
    if len(faults) > 1:
        rows = f"{query.source} WHERE {query.in_era} AND ({' OR '.join(f.when for f in faults)})"
        if not query.selection.context.space.value(f"SELECT count(*) FROM {rows}"):
            return
    for fault in faults:
        _refuse(query, fault.when, _complaint(query, rule, document, fault.cause))


def excused_by_empty_cells(
    query: TradeQuery, rule: Rule, condition: Operand, value: Operand
) -> Iterator[Problem]:
    """Warn where a formula has met an empty cell, and does not say what applies then."""
    hazards = [
        *only_if(f"NOT coalesce({condition.sql}, false)", condition.hazards),
        *only_if(condition.sql, value.hazards),
    ]
    empties = merged(each for each in hazards if each.is_use and each.leaves_empty)
    if not empties:
        return
    context = query.selection.context
    participant = identifier(context.rulebook.rules.trades.participant)
    found = context.space.rows(
        f"SELECT t.{participant}::VARCHAR, {', '.join(f'bool_or({e.when})' for e in empties)} "
        f"FROM {query.source} WHERE {query.in_era} GROUP BY 1 ORDER BY 1"
    )
    for index, empty in enumerate(empties, 1):
        if who := [row[0] for row in found if row[index]]:
            yield empty_cell(rule, empty.cause, who)


def empty_cell(rule: Rule, column: str, participants: Sequence[str]) -> Problem:
    shown = [*participants[:_NAMED], *(["..."] if participants[_NAMED:] else [])]
    message = say(
        "{column} is empty for {who}, and {rule} counts nothing for it there, or fails its test.",
        column=column,
        who=", ".join(shown),
        rule=RuleName(rule.path),
    )
    remedy = say("Fill it in, or say what applies then, with 'is empty' or 'otherwise'.")
    return Problem(Code.NO_VALUE, message, remedy, rule.place(), warning=True)


def refuse_empty_amounts(query: TradeQuery, condition: str, amount: str) -> None:
    """Name each trade that meets a condition, as one for which the formula `amount` fails."""
    key = f"t.{identifier(query.selection.rulebook.rules.trades.key)}"

    def message(_: Sequence[Any], who: str) -> str:
        return say(
            "'{formula}' is empty, or has too many digits, for {who}.", formula=amount, who=who
        )

    remedy = say("Correct the trade's figures.")
    _refuse(query, condition, _Complaint(Code.BAD_VALUE, [key], message, remedy))


def _refuse(query: TradeQuery, condition: str, complaint: _Complaint) -> None:
    context = query.selection.context
    trades = context.inputs.trades
    rows = f"{query.source} WHERE {query.in_era} AND {condition}"
    if not context.space.value(f"SELECT count(*) FROM {rows}"):
        return
    values = "".join(f", {each}" for each in complaint.values)
    groups = ", ".join(str(index + 4) for index in range(len(complaint.values))) or "()"
    found = context.space.rows(
        f"SELECT min((t._file, t._row, t.{identifier(trades.input.key)})), count(*), "
        f"count(*) OVER (){values} FROM {rows} GROUP BY {groups} "
        f"ORDER BY 1 LIMIT {limits.FAULTS_SHOWN}"
    )
    problems = []
    for (file, row, key), count, _, *shown in found:
        # A trade that only the ledger has is in no file.
        at = trades.origins[file].place(row) if row >= 0 else None
        who = (
            say("the trade {key}", key=key) if at else say("the trade {key} in the ledger", key=key)
        )
        if count > 1:
            who = say_counted(
                "{first} and {count} other",
                "{first} and {count} others",
                count=count - 1,
                first=who,
            )
        problems.append(
            Problem(complaint.code, complaint.message(shown, who), complaint.remedy, at)
        )
    raise SettleError(*problems, count=found[0][2])


def _complaint(query: TradeQuery, rule: Rule, document: str, cause: str) -> _Complaint:
    rulebook = query.selection.rulebook
    cited = f"{rule.path} ({rule.place().citation})"
    if cause == ZERO_DIVISOR:
        return _Complaint(
            Code.BAD_VALUE,
            [f"t.{identifier(rulebook.rules.trades.key)}"],
            lambda _, who: say("{rule} divides by zero for {who}.", rule=cited, who=who),
            ZERO_DIVISOR_REMEDY,
        )
    if lookup := lookup_giving(rulebook.rules.lookups, cause):
        return _missing_row(query, lookup, document, cited)
    if table := rulebook.tables.get(cause):
        return _Complaint(
            Code.TABLE_GAP,
            [],
            lambda _, who: say(
                "No row of {name}, or more than one, matches {who}.", name=cause, who=who
            ),
            say("Make its bounds meet, at {place}.", place=table.rule.place().citation),
        )
    if cause.startswith(f"{VALUE_ON} "):
        name = cause.split()[1]
        return _Complaint(
            Code.DATED_HOLE,
            [],
            lambda _, who: say(
                "{name} has no value on the day needed for {who}.", name=name, who=who
            ),
            say("Add a dated value that covers that day."),
        )
    on, at = rulebook.parameters[cause].looked_up_on, rulebook.parameters[cause].rule.place()
    return _Complaint(
        Code.DATED_HOLE,
        [query.name(on, document).sql],
        lambda day, who: say(
            "{name} has no value on {day} ({date}), which is needed for {who}.",
            name=cause,
            day=day[0] or "?",
            date=on,
            who=who,
        ),
        say("Add a dated value that covers that day, at {place}.", place=at.citation),
    )


def _missing_row(query: TradeQuery, lookup: LookupRule, document: str, cited: str) -> _Complaint:
    inputs, name = query.selection.context.inputs, lookup.name
    if name not in inputs.lookups:
        return _Complaint(
            Code.LOOKUP,
            [],
            lambda _, who: say(
                "The lookup {lookup} was not given, and {rule} needs it for {who}.",
                lookup=name,
                rule=cited,
                who=who,
            ),
            how_to_give(lookup),
        )
    key = query.key_of(lookup, document)
    span = span_sql(inputs.trades.input, "t") if lookup.is_keyed_by_time else ()

    def message(values: Sequence[Any], who: str) -> str:
        words = [values_in_words(zip(key, values, strict=False))] if key else []
        if span:
            words.append(span_words(*values[-2:]))
        return no_row(lookup, joined(", ", words), who)

    remedy = say("{remedy}, or correct the trade.", remedy=how_to_add(inputs.lookups[name], lookup))
    return _Complaint(Code.LOOKUP, [*(each.sql for each in key.values()), *span], message, remedy)


def not_known(rule: Rule, periods: Sequence[Period]) -> Problem:
    message = say(
        "{name} counts nothing for {periods}, of which this run has no figures.",
        name=rule.name,
        periods=periods_in_short(periods),
    )
    remedy = say("If there were trades then, give them too, or run them into the ledger.")
    return Problem(Code.NO_VALUE, message, remedy, rule.place(), warning=True)


def periods_in_short(periods: Sequence[Period]) -> object:
    names = [PeriodName(period.label) for period in periods]
    if len(names) <= _PERIODS_NAMED:
        return Listed(names)
    return say(
        "{number} periods from {first} to {last}", number=len(names), first=names[0], last=names[-1]
    )
