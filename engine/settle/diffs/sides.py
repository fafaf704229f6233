"""One side of a comparison: as much of an outcome, or of a run folder, as a diff looks at."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from settle.billing.records import Heading
from settle.core.money import ZERO
from settle.core.sql import identifier, literal
from settle.results import Guarantee, Payment, PaymentStatus, Position, Purpose
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.runs.pipeline import Outcome


@dataclass(slots=True)
class Amounts:
    """What the operator owes one participant. `exact_vat` is the VAT before any rounding."""

    taxable: Decimal = ZERO
    vat: Decimal = ZERO
    exact_vat: Decimal = ZERO
    documents: int = 0

    @property
    def net(self) -> Decimal:
        return self.taxable + self.vat


@dataclass(eq=False)
class Side:
    """`trade_lines` is SQL for the lines of trades, whose `statement` indexes `statements`."""

    statements: Sequence[Heading]
    trade_lines: str
    deadlines: Mapping[tuple[Period, str], TracedDeadline]
    # The kinds of period that the calendar lists.
    listed: Collection[str]
    # Whether some trade may have more lines than one.
    has_several: bool = True
    amounts: dict[str, Amounts] = field(default_factory=lambda: defaultdict(Amounts))
    # For each heading that is settled, its position and what it adds to it.
    settled: dict[Heading, tuple[str, Decimal]] = field(default_factory=dict)
    headings: set[Heading] = field(default_factory=set)
    # Each payment with the reference of its position.
    payments: list[tuple[str, Payment]] = field(default_factory=list)
    held: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    # What documents and payments show besides amounts.
    forms: set[tuple[object, ...]] = field(default_factory=set)

    def of(self, participant: str) -> Amounts:
        return self.amounts.get(participant) or Amounts()

    def charge(self, participant: str, taxable: Decimal, vat: Decimal, exact: Decimal) -> None:
        own = self.amounts[participant]
        own.taxable += taxable
        own.vat += vat
        own.exact_vat += exact
        own.documents += 1

    def settle(self, heading: Heading, position: str, amount: Decimal) -> None:
        self.settled[heading] = (position, self.settled.get(heading, ("", ZERO))[1] + amount)

    def carry(self, positions: Sequence[Position]) -> None:
        """What a position carries forward is settled by the next one that does not."""
        following: dict[tuple[str, str], str] = {}
        hosts = {}
        for each in reversed(positions):
            owner = each.participant, each.netting
            if not each.carried_forward:
                following[owner] = each.reference
            elif owner in following:
                hosts[each.reference] = following[owner]
        for heading, (position, amount) in self.settled.items():
            self.settled[heading] = hosts.get(position, position), amount

    def pay(self, position: str, payment: Payment) -> None:
        self.payments.append((position, payment))
        self.forms.add((payment.participant, payment.method, payment.time))
        if payment.purpose == Purpose.COMPENSATION:
            self.amounts[payment.participant].taxable += payment.amount

    def hold(self, guarantees: Iterable[Guarantee]) -> None:
        for each in guarantees:
            self.held[each.participant] += each.held

    @property
    def cash(self) -> list[Payment]:
        """The payments that move money: not what is left unpaid, or set off against a debt."""
        idle = PaymentStatus.LATE, PaymentStatus.WITHHELD
        return [each for _, each in self.payments if each.status not in idle]

    @property
    def last_payment(self) -> date:
        return max((payment.date for payment in self.cash), default=date.min)


def side_of(outcome: Outcome) -> Side:
    """Late charges and compensation count towards a participant's amounts too."""
    rulebook = outcome.context.rulebook
    eras = [era.rules for era in rulebook.eras]
    charges = [name for rules in eras for name, each in rules.charges.items() if each.per_trade]
    side = Side(
        statements=[statement.heading for statement in outcome.lines.statements],
        trade_lines=trade_lines(outcome.lines.source, rulebook.rules.trades.key, charges),
        deadlines={(each.period, each.name): each for each in outcome.deadlines},
        listed={kind for rules in eras for kind, rule in rules.periods.items() if rule.listed},
        has_several=outcome.lines.claims.most_lines > 1,
    )
    signed = {}
    for document in (*outcome.earlier, *outcome.new):
        heading, sign = document.heading, 1 if document.owed_by == "operator" else -1
        side.headings.add(heading)
        taxable = vat = exact = ZERO
        for line in document.vat_lines:
            side.forms.add((heading, document.kind, document.date, line.vat_code))
            taxable += line.taxable
            vat += line.vat
            exact += line.taxable * line.rate
        signed[document.id] = sign * (taxable + vat)
        if document.netting or document.late_charge_on:
            side.charge(heading.participant, sign * taxable, sign * vat, sign * exact)
    for position in outcome.positions:
        for document in position.documents:
            side.settle(document.heading, position.reference, signed[document.id])
    if any(position.carried_forward for position in outcome.positions):
        side.carry([position.record() for position in outcome.positions])
    for movement in outcome.cashflow.movements:
        side.pay(movement.position.reference, movement.payment)
    side.hold(outcome.holdings.daily)
    return side


def trade_lines(source: str, key: str, charges: Iterable[str]) -> str:
    return (
        f"(SELECT statement, {identifier(key)} AS trade, rule::VARCHAR AS rule, amount "
        f"FROM {source} WHERE list_contains({literal(frozenset(charges))}, rule) "
        "AND trade IS NOT NULL)"
    )
