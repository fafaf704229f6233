"""Where a position stands, as read off its entries. Only `Books` adds to them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import chain, count

from settle.billing.settlements import SettlementKey
from settle.clearing.journal import Deed, Entry, Nominal, Pooled, Posting
from settle.clearing.payments.terms import Terms
from settle.core.money import ZERO, total
from settle.rulebook.dates.schedule import TracedDeadline

# The source of a receipt that is taken for granted, where no events are kept.
PRESUMED = "presumed"
# The mark of a position that an older release may have paid out in full.
UNCERTAIN = "uncertain"


class Account:
    def __init__(self, terms: Terms, pool: "Pool") -> None:
        self.terms = terms
        self.pool = pool
        self.participant = terms.position.participant
        self.reference = terms.position.reference
        # Every entry, and those that still stand by their deed.
        self.history: list[Entry] = []
        self._standing: dict[Deed, list[Entry]] = defaultdict(list)
        self._balances: dict[Nominal, Decimal] = defaultdict(Decimal)

    def take(self, entry: Entry) -> None:
        self.history.append(entry)
        for nominal, amount in entry.postings:
            self._balances[nominal] += amount
        if entry.deed is Deed.REVERSAL:
            undone = self.entry(entry.about)
            self._standing[undone.deed].remove(undone)
        else:
            self._standing[entry.deed].append(entry)

    def entry(self, number: int) -> Entry:
        return next(each for each in self.history if each.number == number)

    def of(self, *deeds: Deed) -> list[Entry]:
        return [entry for deed in deeds for entry in self._standing.get(deed, ())]

    def standing(self) -> list[Entry]:
        return self.of(*self._standing)

    def about(self, entry: Entry, *deeds: Deed) -> list[Entry]:
        return [each for each in self.of(*deeds) if each.about == entry.number]

    def first_day(self, deed: Deed) -> date | None:
        return min((entry.day for entry in self.of(deed)), default=None)

    def balance(self, nominal: Nominal) -> Decimal:
        """Until a position is fixed, its documents count as they stand."""
        drafted = () if self.of(Deed.FIXING) else self.opening
        return self._balances[nominal] + total(p.amount for p in drafted if p.nominal is nominal)

    def held(self, nominal: Nominal) -> Decimal:
        """What the operator holds or owes under an account."""
        return ZERO - self.balance(nominal)

    @property
    def opening(self) -> tuple[Posting, ...]:
        position = self.terms.position
        postings = (
            Posting(
                Nominal.PAYABLE if position.settled > 0 else Nominal.RECEIVABLE, -position.settled
            ),
            Posting(Nominal.CARRIED, position.brought_forward - position.carried_forward),
            Posting(Nominal.INVOICED, position.net),
        )
        return tuple(posting for posting in postings if posting.amount)

    @property
    def due(self) -> TracedDeadline:
        return self.terms.collection

    @property
    def debit(self) -> Decimal:
        """What the participant has to pay in all."""
        return max(-self.terms.position.settled, ZERO) + self._split

    @property
    def credit(self) -> Decimal:
        """What the participant is to get in all."""
        return max(self.terms.position.settled, ZERO) + self._split

    @property
    def debt(self) -> Decimal:
        return max(self.balance(Nominal.RECEIVABLE), ZERO)

    @property
    def late_charges(self) -> Decimal:
        return max(self.balance(Nominal.LATE_CHARGES), ZERO)

    @property
    def owing(self) -> Decimal:
        return self.debt + self.late_charges + self.balance(Nominal.PAID_IN_EXCESS)

    @property
    def released(self) -> Decimal:
        """How much of its credit is its own to have, paid or not."""
        return self.credit - self.held(Nominal.PAYABLE)

    @property
    def paid_out(self) -> Decimal:
        return self.released - self.held(Nominal.RELEASED)

    @property
    def pooled(self) -> list[Pooled]:
        return [entry.pooled for entry in self.of(Deed.RECEIPT, Deed.RETURN, Deed.COVER)]

    @property
    def uncovered(self) -> Decimal:
        """What its creditors have had neither from it nor from the funds."""
        return max(self.debit - total(each.amount for each in self.pooled), ZERO)

    @property
    def sellers(self) -> set[str]:
        """Whose invoices it awaits: its own participant's, or those of its group."""
        return {document.heading.participant for document, _ in self.terms.awaited}

    @property
    def invoice_arrived(self) -> date | None:
        days = {entry.note: entry.day for entry in self.of(Deed.INVOICE_ARRIVAL)}
        return max(days.values()) if days and self.sellers <= days.keys() else None

    @property
    def offset(self) -> Decimal:
        """Sales that are set against purchases only if the participant's invoice is in time."""
        late, awaited = self.terms.netting.late_invoice, self.terms.awaited_total
        if not late or late.offset or self.terms.position.carried_forward:
            return ZERO
        return max(awaited - max(self.terms.position.settled, ZERO), ZERO)

    @property
    def interest_from(self) -> date:
        """Nobody is late for a debit that the operator presents late."""
        orders = (order.payments[0] for order in self.of(Deed.DEBIT_ORDER))
        return max([self.due.date, *(each.date for each in orders if each.purpose == "balance")])

    @property
    def is_presumed(self) -> bool:
        return any(entry.note == PRESUMED for entry in self.of(Deed.RECEIPT))

    @property
    def may_be_paid_already(self) -> bool:
        return any(entry.note == UNCERTAIN for entry in self.of(Deed.FIXING))

    def last_chance(self) -> TracedDeadline:
        """The end of the window for paying late. After it the debtor is in default."""
        rounds = self.terms.procedure.rounds.values() if self.terms.procedure else ()
        windows = [self.terms.deadline(each.received_by) for each in rounds if each.received_by]
        return max([self.due, *windows], key=lambda deadline: deadline.cut_off)

    def awaiting_debits(self) -> list[Entry]:
        """The direct debits of which nothing has been heard."""
        orders = self.of(Deed.DEBIT_ORDER)
        return [order for order in orders if not self.about(order, Deed.RECEIPT, Deed.FAILURE)]

    def came_back(self) -> list[Entry]:
        """The payouts that a bank has returned, and that have not been ordered again."""
        returns = self.of(Deed.PAYOUT_RETURN)
        return [entry for entry in returns if not self.about(entry, Deed.PAYOUT)]

    def waiting(self, nominal: Nominal) -> Iterator[tuple[Entry, Decimal]]:
        """The shares that are not paid yet, oldest first, with what is left of each."""
        shares = [(each, -each.amount(nominal)) for each in self.of(Deed.SHARE)]
        paid = total(amount for _, amount in shares) - self.held(nominal)
        for share, amount in shares:
            if amount > paid:
                yield share, amount - paid
            paid = max(paid - amount, ZERO)

    def next_reference(self) -> str:
        """A bank wants a new end-to-end id for each further order of one position."""
        filed = [self.entry(each.about) for each in self.history if each.deed is Deed.FILING]
        used = {o.payments[0].reference for o in (*self.of(Deed.DEBIT_ORDER, Deed.PAYOUT), *filed)}
        further = (f"{self.reference}-{number}" for number in count(2))
        return next(each for each in chain([self.reference], further) if each not in used)

    @property
    def _split(self) -> Decimal:
        return total(entry.amount(Nominal.RECEIVABLE) for entry in self.of(Deed.SPLIT))


@dataclass(slots=True, eq=False)
class Pool:
    """One settlement. It is fixed on `fixed_on`, or None if this run does not get that far."""

    key: SettlementKey
    fixed_on: date | None
    was_open: bool
    accounts: list[Account] = field(default_factory=list)
    _next_payouts: dict[date, date | None] = field(default_factory=dict)

    @property
    def is_fixed(self) -> bool:
        return bool(self.accounts[0].of(Deed.FIXING))

    @property
    def creditors(self) -> list[Account]:
        return [account for account in self.accounts if account.credit]

    @property
    def released(self) -> Decimal:
        return total(account.released for account in self.accounts)

    def next_payout(self, today: date) -> date | None:
        """The next day on which money that has come in is passed on."""
        if today not in self._next_payouts:
            pooled = [each for account in self.accounts for each in account.pooled]
            days = [each.passed_on for each in pooled if each.amount > 0 and each.passed_on > today]
            self._next_payouts[today] = min(days, default=None)
        return self._next_payouts[today]
