"""Reading off the postings what the operator holds, owes and is owed on a day."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from settle.clearing.commitments import Draw, Notice
from settle.clearing.journal import OPEN_ACCOUNTS, PRESUMED, EntryKind, Nominal
from settle.clearing.observations.records import STATEMENT, Observation
from settle.clearing.observations.statements import balances_of
from settle.core.errors import suggest
from settle.core.messages import say, say_counted
from settle.core.money import ZERO, total
from settle.ledger.bookmark import Bookmark, Task
from settle.ledger.entries import text_of
from settle.ledger.money_codec import from_json
from settle.ledger.records import BankStanding, FundStanding, JournalLine, OpenItem, Status
from settle.ledger.store import Ledger
from settle.particulars import Particulars
from settle.results import BankOrder, PaymentStatus

_OWN = "(:book = '' OR e.book = :book)"
_POSTINGS = f"FROM postings p CROSS JOIN entries e ON e.number = p.entry WHERE {_OWN}"
# An entry that corrects another counts from the day of that one.
_VALUE_DAY = """CASE WHEN deed IN ('reversal', 'correction') AND about IS NOT NULL
    THEN (SELECT day FROM entries o WHERE o.number = e.about) ELSE day END"""
# These belong to a participant, and to none of its positions.
_UNNETTED = (Nominal.INVOICED, Nominal.CARRIED)


def status_of(ledger: Ledger, as_of: date, tasks: Sequence[Task]) -> Status:
    bookmarks = list(bookmarks_of(ledger).values())
    reached = ledger.value(f"SELECT max(as_of) FROM runs e WHERE {_OWN}")
    reached = reached and date.fromisoformat(reached)
    balances: dict[tuple[str, str, Nominal], Decimal] = defaultdict(Decimal)
    sums: dict[Nominal, Decimal] = defaultdict(Decimal)
    query = f"SELECT participant, position, account, amount {_POSTINGS} AND {_VALUE_DAY} <= :1"
    for participant, position, account, amount in ledger.rows(query, str(as_of)):
        nominal = Nominal(account)
        sums[nominal] += Decimal(amount)
        if nominal in OPEN_ACCOUNTS:
            # To the participant it is all one, whether or not its credit is released yet.
            nominal = Nominal.PAYABLE if nominal is Nominal.RELEASED else nominal
            position = "" if nominal in _UNNETTED else position
            balances[participant, position, nominal] += Decimal(amount)
    known_to = min(as_of, reached or date.min)
    items = [
        _item(ledger, *key, amount, known_to) for key, amount in sorted(balances.items()) if amount
    ]
    tasks = sorted([*tasks, *_files_to_send(ledger, as_of)], key=lambda t: (t.date, t.participant))
    return Status(
        as_of=as_of,
        reached=reached,
        currency=bookmarks[0].currency,
        bank=_bank(ledger, sums, as_of),
        open_items=tuple(items),
        funds=tuple(_funds(ledger, bookmarks, as_of)),
        today=tuple(task for task in tasks if task.date <= as_of),
        this_week=tuple(task for task in tasks if as_of < task.date < as_of + timedelta(7)),
        particulars=Particulars(
            names={key: name for each in bookmarks for key, name in each.names.items()},
            labels={rule: label for each in bookmarks for rule, label in each.labels.items()},
        ),
    )


def journal_of(ledger: Ledger, first: date, last: date) -> Iterator[JournalLine]:
    bookmarks_of(ledger)
    for number, day, book, account, participant, text, position, deed, *more in ledger.rows(
        "SELECT number, day, book, account, participant, amount, position, deed, note, "
        f"body, event, about {_POSTINGS} AND day BETWEEN :1 AND :2 ORDER BY p.rowid",
        *(str(first), str(last)),
    ):
        amount, (note, body, event, about) = Decimal(text), more
        yield JournalLine(
            entry=number,
            date=date.fromisoformat(day),
            book=book,
            account=Nominal(account),
            participant=participant,
            debit=amount if amount > 0 else None,
            credit=-amount if amount < 0 else None,
            reference=note if deed == EntryKind.DOCUMENT else position,
            kind=EntryKind(deed),
            text=text_of(body),
            event=(event or "").removeprefix("booking ").partition(" ")[0].replace("opening", ""),
            reverses=about if deed == EntryKind.REVERSAL else None,
        )


def bookmarks_of(ledger: Ledger) -> dict[str, Bookmark]:
    """Of the book that is named, or else of all."""
    stored = {
        book: from_json(Bookmark, body) for book, body in ledger.rows("SELECT * FROM bookmarks")
    }
    books = {book for (book,) in ledger.rows("SELECT DISTINCT book FROM runs")}
    if ledger.book and ledger.book not in books:
        raise ledger.refusal(
            say("The ledger has no book {book}.", book=ledger.book), suggest(ledger.book, books)
        )
    asked = [ledger.book] if ledger.book else sorted(books)
    for book in (book for book in asked if book not in stored):
        message = say(
            "The book {book} is still as format 1 left it, without its payments.", book=book
        )
        raise ledger.refusal(
            message, say("Run its rulebook once on this ledger, or name another --book.")
        )
    if len({stored[book].currency for book in asked}) != 1:
        message = say("The ledger's books are in different currencies.")
        raise ledger.refusal(message, say("Name one with --book: {books}.", books=", ".join(asked)))
    return {book: stored[book] for book in asked}


def _item(
    ledger: Ledger,
    participant: str,
    position: str,
    nominal: Nominal,
    amount: Decimal,
    known_to: date,
) -> OpenItem:
    body = ledger.value("SELECT body FROM notices WHERE reference = :1", position)
    notice, due = from_json(Notice, body) if body else None, None
    if notice and nominal in (Nominal.RECEIVABLE, Nominal.PAYABLE):
        due = _due(notice, amount)
    is_late = nominal is Nominal.RETURNED or (due is not None and due <= known_to)
    return OpenItem(
        participant=participant,
        reference=position,
        account=nominal,
        amount=-amount,
        due=due,
        status=PaymentStatus.LATE if is_late else PaymentStatus.DUE,
        subject=notice.subject if notice else "",
    )


def _due(notice: Notice, unpaid: Decimal) -> date:
    """The day of the earliest obligation that is not met. A debt is above zero."""
    due, left = notice.due if unpaid > 0 else notice.payout, abs(unpaid)
    for obligation in reversed(notice.obligations):
        if left > 0 and obligation.amount * unpaid < 0:
            due, left = obligation.due, left - abs(obligation.amount)
    return due


def _funds(ledger: Ledger, bookmarks: list[Bookmark], as_of: date) -> Iterator[FundStanding]:
    kept = (
        from_json(Draw, body) for (body,) in ledger.rows(f"SELECT body FROM draws e WHERE {_OWN}")
    )
    draws = [each for each in kept if each.day <= as_of]
    caps = {fund.name: fund.cap for bookmark in bookmarks for fund in bookmark.funds}
    for name in dict.fromkeys([*caps, *(each.fund for each in draws)]):
        own, cap = [each for each in draws if each.fund == name], caps.get(name)
        used = total(each.of_cap for each in own if each.year == as_of.year)
        yield FundStanding(
            fund=name,
            drawn=total(each.amount for each in own),
            cap_left=None if cap is None else cap - used,
        )


def _bank(ledger: Ledger, sums: dict[Nominal, Decimal], as_of: date) -> BankStanding:
    rows = ledger.rows(f"SELECT body FROM observations e WHERE role = :1 AND {_OWN}", STATEMENT)
    latest = {}
    for event in sorted((from_json(Observation, body).event for (body,) in rows), key=balances_of):
        if balances_of(event).last <= as_of:
            latest[event.reference] = balances_of(event)
    stated = stated_on = difference = None
    if latest:
        stated = total(span.closing for span in latest.values())
        stated_on = max(span.last for span in latest.values())
        query = f"SELECT amount {_POSTINGS} AND account = 'bank' AND day <= :1"
        difference = (
            total(Decimal(amount) for (amount,) in ledger.rows(query, str(stated_on))) - stated
        )
    return BankStanding(
        implied=sums[Nominal.BANK] + sums[Nominal.IN_TRANSIT],
        booked=sums[Nominal.BANK],
        in_transit=sums[Nominal.IN_TRANSIT],
        unmatched=ZERO - sums[Nominal.SUSPENSE],
        stated=stated,
        stated_on=stated_on,
        difference=difference,
        presumed=_presumed(ledger, as_of),
    )


def _presumed(ledger: Ledger, as_of: date) -> Decimal:
    presumed = f"SELECT number FROM entries WHERE deed = 'receipt' AND note = '{PRESUMED}'"
    rows = ledger.rows(
        f"SELECT amount {_POSTINGS} AND account = 'in_transit' AND {_VALUE_DAY} <= :1 "
        f"AND (number IN ({presumed}) OR about IN ({presumed}))",
        str(as_of),
    )
    return total(Decimal(amount) for (amount,) in rows)


def _files_to_send(ledger: Ledger, as_of: date) -> Iterator[Task]:
    """Those that are handed out and whose day is not over, but for any that were replaced."""
    rows = ledger.rows(
        "SELECT id, name, orders FROM bank_files e WHERE name IS NOT NULL "
        f"AND {_OWN} AND substr(id, 4, 8) >= :1 AND NOT EXISTS (SELECT 1 FROM observations o "
        "WHERE o.book = e.book AND o.day >= :2 AND o.body ->> '$.event.file' = e.id "
        "AND o.body ->> '$.event.kind' = 'not_sent')",
        *(f"{as_of:%Y%m%d}", str(as_of - timedelta(31))),
    )
    for file, name, listed in rows:
        orders = json.loads(listed)
        day = from_json(BankOrder, orders[0]).date
        text = say_counted(
            "See that the bank has {name}, with {count} payment for {day}",
            "See that the bank has {name}, with {count} payments for {day}",
            count=len(orders),
            name=name,
            day=day,
        )
        # A debit must be there the day before.
        by = day - timedelta(1) if file.startswith("DD") else day
        yield Task(date=max(by, as_of), reference=file, task=text)
