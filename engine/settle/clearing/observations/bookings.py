"""What a bank reports, as events: one for each payment that it tells apart."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from settle.bank.mandates import compact, operator_account
from settle.bank.reading import read_report
from settle.bank.records import BankStatement, Booking, Item, PayeeCheck, Rejection
from settle.clearing.observations.movements import SECOND_UPLOAD
from settle.clearing.observations.records import EXECUTED, PAYEE_VERIFIED, STATEMENT
from settle.core.errors import Code, Problem
from settle.core.files import fingerprint
from settle.core.messages import say
from settle.core.money import plain, total
from settle.inputs.events import Booked, Event, Reporter, positions_in
from settle.inputs.unpack import Member
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.vocabulary import EventKind

_KINDS = {
    (True, False): EventKind.PAYMENT_RECEIVED,
    (True, True): EventKind.PAYOUT_RETURNED,
    (False, False): EventKind.PAYMENT_SENT,
    (False, True): EventKind.DEBIT_FAILED,
}


def read_bookings(
    rulebook: Rulebook, member: Member, source: str, warnings: list[Problem]
) -> list[Event]:
    report = read_report(member, rulebook.rules)
    warnings += report.warnings
    era = next((each for each in reversed(rulebook.eras) if each.rules.sepa), rulebook)
    stated = compact(era.rules.operator.get("iban"))
    ours = operator_account(era, era.rules.sepa).iban if era.rules.sepa else stated
    events = [_rejected(rejection) for rejection in report.rejections]
    events += [_verified(check) for check in report.payee_checks]
    events += [Event(date=date.min, kind=EXECUTED, file=file) for file in report.executed]
    for index, statement in enumerate(report.statements):
        name = fingerprint(
            source, member.shown.rpartition("/")[2] if member.archived else "", str(index)
        )
        # A bank may give the account's own number, with which its IBAN ends.
        if ours and not ours.endswith(statement.account.lstrip("0")):
            message = say(
                "This statement is of {account}, not {ours}, so it is not applied.",
                account=statement.account,
                ours=ours,
            )
            remedy = say("Give the statement of the operator's account.")
            warnings.append(Problem(Code.STATEMENT, message, remedy, statement.at, warning=True))
            doubt = say("it is on another account, {account}", account=statement.account)
            elsewhere = replace(statement, doubt=doubt)
            # Nothing that happens there puts the operator's money in doubt.
            events += [
                replace(each, booked=None, reporter=Reporter.BOOKING)
                for each in _events(elsewhere, name)
            ]
            continue
        events += _events(statement, name)
        if statement.is_final and not statement.doubt and (statement.opening or statement.closing):
            events.append(_balances(statement))
    return [replace(event, source=source) for event in events]


def _both(first: str, second: str) -> str:
    """Two doubts, either of which may be empty."""
    if first and second:
        return say("{first}, and {second}", first=first, second=second)
    return first or second


def _events(statement: BankStatement, name: str) -> Iterator[Event]:
    counts: Counter[str] = Counter()
    for booking in statement.bookings:
        doubt = _both(statement.doubt, booking.doubt)
        texts = [item.reference for item in booking.items]
        quoted = {*positions_in(" ".join(texts)), *filter(None, [booking.file])}
        said = fingerprint(
            *map(str, (booking.date, booking.time, booking.bank_reference, booking.file, doubt)),
            plain(booking.amount),
            *(f"{item.reference} {item.amount and plain(item.amount)}" for item in booking.items),
        )
        # A bank lists no payment twice in one statement, so two equal entries are two payments.
        counts[said] += 1
        booked = Booked(
            id="B" + fingerprint(said, str(counts[said]))[:12].upper(),
            statement=name[:16],
            bank_reference=booking.bank_reference,
            day=booking.booked_on,
            amount=booking.amount,
            charges=booking.charges,
            quotes=frozenset(quoted or filter(None, texts)),
            also_known_as=frozenset(item.bank_reference for item in booking.items) - {""},
            is_final=statement.is_final,
            is_batch=bool(booking.file) or len(booking.items) > 1,
            is_on_account=booking.is_on_account and not statement.doubt,
        )
        items = _parts(booking)
        for number, item in enumerate(items, 1):
            is_return = item.is_return or booking.is_return
            yield Event(
                id=f"{booked.id}.{number}" if len(items) > 1 else booked.id,
                # A return is often valued back to its payment, but it happens when it is booked.
                date=booking.booked_on if is_return else booking.date,
                time=booking.time,
                kind=_KINDS[item.is_credit, is_return],
                amount=item.amount,
                reference=item.reference,
                doubt=_both(doubt, item.doubt),
                reporter=Reporter.BOOKING,
                file=booking.file,
                booked=booked,
                at=booking.at,
            )


def _parts(booking: Booking) -> tuple[Item, ...]:
    """Its payments if each has an amount that can be trusted, or else the entry as one lump."""
    items, is_credit = booking.items, booking.amount > 0
    if items and all(item.amount is not None for item in items):
        signed = total((item.amount or 0) * Decimal(1 if item.is_credit else -1) for item in items)
        if signed == booking.amount + booking.charges:
            return items
    lump = Item(
        reference=" ".join(dict.fromkeys(item.reference for item in items)).strip(),
        amount=abs(booking.amount + booking.charges),
        is_credit=is_credit,
        is_return=any(item.is_return for item in items),
    )
    return (lump,)


def _rejected(rejection: Rejection) -> Event:
    is_debit = not rejection.file.startswith("CT")
    said = (rejection.date, rejection.file, rejection.reference, rejection.reason)
    return Event(
        id="R" + fingerprint(*map(str, said))[:12].upper(),
        date=rejection.date,
        time=rejection.time,
        kind=EventKind.DEBIT_FAILED if is_debit else EventKind.PAYOUT_RETURNED,
        amount=rejection.amount,
        reference=rejection.reference,
        doubt=SECOND_UPLOAD if rejection.is_duplicate else "",
        reporter=Reporter.STATUS_REPORT,
        file=rejection.file,
        at=rejection.at,
    )


def _verified(check: PayeeCheck) -> Event:
    said = (check.date, check.file, check.reference, check.result.value, check.note)
    return Event(
        id="V" + fingerprint(*map(str, said))[:12].upper(),
        date=check.date,
        time=check.time,
        kind=PAYEE_VERIFIED,
        reference=check.reference,
        reporter=Reporter.STATUS_REPORT,
        file=check.file,
        at=check.at,
        record={"result": check.result.value, "note": check.note},
    )


def _balances(statement: BankStatement) -> Event:
    """From the two balances, or from one of them and the entries."""
    booked = [each for each in statement.bookings if each.is_on_account]
    moved, days = total(each.amount for each in booked), [each.booked_on for each in booked]
    opening, closing = statement.opening, statement.closing
    if opening is None and closing:
        opening = (min(days, default=closing[0]), closing[1] - moved)
    assert opening is not None
    closing = closing or (max(days, default=opening[0]), opening[1] + moved)
    said = (statement.account, opening[0], plain(opening[1]), closing[0], plain(closing[1]))
    return Event(
        id="T" + fingerprint(*map(str, said))[:12].upper(),
        date=max((each.date for each in booked), default=closing[0]),
        kind=STATEMENT,
        reference=statement.account,
        reporter=Reporter.BOOKING,
        at=statement.at,
        record={
            "from": opening[0],
            "opening": opening[1],
            "to": closing[0],
            "closing": closing[1],
            "sequence": None if statement.sequence is None else Decimal(statement.sequence),
            "is_stated": bool(statement.opening and statement.closing),
        },
    )
