"""What a run hands out: each file or transfer to send, to whom, and from which day."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from settle.bank.calendar import last_day_to_present
from settle.billing.documents.document import TracedDocument
from settle.billing.layouts.typesetting import Typesetter
from settle.clearing.orders.filing import OrderFile
from settle.clearing.settlements import owed_to_participant
from settle.core.money import total
from settle.results import Dispatch, DispatchKind
from settle.runs.pipeline import Outcome

BANK = "bank"


@dataclass(frozen=True, slots=True)
class Deliveries:
    """The ids of the `documents` that earlier attempts at a run issued.

    They `handed_out` those documents, orders and bank files that reached a folder.
    """

    documents: frozenset[str] = frozenset()
    handed_out: frozenset[str] = frozenset()


def dispatches(
    outcome: Outcome,
    files: Mapping[str, Iterable[str]],
    bank_files: Sequence[OrderFile],
    before: Deliveries,
) -> list[Dispatch]:
    """Of a run that a ledger keeps. `files` are the paths of each document that has any."""
    today = outcome.clearing.books.givens.today
    waiting = before.documents - before.handed_out
    stranded = [each for each in outcome.earlier if each.id in waiting]
    issued = {each.id: each for each in (*stranded, *outcome.reissued, *outcome.new) if each.issued}
    found = [_bank_file(each, today) for each in bank_files if each.id not in before.handed_out]
    found += (
        Dispatch(
            send_from=order.date,
            send_by=order.date,
            to=BANK,
            kind=DispatchKind.KEYED_TRANSFER,
            participant=order.participant,
            amount=order.amount,
            reference=order.reference,
        )
        for order in outcome.filing.keyed_in
        if order.reference not in before.handed_out
    )
    found += _documents(outcome, list(issued.values()), files)
    return sorted(found, key=lambda each: (each.send_from, each.to != BANK))


def _bank_file(file: OrderFile, today: date | None) -> Dispatch:
    first = file.orders[0]
    is_debit = first.amount < 0
    last_day = last_day_to_present(first.date) if is_debit else first.date
    return Dispatch(
        send_from=min(today or last_day, last_day),
        send_by=last_day,
        to=BANK,
        kind=DispatchKind.DIRECT_DEBITS if is_debit else DispatchKind.TRANSFERS,
        amount=total(order.amount for order in file.orders),
        reference=file.id,
        file=first.file,
    )


def _documents(
    outcome: Outcome, documents: Sequence[TracedDocument], files: Mapping[str, Iterable[str]]
) -> Iterator[Dispatch]:
    typesetter = Typesetter(outcome.context, outcome.lines, documents, ())
    due_again = {each.document.id: each.due for each in outcome.rejections if each.document}
    for document in documents:
        participant = document.heading.participant
        hubs = {template.folder: template.sent_to for template in typesetter.sent(document)}
        for path in files.get(document.id) or [""]:
            hub = hubs.get(path.partition("/")[0])
            # Its participant had it the first time.
            if document.id in due_again and path and not hub:
                continue
            yield Dispatch(
                send_from=document.registered_on if hub else document.date,
                send_by=due_again.get(document.id),
                to=hub or participant,
                kind=DispatchKind(document.kind),
                participant=participant,
                amount=owed_to_participant(document),
                reference=document.number or document.id,
                file=path,
            )
