"""Replaying events, day by day, up to the as-of date."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from settle.bank.mandates import obstacles, participant_account
from settle.bank.references import batch_of
from settle.core.money import ZERO, total
from settle.core.steps import listed
from settle.inputs.events import PAYMENT_SENT, Event
from settle.rulebook.vocabulary import Happening
from settle.settlement.context import Context
from settle.settlement.events.log import Status
from settle.settlement.payments.accounts import Account, Phase, Receipt
from settle.settlement.payments.deposits import deposit_method, review_deposit
from settle.settlement.payments.matching import Matcher
from settle.settlement.payments.treasury import GUARANTEE, Treasury
from settle.settlement.positions import TracedPosition

Verdict = tuple[Status, str]
_SOURCES: dict[str, str] = {
    Happening.GUARANTEE_COLLECTED: GUARANTEE,
    Happening.RECOVERY: "recovery",
}


def replay(context: Context, positions: Iterable[TracedPosition], as_of: date) -> Treasury:
    treasury = Treasury(context, positions)
    handlers = _Handlers(context, treasury)
    for event in context.events.events:
        treasury.agenda.run_through(event.date - timedelta(1))
        if verdict := handlers.handle(event):
            status, detail, accounts = verdict
            owners = {(a.participant, a.terms.position.period.label) for a in accounts}
            context.events.note(event, status, detail, *(owners.pop() if len(owners) == 1 else ()))
    treasury.agenda.run_through(as_of)
    return treasury


class _Handlers:
    def __init__(self, context: Context, treasury: Treasury) -> None:
        self._context = context
        self._treasury = treasury
        self._matcher = Matcher(treasury.accounts)
        self._by_kind: dict[str, Callable[[Event, list[Account]], Verdict]] = {
            Happening.INVOICE_RECEIVED: self._invoice,
            Happening.DEPOSIT: self._deposit,
            Happening.PAYMENT_RECEIVED: self._money,
            Happening.DEBIT_FAILED: self._failure,
            Happening.GUARANTEE_REQUESTED: self._request,
            Happening.GUARANTEE_COLLECTED: self._guarantee,
            Happening.RECOVERY: self._money,
            PAYMENT_SENT: self._sent,
        }
        for account in self._matcher.all:
            if account.invoice_due and account.offset:
                treasury.agenda.add(
                    account.invoice_due.date, Phase.DRAW, partial(self._unnet, account)
                )

    def handle(self, event: Event) -> tuple[Status, str, list[Account]] | None:
        if event.kind not in self._by_kind:
            return None
        if batch := batch_of(event):
            return (*self._batch(event, *batch), [])
        if accounts := self._matcher.candidates(event):
            return (*self._by_kind[event.kind](event, accounts), accounts)
        lack = (
            "its participant has no such position"
            if event.participant
            else "no position has its reference"
        )
        return Status.UNMATCHED, lack, []

    def _batch(self, event: Event, of_debits: bool, day: str) -> Verdict:
        if not of_debits:
            if event.kind == PAYMENT_SENT:
                return Status.APPLIED, "it is a file of payouts"
            return Status.UNMATCHED, "it concerns a file of payouts, which must be sent again"
        accounts = [
            account
            for account in self._matcher.all
            if f"{account.due.date:%Y%m%d}" == day and account.terms.position.net < 0
            if account.terms.method(account.terms.netting.collect, account.debt)[0].kind
            == "sepa_direct_debit"
        ]
        # The file left out those without a usable mandate.
        sums = {
            total(-account.terms.position.net for account in group): group
            for group in (accounts, [each for each in accounts if self._has_mandate(each)])
            if group
        }
        owed = min(sums, default=ZERO) if event.amount not in sums else event.amount
        if not sums or event.amount not in (None, owed):
            detail = f"it does not list its debits, and those of that day come to {owed}"
            return Status.UNMATCHED, detail
        accounts = sums[owed]
        for account in accounts:
            self._by_kind[event.kind](replace(event, amount=-account.terms.position.net), [account])
        return Status.APPLIED, f"it stands for all {len(accounts)} debits of its file"

    def _has_mandate(self, account: Account) -> bool:
        sepa, record = (
            self._context.book.rules.sepa,
            self._context.inputs.participants.records[account.participant],
        )
        return bool(sepa and not obstacles(sepa, participant_account(record), account.due.date))

    def _invoice(self, event: Event, accounts: list[Account]) -> Verdict:
        sellers = [account for account in accounts if account.invoice_due]
        account = next((each for each in sellers if not each.invoice_arrived), None)
        if account is None:
            if sellers:
                return Status.REPEATED, "its invoice had arrived already"
            return Status.UNMATCHED, "no invoice is awaited from it"
        account.invoice_arrived = event.date
        day = max(event.date, account.terms.payout(event.date).date)
        self._treasury.agenda.add(day, Phase.PAY_OUT, partial(self._treasury.payouts.pay, account))
        review_deposit(self._treasury, account, event.date)
        is_late = account.invoice_due and event.date > account.invoice_due.date
        return Status.APPLIED, f"{'late' if is_late else 'in time'} for {account.terms.subject}"

    def _unnet(self, account: Account, day: date) -> None:
        """The invoice has missed its deadline, so purchases and sales are each paid in full."""
        late = account.terms.netting.late_invoice
        if late and not account.invoice_arrived:
            account.is_gross = True
            account.debt += account.offset
            account.credit += account.offset
            step = late.step(f"No invoice by {day}, so {account.offset} is no longer set off")
            if account.waiting:
                account.waiting[0].amount += account.offset
                account.waiting[0].steps += (step,)
                account.released += account.offset
            else:
                self._treasury.payouts.release(account, account.offset, "Sales in full", (step,))
            review_deposit(self._treasury, account, day)

    def _deposit(self, event: Event, accounts: list[Account]) -> Verdict:
        """It makes up any shortfall first, and the rest is for the next draw."""
        secured = [account for account in accounts if deposit_method(account)]
        short = [
            each for each in secured if each.due.date < event.date and each.debt > each.deposit
        ]
        coming = [each for each in secured if each.due.date >= event.date]
        targets = [*short, *coming[:1]] or (secured[:1] if event.period else [])
        if not (targets and event.amount):
            return Status.UNMATCHED, "it has no amount" if targets else "no position draws on it"
        left = event.amount
        for account in targets:
            share = left if account is targets[-1] else min(left, account.debt - account.deposit)
            account.deposit += share
            left -= share
            review_deposit(self._treasury, account, event.date)
        return Status.APPLIED, f"it secures {listed([each.terms.subject for each in targets])}"

    def _money(self, event: Event, accounts: list[Account]) -> Verdict:
        """An exact amount settles the debt that it matches; any other goes to the oldest first."""
        debtors = [account for account in accounts if account.owing] or accounts[-1:]
        exact = [each for each in debtors if event.amount in (each.debt, each.owing, None)]
        debtors = exact[:1] or debtors
        left = event.amount
        if left is None:
            left = debtors[0].debt if debtors[0].debt > 0 else debtors[0].owing
        if not left and event.kind != Happening.GUARANTEE_COLLECTED:
            return Status.UNMATCHED, "it has no amount, or nothing is owed"
        paid = []
        for account in debtors:
            # The last debt takes all that is left, so that a surplus shows as an overpayment.
            share = left if account is debtors[-1] else min(left, account.owing)
            if share:
                source = _SOURCES.get(event.kind, "")
                self._treasury.collect(account, Receipt(event.date, event.time, share, source))
                paid.append(account.terms.subject)
                left -= share
        if (surplus := -debtors[-1].debt) > 0:
            return Status.OVERPAID, f"{surplus} more than is owed for {debtors[-1].terms.subject}"
        return Status.APPLIED, f"it goes to {' and '.join(paid)}" if paid else "it brings nothing"

    def _request(self, event: Event, accounts: list[Account]) -> Verdict:
        secured = [each for each in accounts if each.terms.procedure and each.debt > 0]
        if not secured:
            return Status.UNMATCHED, "it owes nothing that a guarantee secures"
        for account in secured:
            self._treasury.enforce(account, event.date)
        return Status.APPLIED, f"it concerns {secured[0].terms.subject}"

    def _guarantee(self, event: Event, accounts: list[Account]) -> Verdict:
        secured = [account for account in accounts if account.terms.procedure] or accounts
        self._request(event, secured)
        verdict = self._money(event, secured)
        for account in secured:
            self._treasury.cover_after_guarantee(account, event.date)
        return verdict

    def _failure(self, event: Event, accounts: list[Account]) -> Verdict:
        debtors = [account for account in accounts if account.terms.position.net < 0]
        if not debtors:
            return Status.UNMATCHED, "it is not a debtor; a rejected payout must be sent again"
        account = min(debtors, key=lambda each: abs(each.due.date - event.date))
        for index, (amount, _) in enumerate(account.revocable):
            if event.amount in (None, amount):
                self._treasury.revoke(account, index, event.date)
                return (
                    Status.APPLIED,
                    f"it undoes the {amount} received for {account.terms.subject}",
                )
        if account.revocable and account.debt <= ZERO:
            return Status.UNMATCHED, "no debit of that amount was received"
        return Status.APPLIED, f"the debit for {account.terms.subject} brought nothing"

    def _sent(self, event: Event, accounts: list[Account]) -> Verdict:
        if creditors := [account for account in accounts if account.credit]:
            return Status.APPLIED, f"it is a payout for {creditors[0].terms.subject}"
        return Status.UNMATCHED, "money left the account, but nothing is owed under its reference"
