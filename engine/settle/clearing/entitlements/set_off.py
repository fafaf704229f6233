"""Setting one sum against another, within a position and across a participant's whole account."""

from datetime import date, timedelta
from decimal import Decimal

from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import SET_OFF, Books
from settle.clearing.entitlements.corrections import Correction
from settle.clearing.entitlements.funds import recover
from settle.clearing.entitlements.receipts import ADVANCE, Receipt, receive, with_money_in_hand
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.clearing.settlements import owed_to_participant
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.results import PaymentStatus, Purpose

_DAY = timedelta(1)


def split_day(account: SubAccount) -> date | None:
    """When sales whose invoice is missing stop counting against purchases, if they can."""
    terms, fixed_on = account.terms, account.settlement.fixed_on
    awaited = terms.invoice_deadline
    if not (awaited and fixed_on) or account.settlement.is_presumed:
        return None
    # Where creditors share what comes in, it is too late once the debtors' day has come.
    if terms.procedure and terms.collection.date <= awaited.date:
        return None
    return max(awaited.date, fixed_on)


def split_if_late(books: Books, account: SubAccount, day: date) -> None:
    """The invoice has missed its deadline, so purchases and sales are each paid in full."""
    awaited, late = account.terms.invoice_deadline, account.terms.netting.late_invoice
    if not (awaited and late) or split_day(account) != day:
        return
    arrived, offset = account.invoice_arrived, account.offset
    if not offset or (arrived and arrived <= awaited.date) or account.paid_out[Purpose.BALANCE]:
        return
    why = say("No invoice by {day}, so {amount} is not set off", day=awaited.date, amount=offset)
    text = account.terms.about(say("Sales not set off"))
    with with_money_in_hand(books, account), books.entry(account, day, EntryKind.SPLIT, text):
        account.split = offset
        account.split_steps = (*awaited.steps, late.step(why))
    books.review(account, day)


def set_off_memo(books: Books, correction: Correction, day: date) -> None:
    """Set what is left of a memo against what it lowers and is unpaid."""
    host, target, lowers_debt = correction.host, correction.target, correction.lowers_debt
    if lowers_debt:
        unpaid = target.debt - target.being_debited(day, day + _DAY)
    else:
        unpaid = target.credit - target.committed(Purpose.BALANCE)
    amount = min(correction.amount - correction.set_off, unpaid)
    if amount <= 0:
        return

    subject = target.terms.subject
    text = say("Correction set off against {subject}", subject=subject)
    why = say(
        "The correction of {day} lowers {subject}, of which {amount} was unpaid and is set off",
        day=correction.day,
        subject=subject,
        amount=amount,
    )
    signed = amount if lowers_debt else -amount
    for account, paid in ((target, -signed), (host, signed)):
        status, against = PaymentStatus.WITHHELD, [Posting(Nominal.SET_OFF, -paid)]
        row = account.terms.payment(day, paid, text, status=status, by=SET_OFF, steps=(Step(why),))
        entry = books.entry(account, day, EntryKind.SET_OFF, text, against, row)
        with with_money_in_hand(books, account), entry:
            _move(account, correction, amount)
        books.review(account, day)
    correction.set_off += amount
    if (no_longer_lost := target.covered - target.debt) > 0:
        target.covered -= no_longer_lost
        target.stood_in -= no_longer_lost
        recover(books, target, no_longer_lost, day)


def _move(account: SubAccount, correction: Correction, amount: Decimal) -> None:
    is_host, lowers_debt = account is correction.host, correction.lowers_debt
    if is_host and lowers_debt:
        account.debt_moved += amount
    elif is_host:
        account.credit_moved += amount
    elif lowers_debt:
        account.debt_set_off += amount
        return
    else:
        account.credit_set_off += amount
    sign = 1 if is_host and not lowers_debt else -1
    for memo, part in correction.next_parts(amount):
        account.moved_for[memo.heading.participant] += sign * part
        if correction.host.terms.awaits(memo):
            account.sales_moved += sign * part


def use_advances(books: Books, holder: SubAccount, day: date) -> None:
    """What a guarantee brought beyond its month pays the participant's next debts."""
    for debtor in books.of_participant[holder.participant]:
        is_later = debtor.settlement.key > holder.settlement.key
        if debtor.participant != holder.participant or not (is_later and debtor.terms.procedure):
            continue
        if day < debtor.terms.position.known_on:
            books.review(holder, debtor.terms.position.known_on)
        elif (amount := min(holder.surplus, debtor.owing - debtor.being_debited(day, day))) > 0:
            _use_surplus(books, holder, debtor, amount, day)


def _use_surplus(
    books: Books, holder: SubAccount, debtor: SubAccount, amount: Decimal, day: date
) -> None:
    source, purpose = (
        (ADVANCE, Purpose.ADVANCE) if holder.holds_advance else (SET_OFF, Purpose.BALANCE)
    )
    text = say("Surplus used for {subject}", subject=debtor.terms.subject)
    status = PaymentStatus.PAID if holder.holds_advance else PaymentStatus.WITHHELD
    row = holder.terms.payment(day, amount, text, status=status, by=source, purpose=purpose)
    with books.entry(
        holder, day, EntryKind.TRANSFER, text, [Posting(Nominal.SET_OFF, -amount)], row
    ):
        holder.paid_in -= amount
    receive(
        books,
        debtor,
        Receipt(
            day=day,
            amount=amount,
            paid_from=Nominal.SET_OFF,
            source=source,
            due_by=None if holder.holds_advance else day,
        ),
    )
    books.tie(holder, debtor)


def arrears_of(account: SubAccount, day: date) -> Decimal:
    """What it should have paid by the end of a day."""
    if not account.settlement.fixed_on or not (account.debit or account.paid_out):
        return ZERO
    return _owed_by(account, day)


def _owed_by(account: SubAccount, day: date) -> Decimal:
    """Money pays a debt before a claim, so a claim waits while some of the debt is not due."""
    overdue = account.overdue(day)
    claim = account.claim if overdue == account.debt else ZERO
    return overdue + account.late_charges + claim


def use_surpluses(books: Books, participant: str, day: date) -> None:
    """Nobody is late while the operator holds money of theirs."""
    holders = [
        each
        for each in books.of_participant[participant]
        if each.participant == participant and each.settlement.fixed_on and each.surplus
    ]
    for holder in holders:
        for debtor in list(books.arrears[participant]):
            while True:
                wanted = arrears_of(debtor, day) - debtor.being_debited(day, day + _DAY)
                if (amount := min(holder.surplus, wanted)) <= 0:
                    break
                _use_surplus(books, holder, debtor, amount, day)


def default_days(account: SubAccount) -> list[date]:
    """For each of its debts, the first day after the window for paying late."""
    terms = account.terms
    calendar, first = terms.rulebook.schedule.calendar(), terms.collection.date
    days = [each.due for each in account.debts(account.debit)]
    window, day = 0, first
    while day < terms.last_chance.date and days[-1] > first:
        window, day = window + 1, calendar.count(day, 1)
    last_days = (
        terms.payday(calendar.count(due, window)) if due > first else terms.last_chance.date
        for due in days
    )
    return [each + _DAY for each in last_days]


def _defaulted_by(account: SubAccount, day: date) -> date | None:
    """The day of its last debt whose window for paying late has closed."""
    parts = zip(account.debts(account.debit), default_days(account), strict=True)
    return max((obligation.due for obligation, since in parts if since <= day), default=None)


def in_default(account: SubAccount, day: date) -> Decimal:
    """What may be withheld from its participant's credits on a day."""
    procedure = account.terms.procedure
    if not (procedure and procedure.withhold):
        return ZERO
    if (due := _defaulted_by(account, day)) is None:
        return ZERO
    owed = _owed_by(account, due)
    # What a direct debit is about to collect would be paid twice.
    return max(owed - account.being_debited(day, day), ZERO)


def withhold(books: Books, participant: str, day: date) -> None:
    """Set a defaulter's credits against its debts, whoever they are paid through."""
    debtors = [each for each in books.arrears[participant] if in_default(each, day)]
    for creditor in books.of_participant[participant] if debtors else ():
        for purpose in (Purpose.BALANCE, Purpose.COMPENSATION):
            _withhold_from(books, creditor, purpose, debtors, day)


def _withhold_from(
    books: Books, creditor: SubAccount, purpose: Purpose, debtors: list[SubAccount], day: date
) -> None:
    participant, procedure = debtors[0].participant, debtors[0].terms.procedure
    available, withheld = creditor.free_to_withhold(purpose), ZERO
    available = min(available, own_credit(creditor, participant))
    for debtor in debtors if available > 0 else ():
        while (amount := min(available - withheld, in_default(debtor, day))) > 0:
            withheld += amount
            receipt = Receipt(
                day=day,
                amount=amount,
                paid_from=Nominal.SET_OFF,
                source=SET_OFF,
                due_by=_defaulted_by(debtor, day),
            )
            receive(books, debtor, receipt)
            books.tie(creditor, debtor)
    if not (withheld and procedure):
        return
    why = say("{amount} is withheld against its earlier debt", amount=withheld)
    if participant != creditor.participant:
        why = say(
            "{amount} is withheld against the debt of {who}", amount=withheld, who=participant
        )
    payable = creditor.payable[purpose]
    share = next(payable.between(payable.total - available, payable.total))
    row = creditor.terms.payment(
        day,
        withheld,
        share.reason,
        status=PaymentStatus.WITHHELD,
        by=SET_OFF,
        purpose=purpose,
        steps=(*share.steps, procedure.step(why, "withhold")),
    )
    against = [Posting(Nominal.SET_OFF, -withheld)]
    with books.entry(creditor, day, EntryKind.WITHHOLDING, share.reason, against, row):
        creditor.paid_out[purpose] += withheld
        creditor.withheld[purpose] += withheld
        creditor.withheld_for[participant] += withheld


def own_credit(account: SubAccount, member: str) -> Decimal:
    """How much of a position's credit is one member's, and is not set off or withheld yet."""
    if member == account.participant:
        return account.credit + account.payable[Purpose.COMPENSATION].total
    documents = account.terms.position.documents
    own = total(owed_to_participant(d) for d in documents if d.heading.participant == member)
    return own + account.moved_for[member] - account.withheld_for[member]
