"""Applying the charges, era by era, and summing the lines into statements."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

import duckdb

from settle.billing.context import Context
from settle.billing.lines.charged import Charged
from settle.billing.lines.claims import Claims, check_claims
from settle.billing.lines.decisions import charge_each_trade
from settle.billing.lines.document_fees import document_fees, split_after_charging
from settle.billing.lines.event_fees import event_fees_of
from settle.billing.lines.fees import VolumeFees
from settle.billing.lines.fixed_fees import fixed_fees
from settle.billing.lines.limits import Limits, is_charged_again
from settle.billing.lines.selection import Selection, selections_of
from settle.billing.lines.shares import Sharing
from settle.billing.lines.statements import EmptyAmountError, Outline, sum_lines
from settle.billing.lines.store import LineStore, refuse_unheld, too_large
from settle.billing.lines.totals import NamedTotals
from settle.billing.records import NO_TALLY, Heading, Statement, Tallies, Tally
from settle.core.errors import Problem
from settle.core.money import ZERO
from settle.core.sql import literal
from settle.core.steps import Step
from settle.expressions.sql import NARROW, WIDE
from settle.rulebook.charging import in_order, rounds_of
from settle.rulebook.dates.periods import Period

_OVERFLOW = (duckdb.OutOfRangeException, duckdb.ConversionException, duckdb.BinderException)
_FEES = {"participants": fixed_fees, "events": event_fees_of, "documents": document_fees}

T = TypeVar("T")
_Reasons = dict[tuple[int, str, str], tuple[Step, ...]]


@dataclass(frozen=True, slots=True)
class Lines:
    """`source` is SQL for the lines, and a line's `statement` column indexes `statements`.

    `reasons` holds the steps for each statement, rule and VAT code. `taken` counts the trades
    that each row of a table has decided for.
    """

    file: Path
    source: str
    statements: list[Statement]
    reasons: _Reasons
    claims: Claims
    # Documents that cannot be dated yet, and the event that each awaits.
    awaiting: dict[tuple[str, Period], str]
    tallies: Tallies
    taken: dict[str, int]
    warnings: tuple[Problem, ...]


def lines_source(file: Path) -> str:
    return f"read_parquet({literal(str(file))}, hive_partitioning = false)"


def build_lines(context: Context) -> Lines:
    return _in_enough_digits(context, _build)


def claims_of(context: Context) -> Claims:
    return _in_enough_digits(context, lambda _, selections: check_claims(selections))


def _in_enough_digits(context: Context, work: Callable[[Charged, list[Selection]], T]) -> T:
    def attempt(digits: int) -> T:
        charged = Charged(context)
        return work(charged, selections_of(context, digits, NamedTotals(charged)))

    try:
        return attempt(NARROW)
    except _OVERFLOW:
        pass
    try:
        return attempt(WIDE)
    except _OVERFLOW as error:
        raise too_large() from error


def _build(charged: Charged, selections: Sequence[Selection]) -> Lines:
    context, claims = charged.context, check_claims(selections)
    _charge(charged, selections)
    numbers = {key: index for index, key in enumerate(sorted(charged.stated()))}
    outlines, reasons = _outlines(charged, numbers)
    file, store = context.space.file(".parquet"), LineStore(charged, numbers)
    source = lines_source(file)
    try:
        store.write(file)
        statements, by_rule = sum_lines(context, source, outlines)
    except (EmptyAmountError, *_OVERFLOW) as error:
        if selections[0].digits == WIDE or isinstance(error, EmptyAmountError):
            refuse_unheld(charged.batches)
        raise
    charged.warn(split_after_charging(charged, statements))
    return Lines(
        file,
        source,
        statements,
        reasons,
        claims,
        {key: event for each in selections for key, event in each.awaiting.items()},
        _tallies(charged, outlines, by_rule),
        dict(charged.taken),
        tuple(charged.warnings),
    )


def _charge(charged: Charged, selections: Sequence[Selection]) -> None:
    volumes, limits = VolumeFees(charged), Limits(charged)
    rounds = rounds_of(charged.context.rulebook)
    turns = [
        (each, charge) for each in selections for charge in in_order(each.rulebook.rules.charges)
    ]
    for selection, charge in sorted(turns, key=lambda turn: rounds[turn[1].name]):
        if fees_of := _FEES.get(charge.from_):
            fees = list(fees_of(charged, selection, charge))
            charged.fees += [fee for fee in fees if selection.has(fee.heading.period)]
        elif charge.from_ != "trades" or not selection.periods_of(charge.goes_on):
            continue
        elif charge.per_trade:
            charge_each_trade(charged, selection, charge)
        elif charge.share:
            Sharing(charged, selections, selection, charge).charge()
        else:
            volumes.charge(selection, charge)
        limits.apply(selection, charge)


def _outlines(
    charged: Charged, numbers: Mapping[tuple[Heading, str], int]
) -> tuple[list[Outline], _Reasons]:
    counts = Counter[int]()
    reasons: dict[tuple[int, str, str], dict[Step, None]] = defaultdict(dict)
    for case in (case for batch in charged.batches for case in batch.cases):
        index = numbers[case.label[:2]]
        counts[index] += case.lines
        reasons[index, case.label.rule, case.label.vat_code] |= dict.fromkeys(case.steps)
    for fee in charged.fees:
        for line in fee.lines:
            if (found := numbers.get(charged.label(fee, line)[:2])) is not None:
                counts[found] += 1
                reasons[found, fee.rule, line.vat_code] |= dict.fromkeys(fee.steps)
    # A limit that was not reached makes no line, but is one of the reasons all the same.
    unreached = {(fee.heading, fee.rule): fee.steps for fee in charged.fees if not fee.lines}
    keys, steps = list(numbers), defaultdict[int, dict[Step, None]](dict)
    for (index, rule, _), own in reasons.items():
        steps[index] |= own | dict.fromkeys(unreached.get((keys[index][0], rule), ()))
    outlines = [Outline(*key, counts[index], tuple(steps[index])) for index, key in enumerate(keys)]
    return outlines, {key: tuple(own) for key, own in reasons.items()}


def _tallies(
    charged: Charged, outlines: Sequence[Outline], by_rule: Mapping[tuple[int, str], Decimal]
) -> Tallies:
    """Charges with no limit are counted too, so that one that gains a limit knows its year."""
    context = charged.context
    gone = {key: NO_TALLY for key in context.tallies if is_charged_again(context, key[0], key[2])}
    sums: dict[tuple[str, str, Period], Decimal] = {}
    for (index, rule), amount in sorted(by_rule.items()):
        period, _, participant = outlines[index].heading
        key = (rule, participant, period)
        sums[key] = sums.get(key, ZERO) + context.rulebook.at(period).rules.money(amount)
    return gone | {key: Tally(amount, amount) for key, amount in sums.items()} | charged.tallies
