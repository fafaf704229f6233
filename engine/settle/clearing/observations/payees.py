"""What it means that a bank has verified a payee's name. It moves no money."""

from settle.bank.records import PayeeResult
from settle.clearing.observations.lumps import OrderIndex
from settle.clearing.observations.records import EventResult, unmatched
from settle.core.messages import Listed, say
from settle.inputs.events import Event
from settle.results import EventStatus

_NAMED = 20


def payee_result(event: Event, index: OrderIndex) -> EventResult:
    result = PayeeResult(str(event.record["result"]))
    orders = index.quoted(event) if event.reference else index.in_file(event.file)
    payees = sorted({order.participant for order in orders})
    names = payees[:_NAMED]
    if others := len(payees) - len(names):
        names.append(say("{count} others", count=others))
    detail = _in_words(result, Listed(names or [event.reference or event.file]))
    if note := event.record["note"]:
        detail = say("{detail} (the bank adds: {note})", detail=detail, note=note)
    if not orders:
        unknown = say("{detail}, but no such order is known", detail=detail)
        return unmatched(unknown, say("Give the report with the ledger that made the order."))
    remedy = say(
        "Confirm the name and the account before you release the payment. If either is wrong, "
        "correct the participants file and record not_sent."
    )
    return EventResult(
        EventStatus.APPLIED,
        detail,
        "" if result is PayeeResult.MATCH else remedy,
        participant=payees[0] if len(payees) == 1 else "",
        positions=tuple(dict.fromkeys(order.position for order in orders)),
    )


def _in_words(result: PayeeResult, who: Listed) -> str:
    match result:
        case PayeeResult.MATCH:
            return say("the name matches the account of {who}", who=who)
        case PayeeResult.CLOSE_MATCH:
            return say("the name only nearly matches the account of {who}", who=who)
        case PayeeResult.NO_MATCH:
            return say("the name does not match the account of {who}", who=who)
        case PayeeResult.NOT_POSSIBLE:
            return say("the bank could not verify the name of {who}", who=who)
        case PayeeResult.SOME_DIFFER:
            return say("the bank could not match every name among {who}", who=who)
        case PayeeResult.NOT_COMPLETED:
            return say("the bank has not finished verifying the names of {who}", who=who)
