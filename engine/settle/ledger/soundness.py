"""Whether a ledger is whole: its file, its numbering and its books."""

import hashlib
import json
import zlib
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from operator import itemgetter

from settle.core.messages import Amount, say
from settle.core.money import total
from settle.ledger.schema import STEPS
from settle.ledger.store import Ledger


def faults_of_file(ledger: Ledger) -> Iterator[str]:
    if damage := ledger.damage(thoroughly=True):
        yield damage
        return
    made = {name for (name,) in ledger.rows("SELECT name FROM sqlite_master")}
    for statement in (each for step in STEPS[: ledger.format] for each in step):
        is_guard, name = statement.startswith("CREATE TRIGGER"), statement.split()[2]
        if is_guard and name not in made:
            yield say("Its guard {name} has been removed, so it may have been edited.", name=name)
    for digest, packed in ledger.rows("SELECT * FROM kept_files") if ledger.format >= 3 else ():
        if hashlib.sha256(zlib.decompress(packed)).hexdigest() != digest:
            yield say("The copy of a rulebook or of the participants is not as it was kept.")


def faults_of_numbering(ledger: Ledger) -> Iterator[str]:
    """Within each series and year, numbers run from 1 with none left out or used twice."""
    query = "SELECT year, sequence, body ->> '$.number' FROM documents WHERE year IS NOT NULL"
    if ledger.format >= 3:
        query = "SELECT stem, sequence, number FROM issues WHERE rejection = ''"
    for _, rows in groupby(ledger.rows(f"{query} ORDER BY 1, 2"), itemgetter(0)):
        for expected, (_, sequence, number) in enumerate(rows, 1):
            if sequence != expected:
                yield say("The number {number} does not follow the one before it.", number=number)
                break


def faults_of_books(ledger: Ledger) -> Iterator[str]:
    if ledger.format < 2:
        return
    entries: dict[int, Decimal] = defaultdict(Decimal)
    accounts: dict[str, Decimal] = defaultdict(Decimal)
    for entry, account, amount in ledger.rows("SELECT entry, account, amount FROM postings"):
        entries[entry] += Decimal(amount)
        accounts[account] += Decimal(amount)
    for entry in (number for number, difference in entries.items() if difference):
        yield say("Entry {number} does not balance.", number=str(entry))
    numbers = {number for (number,) in ledger.rows("SELECT number FROM entries")}
    if len(numbers) != max(numbers, default=0) or entries.keys() - numbers:
        yield say("Entries are missing.")
    if accounts["set_off"]:
        yield say("Its set-offs leave {amount} over.", amount=Amount(accounts["set_off"]))
    yield from _unposted_documents(ledger)


def _unposted_documents(ledger: Ledger) -> Iterator[str]:
    posted: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for book, document, amount in ledger.rows(
        "SELECT book, note, amount FROM postings p JOIN entries e ON e.number = p.entry "
        "WHERE deed = 'document' AND account = 'invoiced'"
    ):
        posted[book, document] += Decimal(amount)
    # A book that format 1 left has no entries until it is run.
    for book, name, body in ledger.rows(
        "SELECT book, id, body FROM documents WHERE book IN (SELECT book FROM bookmarks)"
    ):
        document = json.loads(body)
        stated = total(Decimal(taxable) + Decimal(vat) for *_, taxable, vat in document["vat"])
        stated -= Decimal(document.get("paid_elsewhere", 0))
        sign = 1 if document["owed_by"] == "participant" else -1
        if document["netting"] and posted[book, name] != sign * stated:
            yield say("The document {name} is not posted at its total.", name=name)
