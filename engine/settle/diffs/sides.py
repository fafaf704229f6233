"""One side of a comparison: as much of an outcome, or of a run folder, as a diff looks at."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from settle.billing.records import Heading
from settle.core.money import ZERO
from settle.core.sql import identifier, literal
from settle.results import Guarantee, Payment, PaymentStatus, Position, Purpose
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.rulebook import Rulebook
from settle.runs.pipeline import Outcome

# Why something that is billed is no cash.
CARRIED, UNPAID, ELSEWHERE = UNCLEARED = "carried", "unpaid", "elsewhere"


def is_cash(payment: Payment, as_of: date | None) -> bool:
    """Whether money moves on its date. What is still due when that day has come has not."""
    if payment.status == PaymentStatus.DUE:
        return as_of is None or payment.date > as_of
    return payment.status == PaymentStatus.PAID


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


@dataclass(frozen=True, slots=True)
class Cash:
    """Money that reaches a participant on a day, or leaves it, and the position that it is for."""

    participant: str
    day: date
    amount: Decimal
    position: str
    period: str


@dataclass(eq=False)
class Side:
    """The figures of one rulebook or run.

    `trade_lines` is SQL for the lines of trades, whose `statement` indexes `statements`.
    """

    statements: Sequence[Heading]
    trade_lines: str
    deadlines: Mapping[tuple[Period, str], TracedDeadline]
    # The kinds of period that the calendar lists.
    listed: Collection[str]
    # Whether some trade may have more lines than one.
    has_several: bool = True
    as_of: date | None = None
    amounts: dict[str, Amounts] = field(default_factory=lambda: defaultdict(Amounts))
    # For each position, what each heading adds to it.
    settled: dict[str, dict[Heading, Decimal]] = field(default_factory=dict)
    headings: set[Heading] = field(default_factory=set)
    # Each payment that is cash, with the reference of its position.
    payments: list[tuple[str, Payment]] = field(default_factory=list)
    # What is billed and is no cash, by participant and reason.
    uncleared: dict[tuple[str, str], Decimal] = field(default_factory=lambda: defaultdict(Decimal))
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
        own = self.settled.setdefault(position, {})
        own[heading] = own.get(heading, ZERO) + amount

    def carry(self, positions: Sequence[Position]) -> None:
        """What a position carries forward is settled by the next one that does not."""
        following: dict[tuple[str, str], str] = {}
        hosts = {}
        for last in {(each.participant, each.netting): each for each in positions}.values():
            self.uncleared[last.participant, CARRIED] += last.carried_forward
        for each in reversed(positions):
            owner = each.participant, each.netting
            if not each.carried_forward:
                following[owner] = each.reference
            elif owner in following:
                hosts[each.reference] = following[owner]
        for position, host in hosts.items():
            for heading, amount in self.settled.pop(position, {}).items():
                self.settle(heading, host, amount)

    def pay(self, position: str, payment: Payment) -> None:
        if is_cash(payment, self.as_of):
            self.payments.append((position, payment))
        elif payment.status != PaymentStatus.WITHHELD:
            self.uncleared[payment.participant, UNPAID] += payment.amount
        self.forms.add((payment.participant, payment.method, payment.time))
        if payment.purpose == Purpose.COMPENSATION:
            self.amounts[payment.participant].taxable += payment.amount

    def hold(self, guarantees: Iterable[Guarantee]) -> None:
        for each in guarantees:
            self.held[each.participant] += each.held

    @cached_property
    def cash(self) -> list[Cash]:
        """Where one member is paid for a group, each other member's part counts as its own."""
        made = self.payments
        cash = [Cash(p.participant, p.date, p.amount, position, p.period) for position, p in made]
        last = {
            position: payment
            for position, payment in sorted(made, key=lambda each: each[1].date)
            if payment.purpose == Purpose.BALANCE
        }
        for position, paid in last.items():
            for heading, amount in self.settled.get(position, {}).items():
                if heading.participant != paid.participant:
                    cash.append(Cash(heading.participant, paid.date, amount, position, paid.period))
                    cash.append(Cash(paid.participant, paid.date, -amount, position, paid.period))
        return cash

    @property
    def last_payment(self) -> date:
        return max((each.day for each in self.cash), default=date.min)

    def traded(self, rulebook: Rulebook) -> dict[str, Decimal]:
        """What each participant sells less what it buys: its documents that list trades."""
        charges = (charge for era in rulebook.eras for charge in era.rules.charges.values())
        listing = {charge.goes_on for charge in charges if charge.per_trade}
        sums: dict[str, Decimal] = defaultdict(Decimal)
        for headings in self.settled.values():
            for heading, amount in headings.items():
                if heading.document in listing:
                    sums[heading.participant] += amount
        return sums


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
        as_of=outcome.context.inputs.as_of,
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
        signed[document.id] = sign * (taxable + vat - document.paid_elsewhere)
        if document.netting or document.late_charge_on:
            side.charge(heading.participant, sign * taxable, sign * vat, sign * exact)
            side.uncleared[heading.participant, ELSEWHERE] += sign * document.paid_elsewhere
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
