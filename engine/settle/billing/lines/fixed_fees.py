"""Lines of a stated amount, such as those that fall due for each participant."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal

from settle.billing.anniversaries import anniversaries
from settle.billing.lines.charged import Charged, Fee, shown_by
from settle.billing.lines.hazards import empty_cell
from settle.billing.lines.selection import Selection
from settle.billing.records import Heading, Line
from settle.core.errors import Code, Problem
from settle.core.messages import Quantity, RuleName, say
from settle.expressions.evaluate import AbsentError, holds, number
from settle.expressions.prose import in_words, name_in_words
from settle.expressions.syntax import Formula, Operation
from settle.expressions.values import Base, Value
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.rulebook.rulebook import Rulebook


def fixed_fees(charged: Charged, selection: Selection, charge: Charge) -> Iterator[Fee]:
    falls_due = _anniversaries if charge.dated else _every_period
    excused: dict[str, set[str]] = defaultdict(set)
    for participant, period, day, why in falls_due(selection, charge):
        heading = Heading(period, charge.goes_on, participant)
        if not (facts := selection.facts_for(heading)):
            continue
        applies = holds(charge.where, facts)
        if applies:
            facts.note(
                charge.step(say("{name} falls due {when}", name=RuleName(charge.path), when=why))
            )
            yield fixed_fee(selection, charge, heading, facts, day)
        formula = charge.amount if applies else charge.where
        if column := _empty_cell_met(selection.rulebook, formula, facts):
            excused[column].add(participant)
    charged.warn(empty_cell(charge, column, sorted(who)) for column, who in excused.items())


class _Strict(Facts):
    """Facts in which an empty cell has no value, unless the formula provides for that."""

    def __init__(self, rulebook: Rulebook, facts: Facts) -> None:
        super().__init__(rulebook)
        self._facts = facts

    def _worked_out(self, name: str) -> Value:
        rules = self._rulebook.rules
        if name in rules.formulas:
            return super()._worked_out(name)
        value, column = self._facts(name), rules.participants.columns.get(name)
        if value is None and column and column.kind.base is not Base.TEXT:
            raise AbsentError(Problem(Code.NO_VALUE, name, ""))
        return value


def _empty_cell_met(rulebook: Rulebook, formula: Formula | None, facts: Facts) -> str:
    try:
        holds(formula, _Strict(rulebook, facts))
    except AbsentError as error:
        return error.problems[0].message
    return ""


def _spans(selection: Selection) -> Iterator[tuple[date, date]]:
    """The days of this era whose fixed charges belong to the run."""
    for first, last in selection.context.covered:
        if (first := max(first, selection.rulebook.first_day)) <= min(
            last, selection.rulebook.last_day
        ):
            yield first, min(last, selection.rulebook.last_day)


def _anniversaries(selection: Selection, charge: Charge) -> Iterator[tuple[str, Period, date, str]]:
    context, kind = selection.context, selection.kind_of(charge.goes_on)
    for span in _spans(selection):
        for who, day in anniversaries(charge, context.inputs.participants, context.billed, *span):
            when = say("on {day}, from {column}", day=day, column=name_in_words(charge.dated))
            yield who, selection.rulebook.period(kind, day), day, when


def _every_period(selection: Selection, charge: Charge) -> Iterator[tuple[str, Period, date, str]]:
    """A period belongs to the run that covers its last day, and is charged in its first part."""
    context, rulebook, kind = (
        selection.context,
        selection.rulebook,
        selection.kind_of(charge.goes_on),
    )
    participants = context.inputs.participants
    when = say("every {period}", period=RuleName(f"periods.{kind}"))
    for first, last in context.covered:
        day = max(rulebook.schedule.period(kind, first).start, rulebook.first_day)
        while day <= min(last, rulebook.last_day):
            period = rulebook.period(kind, day)
            day = period.end + timedelta(1)
            parts = (
                p for p in rulebook.parts(period) if charge.name in rulebook.at(p).rules.charges
            )
            if first <= period.end <= last and period == next(parts):
                for participant in participants.all_on(period.end):
                    if period.start <= participants.left_on(participant):
                        yield participant, period, context.last_day(period), when


def fixed_fee(
    selection: Selection,
    charge: Charge,
    heading: Heading,
    facts: Facts,
    day: date,
    shown: Mapping[str, Value] | None = None,
) -> Fee:
    assert charge.amount is not None
    exact = number(charge.amount, facts)
    if isinstance(charge.amount.term, Operation):
        text = say("{name} is {value}", name=in_words(charge.amount), value=Quantity(exact))
        facts.note(charge.step(text, "amount"))
    amount, own = line_figures(selection.rulebook, charge, facts, day, None, exact)
    line = Line(*facts.vat(charge.vat), amount, {**own, **(shown or {})})
    return Fee(heading, charge.name, (line,), facts.steps)


def line_figures(
    rulebook: Rulebook,
    charge: Charge,
    facts: Facts,
    day: date,
    quantity: Decimal | None,
    price: Decimal,
) -> tuple[Decimal, dict[str, Value]]:
    """A line's amount, and what it shows. With no quantity, the price is that of the whole."""
    trades, rounding = rulebook.rules.trades, rulebook.rules.rounding.line
    shown: dict[str, Value] = {trades.date: day}
    exact = price
    working: object = Quantity(exact)
    if quantity is not None:
        exact = quantity * price
        working = say(
            "{quantity} × {price} = {exact}",
            quantity=Quantity(quantity),
            price=Quantity(price),
            exact=Quantity(exact),
        )
        shown |= {trades.quantity: quantity, trades.price: price}
    amount = rounding(exact)
    text = say(
        "{working}, {rounded}, is {amount}", working=working, rounded=rounding.manner, amount=amount
    )
    facts.note(rounding.step(text))
    return amount, shown | shown_by(charge)
