"""What a run must say of its money besides its events. Each warning ends with its cause."""

from collections.abc import Iterator, Sequence
from datetime import date

from settle.billing.documents.document import TracedDocument
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.set_off import in_default, own_credit
from settle.clearing.event_results import Shown
from settle.clearing.journal import OPEN_ACCOUNTS, Nominal
from settle.clearing.reconciliation import Difference
from settle.core.errors import Code, Problem, refusal
from settle.core.messages import Amount, say
from settle.core.money import total
from settle.results import EventStatus, Purpose


def refuse_absent(books: Books) -> None:
    """A ledger remembers who has left, but does not pay or charge them by that memory."""
    known = books.givens.context.inputs.participants.records
    for account in (each for each in books.accounts.values() if each.participant not in known):
        is_ordered = any(each.state == "planned" for each in account.payouts)
        if is_ordered or account.owing or account.unpaid(Purpose.BALANCE):
            message = say(
                "The ledger has open business with {who}, who is not a participant.",
                who=account.participant,
            )
            raise refusal(Code.LEDGER, message, say("Put it back in the participants file."))


def money_warnings(
    books: Books,
    differences: Sequence[Difference],
    invoices: Sequence[TracedDocument],
    events: Sequence[Shown],
) -> Iterator[Problem]:
    yield from _corrected_charges(books, invoices)
    yield from _claims(books, differences, events)
    yield from _inherited_corrections(books, differences)
    yield from _netted_away(books)


def _corrected_charges(books: Books, invoices: Sequence[TracedDocument]) -> Iterator[Problem]:
    for memo in (each for each in invoices if each.corrects):
        message = say(
            "By what is now known, the interest and penalty of {who} for {subject} change by "
            "{amount}. A memo of {day} corrects them.",
            who=memo.heading.participant,
            subject=books.accounts[memo.late_charge_on].terms.subject,
            amount=Amount(memo.total),
            day=memo.date,
        )
        yield Problem(Code.NOTICE, message, say("Send it the memo."), warning=True)


def _claims(
    books: Books, differences: Sequence[Difference], events: Sequence[Shown]
) -> Iterator[Problem]:
    told = {name for _, e in events if e.status is EventStatus.OVERPAID for name in e.positions}
    risen = dict.fromkeys(
        each.entry.position
        for each in differences
        for nominal, amount in each.entry.postings
        if nominal is Nominal.PAID_IN_EXCESS and amount > 0
    )
    for account in (books.accounts.get(name) for name in risen if name not in told):
        if account and account.claim:
            message = say(
                "By what is now known, {who} has been paid {amount} too much for {subject}.",
                who=account.participant,
                amount=Amount(account.claim),
                subject=account.terms.subject,
            )
            remedy = say(
                "Ask for it back. It is listed as due, and withheld where the rules allow."
            )
            yield Problem(Code.NOTICE, message, remedy, warning=True)


def _inherited_corrections(books: Books, differences: Sequence[Difference]) -> Iterator[Problem]:
    for each in differences:
        entry, account = each.entry, books.accounts.get(each.entry.position)
        # Whether a credit was released yet makes no difference to anyone.
        changes = [p for p in entry.postings if p.nominal in OPEN_ACCOUNTS]
        credit = (Nominal.PAYABLE, Nominal.RELEASED)
        is_real = total(p.amount for p in changes) or any(p.nominal not in credit for p in changes)
        if each.was and each.was.until and account and is_real:
            message = say(
                "What an earlier release posted for {who}, {subject}, is not what the facts give. "
                "An entry of {day} corrects it, and changes what it is owed by {amount}.",
                who=entry.participant,
                subject=account.terms.subject,
                day=entry.day,
                amount=Amount(-total(p.amount for p in changes)),
            )
            remedy = say(
                "See 'settle postings' for the entry, and 'settle status' for what is open."
            )
            yield Problem(Code.LEDGER, message, remedy, warning=True)


def _netted_away(books: Books) -> Iterator[Problem]:
    """Only a payout can be withheld, and a group's own purchases may leave too little of one."""
    today = books.givens.today or date.min
    for member, debts in books.arrears.items():
        if not any(in_default(each, today) for each in debts):
            continue
        for group in books.of_participant[member]:
            netted = own_credit(group, member) - group.unpaid(Purpose.BALANCE)
            is_current = group.terms.notice is None or group.terms.payout().date >= today
            if group.participant != member and is_current and netted > 0:
                message = say(
                    "{who} is in default, but {amount} of its credit for {subject} is netted with "
                    "the debts of {payer}, and cannot be withheld.",
                    who=member,
                    amount=Amount(netted),
                    subject=group.terms.subject,
                    payer=group.participant,
                )
                remedy = say("Take it out of the group before its next position is fixed.")
                yield Problem(Code.NOTICE, message, remedy, warning=True)
