"""The funds standing in for a defaulter, with interest and penalty for its creditors."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from settle.billing.delay import title_of
from settle.clearing.commitments import Working
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.funds import draw
from settle.clearing.entitlements.late_charges import owed_for
from settle.clearing.entitlements.shares import divide, pot_of
from settle.clearing.entitlements.tranches import Tranche, overlap
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.core.messages import RuleName, say
from settle.core.money import ZERO, apportion, total
from settle.results import Purpose
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.paying import Fund

_FOR = {"interest": say("the creditors' interest"), "penalty": say("the creditors' penalty")}
_NOTHING = Working(ZERO, ())
# From one amount of a creditor's credit to another.
_Stretch = tuple[Decimal, Decimal]


def cover_deadline(debtor: SubAccount) -> tuple[date, TracedDeadline] | None:
    """The funds pay when the guarantor's answer is passed on, and never before the payout."""
    procedure = debtor.terms.procedure
    if not (procedure and procedure.draw and debtor.answered_on):
        return None
    passed_on = debtor.terms.deadline(procedure.later_payout, debtor.answered_on)
    return max(passed_on.date, debtor.terms.payout().date), passed_on


def cover(books: Books, accounts: Sequence[SubAccount], debtor: SubAccount, day: date) -> None:
    """The funds pay creditors what they lack because of this debtor."""
    procedure, deadline = debtor.terms.procedure, cover_deadline(debtor)
    if not (procedure and deadline and debtor.answered_on and deadline[0] <= day):
        return
    lacking = debtor.overdue(debtor.answered_on) - debtor.covered
    if lacking <= 0:
        return
    without, _ = pot_of(accounts, day)
    debtor.stood_in += lacking
    debtor.covered += lacking
    pot, step = pot_of(accounts, day)
    creditors = [account for account in accounts if account.credit]

    def shared() -> Decimal:
        return total(account.shares.total for account in creditors)

    # A debit that came back after the payout has left the operator short, not the creditors.
    advanced = min(shared(), pot) - without
    for fund in (procedure.funds[name] for name in procedure.draw):
        advanced -= draw(books, fund, debtor, advanced, day, say("the operator's advance"))[0]
        drawn, why = draw(books, fund, debtor, pot - shared(), day, say("the creditors' balances"))
        if not drawn:
            continue
        before = [account.shares.total for account in creditors]
        divide(books, accounts, shared() + drawn, day, (*deadline[1].steps, step, *why), fund.name)
        waited_for = {
            each: (had, min(each.shares.total, each.true_credit))
            for each, had in zip(creditors, before, strict=True)
        }
        for rule in debtor.terms.charges_on_debt:
            if rule.name in fund.adds:
                _compensate(books, fund, rule, debtor, waited_for, day)


def _compensate(
    books: Books,
    fund: Fund,
    rule: Charge,
    debtor: SubAccount,
    waited_for: dict[SubAccount, _Stretch],
    day: date,
) -> None:
    owed = [_for_waiting(books, rule, debtor, *each, day) for each in waited_for.items()]
    amounts = [each.amount for each in owed]
    purpose = _FOR.get(rule.name) or say("the creditors' {charge}", charge=title_of(rule))
    drawn, why = draw(books, fund, debtor, total(amounts), day, purpose)
    shares = apportion(drawn, amounts, debtor.terms.rulebook.rules.money.decimals)
    what = say("{what} from {fund}", what=title_of(rule), fund=RuleName(f"funds.{fund.name}"))
    for creditor, share, working in zip(waited_for, shares, owed, strict=True):
        if share:
            text, cost = creditor.terms.about(what), [Posting(Nominal.COMPENSATION, share)]
            with books.entry(creditor, day, EntryKind.SHARE, text, cost):
                tranche = Tranche(share, day, text, (*working.steps, *why))
                creditor.payable[Purpose.COMPENSATION].add(tranche)


def _for_waiting(
    books: Books, rule: Charge, debtor: SubAccount, creditor: SubAccount, paid: _Stretch, day: date
) -> Working:
    """Nobody has waited for a part that is not due yet, or while its own invoice is missing."""
    if creditor.awaits_invoice:
        return _NOTHING
    # A late seller's own day may come before anyone is to be paid.
    first = max(creditor.terms.payout(on).date for on in (None, creditor.invoice_arrived))
    owed, start = [], ZERO
    for part in creditor.credits():
        amount = overlap(paid, (start, start + part.amount))
        start += part.amount
        if amount and part.due <= day:
            since = max(first, part.due)
            owed.append(owed_for(books, rule, debtor, creditor, amount, since, day) or _NOTHING)
    steps = tuple(step for each in owed for step in each.steps)
    return Working(total(each.amount for each in owed), steps)
