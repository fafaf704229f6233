"""Reading off the postings what the operator holds, owes and is owed on a day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from settle.clearing.events.cashbook import balances_of
from settle.clearing.events.records import STATEMENT, Case
from settle.clearing.journal import Agreed, Deed, Drawn, Entry, Nominal
from settle.core.errors import suggest
from settle.core.money import ZERO, total
from settle.core.steps import counted
from settle.ledger.bookmark import Bookmark, Task
from settle.ledger.money_codec import from_json
from settle.ledger.records import BankStanding, FundStanding, JournalLine, OpenItem, Status
from settle.ledger.store import Ledger
from settle.particulars import Particulars
from settle.results import PaymentStatus

_OWN = "(:book = '' OR e.book = :book)"
_POSTINGS = f"FROM postings p CROSS JOIN entries e ON e.number = p.entry WHERE {_OWN}"
_OPEN = frozenset(Nominal) - {
    *(Nominal.BANK, Nominal.IN_TRANSIT, Nominal.SUSPENSE, Nominal.SET_OFF, Nominal.OPENING_BALANCE),
    *(Nominal.SALES, Nominal.PURCHASES, Nominal.VAT, Nominal.COMPENSATION, Nominal.BANK_CHARGES),
    *(Nominal.DEFAULTS_COVERED, Nominal.FUNDS),
}
# These belong to a participant, and to none of its positions.
_UNNETTED = (Nominal.INVOICED, Nominal.CARRIED)


def status_of(ledger: Ledger, as_of: date) -> Status:
    bookmarks = _bookmarks(ledger)
    reached = ledger.value(f"SELECT max(as_of) FROM runs e WHERE {_OWN}")
    reached = reached and date.fromisoformat(reached)
    balances: dict[tuple[str, str, Nominal], Decimal] = defaultdict(Decimal)
    sums: dict[Nominal, Decimal] = defaultdict(Decimal)
    for participant, position, account, amount in ledger.rows(
        f"SELECT participant, position, account, amount {_POSTINGS} AND day <= :1", str(as_of)
    ):
        nominal = Nominal(account)
        sums[nominal] += Decimal(amount)
        if nominal in _OPEN:
            # To the participant it is all one, whether or not its credit is released yet.
            nominal = Nominal.PAYABLE if nominal is Nominal.RELEASED else nominal
            balances[participant, "" if nominal in _UNNETTED else position, nominal] += Decimal(
                amount
            )
    known_to = min(as_of, reached or date.min)
    items = [
        _item(ledger, *key, amount, known_to) for key, amount in sorted(balances.items()) if amount
    ]
    tasks = (
        [task for each in bookmarks for task in each.tasks] if as_of >= (reached or as_of) else []
    )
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
    _bookmarks(ledger)
    for number, day, book, account, participant, text, position, deed, *more in ledger.rows(
        "SELECT number, day, book, account, participant, amount, position, deed, note, "
        f"body ->> 'text', event, about {_POSTINGS} AND day BETWEEN :1 AND :2 ORDER BY p.rowid",
        *(str(first), str(last)),
    ):
        amount, (note, words, event, about) = Decimal(text), more
        yield JournalLine(
            entry=number,
            date=date.fromisoformat(day),
            book=book,
            account=Nominal(account),
            participant=participant,
            debit=amount if amount > 0 else None,
            credit=-amount if amount < 0 else None,
            reference=note if deed == Deed.DOCUMENT else position,
            kind=Deed(deed),
            text=words,
            event=(event or "").removeprefix("booking ").partition(" ")[0].replace("opening", ""),
            reverses=about if deed == Deed.REVERSAL else None,
        )


def _bookmarks(ledger: Ledger) -> list[Bookmark]:
    stored = {
        book: from_json(Bookmark, body) for book, body in ledger.rows("SELECT * FROM bookmarks")
    }
    books = {book for (book,) in ledger.rows("SELECT DISTINCT book FROM runs")}
    if ledger.book and ledger.book not in books:
        raise ledger.refusal(f"The ledger has no book {ledger.book}.", suggest(ledger.book, books))
    asked = [ledger.book] if ledger.book else sorted(books)
    for book in (book for book in asked if book not in stored):
        message = f"The book {book} is still as format 1 left it, without its payments."
        raise ledger.refusal(
            message, "Run its rulebook once on this ledger, or name another --book."
        )
    if len({stored[book].currency for book in asked}) != 1:
        message = "The ledger's books are in different currencies."
        raise ledger.refusal(message, f"Name one with --book: {', '.join(asked)}.")
    return [stored[book] for book in asked]


def _item(
    ledger: Ledger,
    participant: str,
    position: str,
    nominal: Nominal,
    amount: Decimal,
    known_to: date,
) -> OpenItem:
    body = ledger.value(
        "SELECT body FROM entries WHERE deed = 'fixing' AND position = :1", position
    )
    fixing = from_json(Entry, body) if body else None
    due = None
    if fixing and isinstance(agreed := fixing.detail, Agreed):
        due = {Nominal.RECEIVABLE: agreed.due, Nominal.PAYABLE: agreed.payout}.get(nominal)
    is_late = nominal is Nominal.RETURNED or (due is not None and due <= known_to)
    return OpenItem(
        participant=participant,
        reference=position,
        account=nominal,
        amount=-amount,
        due=due,
        status=PaymentStatus.LATE if is_late else PaymentStatus.DUE,
        subject=fixing.text.partition(", ")[2] if fixing else "",
    )


def _standing(ledger: Ledger, deed: Deed, condition: str, *values: object) -> list[Entry]:
    rows = ledger.rows(
        f"SELECT body FROM entries e WHERE deed = '{deed}' AND {_OWN} AND {condition} "
        "AND NOT EXISTS (SELECT 1 FROM entries r "
        "WHERE r.deed = 'reversal' AND r.about = e.number AND r.day <= :1)",
        *values,
    )
    return [from_json(Entry, body) for (body,) in rows]


def _funds(ledger: Ledger, bookmarks: list[Bookmark], as_of: date) -> Iterator[FundStanding]:
    entries = _standing(ledger, Deed.FUND, "day <= :1", str(as_of))
    caps = {fund.name: fund.cap for bookmark in bookmarks for fund in bookmark.funds}
    for name in dict.fromkeys([*caps, *(entry.note for entry in entries)]):
        own = [entry for entry in entries if entry.note == name]
        of_year = [
            e.detail.movement
            for e in own
            if isinstance(e.detail, Drawn) and e.detail.year == as_of.year
        ]
        cap = caps.get(name)
        yield FundStanding(
            fund=name,
            drawn=ZERO - total(entry.amount(Nominal.FUNDS) for entry in own),
            cap_left=None if cap is None else cap - total(each.amount for each in of_year),
        )


def _bank(ledger: Ledger, sums: dict[Nominal, Decimal], as_of: date) -> BankStanding:
    rows = ledger.rows(f"SELECT body FROM events e WHERE role = :1 AND {_OWN}", STATEMENT)
    latest = {}
    for event in sorted((from_json(Case, body).event for (body,) in rows), key=balances_of):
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
    )


def _files_to_send(ledger: Ledger, as_of: date) -> Iterator[Task]:
    filings = _standing(ledger, Deed.FILING, "day >= :1", str(as_of))
    for (day, file), count in Counter((entry.day, entry.note) for entry in filings).items():
        if name := ledger.value("SELECT name FROM bank_files WHERE id = :1", file):
            text = f"See that the bank has {name}, with {counted(count, 'payment')} for {day}"
            # A debit must be there the day before.
            yield Task(
                date=max(day - timedelta(file.startswith("DD")), as_of), reference=file, task=text
            )
