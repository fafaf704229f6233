"""The proof, made before anything is written, that no cent is made or lost on the way.

Each stage is held against a total that comes from another.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from settle.billing.context import Context
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.billing.documents.issue import is_resumed
from settle.billing.documents.register import Register
from settle.billing.lines.build import Lines
from settle.clearing.cashflow import Cashflow
from settle.clearing.clear import Clearing
from settle.clearing.entitlements.accounts import OrderState, SubAccount
from settle.clearing.journal import EntryKind, Nominal
from settle.clearing.observations.records import MONEY_IN
from settle.clearing.orders.filing import Filing
from settle.clearing.positions import TracedPosition
from settle.clearing.settlements import owed_to_participant
from settle.core.errors import Code, SettleError, refusal
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.core.sql import identifier
from settle.results import Purpose

Figures = Iterable[tuple[Hashable, Decimal]]


def audit(
    context: Context,
    lines: Lines,
    register: Register,
    documents: Sequence[TracedDocument],
    positions: Sequence[TracedPosition],
    cashflow: Cashflow,
    clearing: Clearing,
    filing: Filing,
) -> None:
    """`documents` are all that the run shows, and `positions` those that it shows."""
    _audit_documents(context, lines, register)
    _agree(
        say("documents and positions"),
        ((each.id, each.total) for each in documents if each.netting),
        ((each.id, each.total) for position in positions for each in position.documents),
    )
    _agree(
        say("documents and positions"),
        ((each.settlement, owed_to_participant(each)) for each in documents if each.netting),
        ((position.key, position.net) for position in positions),
    )
    rows = [(each.position.reference, each.payment) for each in cashflow.movements]
    _agree(
        say("positions and payments"),
        ((position.reference, position.settled) for position in positions),
        ((reference, row.amount) for reference, row in rows if row.purpose is Purpose.BALANCE),
    )
    accounts = clearing.books.accounts
    recorded = {p.reference for p in positions if not accounts[p.reference].is_presumed}
    _agree(
        say("late charges and payments"),
        ((d.late_charge_on, -d.total) for d in documents if d.late_charge_on in recorded),
        ((debt, row.amount) for debt, row in rows if row.purpose is Purpose.LATE_CHARGES),
    )
    _audit_entries(clearing)
    for own in clearing.books.of_settlement.values():
        _audit_payouts(own, clearing.books.givens.reached is None)
    _audit_files(clearing, filing)


def _audit_documents(context: Context, lines: Lines, register: Register) -> None:
    documents = [*register.earlier, *register.new]
    final = {
        (each.heading.period.label, *each.heading[1:])
        for each in register.earlier
        if each.netting and not each.on_account and is_resumed(context, each.heading)
    }
    participant = identifier(context.rulebook.rules.trades.participant)
    stored = context.space.rows(
        f"SELECT period, charge, {participant}, sum(amount) FROM {lines.source} "
        f"GROUP BY period, charge, {participant}, statement, vat_code, vat_rate"
    )
    eras = {
        each.heading.period.label: context.rulebook.at(each.heading.period)
        for each in lines.statements
    }
    listed = {statement.heading for statement in lines.statements}
    _agree(
        say("lines and documents"),
        (
            (tuple(key), eras.get(key[0], context.rulebook).rules.money(amount))
            for *key, amount in stored
            if tuple(key) not in final
        ),
        (
            (key, each.taxable)
            for each in documents
            if each.netting and each.heading in listed
            if (key := (each.heading.period.label, *each.heading[1:])) not in final
        ),
    )
    gathered = [(d.heading._replace(period=d.gathered_in), d) for d in documents if d.gathered_in]
    _agree(
        say("notifications and deferred invoices"),
        (
            (heading, document.total)
            for heading, document in gathered
            if context.rulebook.at(document.heading.period, heading.document).rules.documents.get(
                heading.document
            )
        ),
        ((each.heading, each.total) for each in documents if each.tag == DEFERRED),
    )


def _audit_entries(clearing: Clearing) -> None:
    entries = clearing.entries
    postings = ((index, amount) for index, e in enumerate(entries) for _, amount in e.postings)
    _agree(say("debits and credits of an entry"), postings, ())
    told = [
        (movement.event.id, movement.event.amount or effect.result.amount or ZERO)
        for movement, effect in clearing.folded.fold.effects
        if movement.event.kind in MONEY_IN and effect.result.has_effect
    ]
    taken = (
        (entry.event, amount)
        for entry in entries
        if entry.event and entry.kind in (EntryKind.RECEIPT, EntryKind.DEPOSIT)
        for nominal, amount in entry.postings
        if nominal in (Nominal.IN_TRANSIT, Nominal.SUSPENSE)
    )
    _agree(say("events and receipts"), told, taken)


def _audit_payouts(accounts: Sequence[SubAccount], is_replayed: bool) -> None:
    """No creditor is ordered more than it is owed, nor all of them more than has come in."""
    ordered = [
        account
        for account in accounts
        if any(
            e.state is OrderState.PLANNED and e.order.purpose == "balance" for e in account.payouts
        )
    ]
    for account in ordered:
        own = (e for e in account.payouts if e.is_awaited and e.order.purpose is Purpose.BALANCE)
        if (paid := total(each.order.amount for each in own)) > account.credit:
            raise _unbalanced(
                say(
                    "{who} would be paid {paid}, and is owed {owed}",
                    who=account.participant,
                    paid=paid,
                    owed=account.credit,
                )
            )
    debits, terms = total(each.debit for each in accounts), accounts[0].terms
    if not (ordered and debits and terms.procedure) or any(e.is_presumed for e in accounts):
        return
    came_in = total(each.principal_paid + each.covered for each in accounts)
    if is_replayed:
        came_in += total(
            e.amount for each in accounts for e in each.collected if e.until < date.max
        )
    most = terms.rulebook.rules.money(total(each.credit for each in accounts) * came_in / debits)
    shared = total(each.shares.total for each in accounts)
    paid_before = total(min(each.paid_out[Purpose.BALANCE], each.credit) for each in accounts)
    new = (e for each in ordered for e in each.payouts if e.state is OrderState.PLANNED)
    paid_before -= total(e.order.amount for e in new if e.order.purpose is Purpose.BALANCE)
    if shared > max(most, paid_before):
        day = accounts[0].settlement.key.day
        raise _unbalanced(
            say(
                "Creditors of {day} would get {shared}, and {most} has come in for them",
                day=day,
                shared=shared,
                most=most,
            )
        )


def _audit_files(clearing: Clearing, filing: Filing) -> None:
    filed = {order.reference for order in clearing.recalled.orders if order.files}
    orders = {
        (each.order.reference, abs(each.order.amount))
        for account in (clearing.books.accounts.values() if filing.files else ())
        for each in (*account.debits, *account.payouts)
        if each.order.reference not in filed
    }
    for file in filing.files:
        for reference, amount in _instructions(file.content):
            if (reference, amount) not in orders:
                raise _unbalanced(
                    say(
                        "{file} has {amount} for {reference}, which is no new order",
                        file=file.name,
                        amount=amount,
                        reference=reference,
                    )
                )
            orders.remove((reference, amount))


def _instructions(content: bytes) -> Iterator[tuple[str, Decimal]]:
    """As the bank will read them."""
    text = content.decode()
    references = re.findall(r"<EndToEndId>([^<]*)<", text)
    amounts = map(Decimal, re.findall(r"<InstdAmt[^>]*>([^<]*)<", text))
    return zip(references, amounts, strict=True)


def _agree(what: str, left: Figures, right: Figures) -> None:
    differences: dict[Hashable, Decimal] = defaultdict(Decimal)
    for sign, side in ((1, left), (-1, right)):
        for key, amount in side:
            differences[key] += sign * amount
    for key, difference in differences.items():
        if difference:
            raise _unbalanced(
                say(
                    "The {what} differ by {difference} for {key}",
                    what=what,
                    difference=difference,
                    key=str(key),
                )
            )


def _unbalanced(finding: str) -> SettleError:
    remedy = say("This is a fault in settle. Report it, with the rulebook and the inputs.")
    return refusal(
        Code.UNBALANCED, say("{finding}, so nothing is written.", finding=finding), remedy
    )
