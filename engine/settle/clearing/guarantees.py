"""How much guarantee each participant's purchases hold, day by day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from operator import attrgetter

from settle.billing.context import Context
from settle.billing.lines.build import Lines
from settle.billing.lines.query import dated_operand
from settle.billing.records import Heading, Statement
from settle.clearing.positions import TracedPosition
from settle.core.errors import Code, refusal
from settle.core.messages import RuleName, say
from settle.core.money import ZERO
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.expressions.prose import in_words
from settle.expressions.sql import WIDE, Operand, Translator, column, constant
from settle.results import Guarantee, GuaranteePeak
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import GuaranteeRule
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True)
class Holdings:
    """The guarantee that is held on each day, its peaks, and the reasons for them."""

    daily: list[Guarantee]
    peaks: list[GuaranteePeak]
    steps: tuple[Step, ...]


def hold_guarantees(
    context: Context,
    lines: Lines,
    positions: Iterable[TracedPosition],
    delayed: Mapping[str, date | None],
) -> Holdings:
    # An unpaid debt holds its guarantee to the end of the as-of day, and beyond.
    unpaid = (context.inputs.as_of or date.min) + timedelta(1)
    paid_on: dict[Heading, date] = {
        document.heading: delayed[position.reference] or unpaid
        for position in positions
        if position.reference in delayed
        for document in position.documents
        if not document.corrects
    }
    changes: dict[str, dict[date, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    spans: dict[str, set[int]] = defaultdict(set)
    steps: dict[Step, None] = {}
    eras = dict.fromkeys(context.rulebook.at(each.heading.period) for each in lines.statements)
    for era, rule in ((each, rule) for each in eras for rule in each.rules.guarantees.values()):
        money, vat = era.rules.money, era.rules.vat_rounding
        for index, rate, purchases in _purchases(context, era, lines, rule):
            statement = lines.statements[index]
            participant = statement.heading.participant
            release = max(
                _release(context, rule, statement, steps), paid_on.get(statement.heading, date.min)
            )
            exact = held = ZERO
            for start, amount in purchases:
                if start < release:
                    # VAT runs on, as on the documents, so that the sum held is the sum owed.
                    exact += amount
                    taxable = money(exact)
                    gross = taxable + vat(taxable * rate)
                    changes[participant][start] += gross - held
                    spans[participant].add((release - start).days)
                    held = gross
            changes[participant][release] -= held
    daily, peaks = [], []
    for participant in sorted(spans):
        if own := _day_by_day(participant, changes[participant]):
            top = max(own, key=attrgetter("held"))
            daily += own
            peaks.append(
                GuaranteePeak(
                    participant=participant,
                    peak=top.held,
                    peak_date=top.date,
                    days_held=len(own),
                    shortest=min(spans[participant]),
                    longest=max(spans[participant]),
                )
            )
    return Holdings(daily, peaks, tuple(steps))


def _purchases(
    context: Context, era: Rulebook, lines: Lines, rule: GuaranteeRule
) -> list[tuple[int, Decimal, list[tuple[date, Decimal]]]]:
    """For each statement and VAT rate, what was bought on each day."""
    trades = context.inputs.trades

    def operand(name: str) -> Operand:
        if name in trades.types:
            return column(identifier(name), trades.types[name])
        if on := era.parameters[name].looked_up_on:
            return dated_operand(era.parameters[name], identifier(on), WIDE)
        return constant(Facts(era)(name))

    start = Translator(operand, WIDE).operand(rule.from_.term)
    day = identifier(trades.input.date)
    held = f"{lines.source} WHERE list_contains({literal(rule.charges)}, rule)"
    if len(era.eras) > 1:
        own = (n for n, s in enumerate(lines.statements) if era.at(s.heading.period) is era)
        held += f" AND statement IN ({', '.join(map(str, own))})"
    for hazard in start.hazards:
        if first := context.space.value(f"SELECT min({day}) FROM {held} AND {hazard.when}"):
            message = say(
                "'{formula}' has no value for a trade of {day}.", formula=str(rule.from_), day=first
            )
            remedy = say("Add a dated value that covers it, or say what applies with 'if'.")
            raise refusal(Code.NO_VALUE, message, remedy, rule.from_.at)
    return context.space.rows(
        "SELECT statement, vat_rate, list((start, amount) ORDER BY start) FROM ("
        f"SELECT statement, vat_rate, coalesce({start.sql}, {day}) AS start, "
        f"sum(amount) AS amount FROM {held} GROUP BY 1, 2, 3"
        ") GROUP BY ALL ORDER BY 1, 2"
    )


def _release(
    context: Context, rule: GuaranteeRule, statement: Statement, steps: dict[Step, None]
) -> date:
    period, charge, participant = statement.heading
    rules = context.rulebook.at(period).rules
    until = rule.until or rules.netting[rules.documents[charge].netting].collect.due
    facts = context.facts(participant, period, statement.tax_point)
    day = facts.deadline(until, period).date
    text = say(
        "Held from {formula} until {deadline}",
        formula=in_words(rule.from_),
        deadline=RuleName(f"deadlines.{until}"),
    )
    steps |= dict.fromkeys([*facts.steps, rule.step(text)])
    return day


def _day_by_day(participant: str, changes: Mapping[date, Decimal]) -> list[Guarantee]:
    held, daily = ZERO, []
    for day in days_from(min(changes), max(changes)):
        held += changes.get(day, ZERO)
        if held > 0:
            daily.append(Guarantee(participant=participant, date=day, held=held))
    return daily
