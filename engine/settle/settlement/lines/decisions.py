"""Deciding a charge's tables once for each distinct input, to be joined back to its trades."""

from dataclasses import dataclass
from decimal import Decimal

from settle.core.sql import identifier
from settle.core.steps import Step
from settle.expressions.values import Value
from settle.rulebook.model.billing import Charge
from settle.settlement.context import Context
from settle.settlement.lines.records import Heading
from settle.settlement.lines.selection import Selection


@dataclass(frozen=True, slots=True)
class Decision:
    """For the trades of one heading that share `inputs`: their VAT, and the other `answers`."""

    heading: Heading
    inputs: tuple[Value, ...]
    vat_code: str
    rate: Decimal
    answers: tuple[Value, ...]
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Decided:
    """`inputs` are trade columns; `answers` are the tables and dated values in the amount."""

    charge: Charge
    inputs: list[str]
    answers: list[str]
    decisions: list[Decision]


def decide(context: Context, selection: Selection, charge: Charge) -> Decided:
    book, trades = context.book, context.book.rules.trades
    names = [name for each in (charge.where, charge.amount) if each for name in each.names]
    plain = [name for name in names if name in book.parameters and not book.leaves([name])]
    columns = {*trades.columns, *book.rules.participants.columns}
    answers = [name for name in dict.fromkeys(names) if name not in {*columns, *plain}]
    needed = book.leaves(answers) | book.vat_leaves(charge.vat)
    inputs = sorted(needed & trades.columns.keys() - {trades.participant})
    keys = ", ".join(f"t.{identifier(name)}" for name in (trades.participant, *inputs))
    among = f"where {charge.where}" if charge.where else "of any kind"
    step = charge.step(f"{charge.name}: a trade {among} is a line of {charge.amount}")
    decisions = []
    for index, participant, *values in context.space.rows(
        f"SELECT DISTINCT d._period, {keys} FROM {selection.charged(charge)} ORDER BY ALL"
    ):
        heading = Heading(selection.periods[index], charge.goes_on, participant)
        known = {trades.participant: participant, **dict(zip(inputs, values, strict=True))}
        if facts := selection.facts_for(heading, known):
            facts.consult(plain)
            results = tuple(map(facts, answers))
            code, rate = facts.vat(charge.vat)
            steps = (step, *facts.steps)
            decisions.append(Decision(heading, tuple(values), code, rate, results, steps))
    return Decided(charge, inputs, answers, decisions)
