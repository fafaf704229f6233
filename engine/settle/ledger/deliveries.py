"""What earlier attempts at a run have issued, and whether it reached a folder."""

import json
import zlib

from settle.clearing.orders.filing import OrderFile
from settle.ledger.bookmark import RunDetails
from settle.ledger.history import History
from settle.ledger.money_codec import from_json
from settle.results import BankOrder
from settle.runs.pipeline import Outcome
from settle.runs.sending import Deliveries

_OWN = "run IN (SELECT value FROM json_each(:1))"


def own_files(history: History, outcome: Outcome) -> list[OrderFile]:
    """This run's bank files, and those of a run whose folder never appeared.

    One that was never sent, or that the bank has acted on, is not handed out again.
    """
    accounts, files = outcome.clearing.books.accounts.values(), []
    awaited = {e.order.reference for a in accounts for e in (*a.debits, *a.payouts) if e.is_awaited}
    for identity, name, orders, content in history.ledger.rows(
        f"SELECT id, name, orders, content FROM bank_files WHERE {_OWN} AND content IS NOT NULL "
        "ORDER BY rowid",
        json.dumps(history.own_runs),
    ):
        records = tuple(from_json(BankOrder, each) for each in json.loads(orders))
        if all(each.reference in awaited for each in records):
            files.append(OrderFile(identity, name, zlib.decompress(content), records))
    return files


def deliveries_of(history: History) -> Deliveries:
    ledger, runs = history.ledger, json.dumps(history.own_runs)
    delivered = f"{_OWN} AND run IN (SELECT run FROM deliveries)"
    handed_out = {
        name for (name,) in ledger.rows(f"SELECT id FROM bank_files WHERE {delivered}", runs)
    }
    documents: set[str] = set()
    has_tried = "(has_folder OR run = :run)"
    query = f"SELECT body, {delivered} FROM run_details WHERE {_OWN} AND {has_tried}"
    for body, is_delivered in ledger.rows(query, runs):
        details = from_json(RunDetails, body)
        documents.update(details.documents)
        if is_delivered:
            handed_out.update(details.orders, details.documents)
    return Deliveries(frozenset(documents), frozenset(handed_out))
