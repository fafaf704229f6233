"""Each creditor's share of what has come in, and how much of it may be paid by a day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from settle.clearing.entitlements.accounts import Collected, SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.receipts import Receipt, payout_day
from settle.clearing.entitlements.tranches import Tranche
from settle.clearing.journal import EntryKind
from settle.core.messages import RuleName, say
from settle.core.money import ZERO, apportion, total
from settle.core.steps import Step
from settle.results import Purpose

NET_CREDIT = say("Net credit")


def is_shared(accounts: Sequence[SubAccount]) -> bool:
    """Whether a settlement's creditors depend on its debtors. On plan, only for instalments."""
    if not accounts[0].terms.procedure:
        return False
    if not accounts[0].settlement.is_presumed:
        return True
    return any(each.debit and (not each.is_presumed or presumed_later(each)) for each in accounts)


def presumed_later(account: SubAccount) -> list[Collected]:
    """A debt's later parts, as they will be passed on if each is paid on its day."""
    terms = account.terms
    if not terms.procedure or all(each.due <= terms.collection.date for each in terms.obligations):
        return []
    return [
        Collected(each.amount, *payout_day(account, receipt))
        for each in account.debts(account.debit)
        if each.amount and each.due > terms.collection.date
        for receipt in [Receipt(day=each.due, at=each.time, amount=each.amount, paid_from=None)]
    ]


def share_out(books: Books, accounts: Sequence[SubAccount], day: date) -> None:
    terms = accounts[0].terms
    if not (terms.procedure and is_shared(accounts)):
        for account in accounts:
            is_due = account.credit and day >= _first_payout(account)
            reason = NET_CREDIT if account.net > 0 else say("Sales in full")
            _set_share(books, account, account.credit if is_due else ZERO, day, reason, ())
        return
    rounds = [(each, terms.deadline(each.paid_on)) for each in terms.procedure.rounds.values()]
    if day < min(payout.date for _, payout in rounds) and not accounts[0].settlement.is_presumed:
        return
    steps: dict[Step, None] = {}
    for each, payout in rounds:
        if payout.date == day:
            text = say("Round {name} is paid on {day}", name=each.name, day=day)
            steps |= dict.fromkeys([*payout.steps, each.step(text)])
    for collected in (each for account in accounts for each in account.collected):
        if collected.passed_on == day:
            steps |= dict.fromkeys(collected.steps)
    pot, step = pot_of(accounts, day)
    divide(books, accounts, pot, day, (*steps, step))


def _first_payout(account: SubAccount) -> date:
    return min(account.terms.payout(arrived).date for arrived in (None, account.invoice_arrived))


def pot_of(accounts: Sequence[SubAccount], day: date) -> tuple[Decimal, Step]:
    """How much creditors should have had in all by a day, on the corrected totals."""
    terms = accounts[0].terms
    assert terms.procedure is not None
    credits = total(account.credit for account in accounts)
    debits = total(account.debit for account in accounts)
    collected = total(_collected(account, day) for account in accounts)
    pot = terms.rulebook.rules.money(credits * collected / debits) if debits else credits
    text = say(
        "{collected} of {debits} is in, so creditors are due {pot} of their {credits} so far",
        collected=collected,
        debits=debits,
        pot=pot,
        credits=credits,
    )
    return pot, terms.procedure.step(text)


def _collected(account: SubAccount, day: date) -> Decimal:
    debit = account.debit
    if not debit:
        return ZERO
    if account.is_presumed:
        return debit - total(e.amount for e in presumed_later(account) if e.passed_on > day)
    passed_on = ZERO
    if not account.doubts:
        passed_on = total(e.amount for e in account.collected if e.passed_on <= day < e.until)
    return min(passed_on + account.stood_in, debit)


def divide(
    books: Books,
    accounts: Sequence[SubAccount],
    pot: Decimal,
    day: date,
    steps: tuple[Step, ...],
    fund: str = "",
) -> None:
    """Bring each creditor to its share of the pot."""
    creditors = [account for account in accounts if account.credit or account.shares.total]
    for account, share in zip(creditors, _shares(creditors, pot), strict=True):
        had = account.shares.total
        if share == had:
            continue
        reason = NET_CREDIT if share - had == account.credit else say("Share of net credit")
        if fund:
            reason = say("{what} from {fund}", what=reason, fund=RuleName(f"funds.{fund}"))
        text = say(
            "Its share of that, by largest remainder, is {share}, and it has had {had}",
            share=share,
            had=had,
        )
        _set_share(books, account, share, day, reason, (*steps, Step(text)))


def _shares(creditors: Sequence[SubAccount], pot: Decimal) -> list[Decimal]:
    """One that has had more than its share keeps it, so the others share what is left."""
    had = {each: min(each.paid_out[Purpose.BALANCE], each.credit) for each in creditors}
    shares, sharing = dict(had), list(creditors)
    while sharing:
        decimals = sharing[0].terms.rulebook.rules.money.decimals
        amounts = apportion(max(pot, ZERO), [each.credit for each in sharing], decimals)
        found = dict(zip(sharing, amounts, strict=True))
        ahead = [each for each in sharing if found[each] < had[each]]
        if not ahead:
            shares |= found
            break
        pot -= total(had[each] for each in ahead)
        sharing = [each for each in sharing if found[each] >= had[each]]
    return [shares[each] for each in creditors]


def _set_share(
    books: Books,
    account: SubAccount,
    share: Decimal,
    day: date,
    reason: str,
    steps: tuple[Step, ...],
) -> None:
    if share == account.shares.total:
        return
    reason = account.terms.about(reason)
    with books.entry(account, day, EntryKind.SHARE, reason):
        account.shares.cut_to(share)
        if gain := share - account.shares.total:
            account.shares.add(Tranche(gain, day, reason, (*account.split_steps, *steps)))


def release(account: SubAccount, day: date) -> None:
    """Make payable as much of its share as its days and its invoice allow."""
    payable = account.payable[Purpose.BALANCE]
    if not (account.shares.total or payable.total):
        return
    terms, arrived, credit = account.terms, account.invoice_arrived, account.credit
    held = min(credit, account.awaited) if not account.settlement.is_presumed else ZERO
    planned, actual = terms.payout(), terms.payout(arrived)
    allowed, payout = ZERO, planned
    if day >= planned.date:
        allowed = credit - held
    if arrived and held and day >= actual.date:
        allowed, payout = allowed + held, actual
    steps = payout.steps
    if arrived or account.settlement.is_presumed:
        steps = (*_invoice_steps(account), *steps)

    parts = account.credits()
    if len(terms.obligations) > 1 or parts[0].due > planned.date:
        allowed = min(allowed, total(each.amount for each in parts if each.due <= day))
        steps += tuple(step for each in parts if each.due == day for step in each.steps)
    most = min(account.shares.total, allowed)
    payable.cut_to(most)
    at = payout.time if account.settlement.is_presumed else None
    for share in list(account.shares.between(payable.total, most)):
        payable.add(replace(share, day=day, at=at, steps=(*steps, *share.steps)))


def _invoice_steps(account: SubAccount) -> tuple[Step, ...]:
    due, late = account.terms.invoice_deadline, account.terms.netting.late_invoice
    if due and late and (arrived := account.invoice_arrived) and arrived > due.date:
        text = say("Its invoice was due on {due}, and came on {day}", due=due.date, day=arrived)
        return (*due.steps, late.step(text))
    return due.steps if due else ()
