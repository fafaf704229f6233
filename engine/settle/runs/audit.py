"""The proof, made before anything is written, that no cent is made or lost on the way.

Each stage is held against a total that comes from another.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal

from settle.billing.context import Context
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.billing.documents.issue import is_resumed
from settle.billing.documents.register import Register
from settle.billing.lines.build import Lines
from settle.clearing.events.records import MONEY_IN
from settle.clearing.journal import Billed, Deed, Nominal, standing_entries
from settle.clearing.payments.accounts import Pool
from settle.clearing.payments.cashflow import Cashflow, Money
from settle.clearing.payments.filing import Filing
from settle.clearing.positions import TracedPosition
from settle.core.errors import Code, SettleError, refusal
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
    money: Money,
    filing: Filing,
) -> None:
    """`documents` are all that the run shows, and `positions` those that it shows."""
    _audit_documents(context, lines, register)
    _agree(
        "documents and positions",
        ((each.id, each.total) for each in documents if each.netting),
        ((each.id, each.total) for position in positions for each in position.documents),
    )
    _agree(
        "documents and positions",
        ((each.settlement, _owed(each)) for each in documents if each.netting),
        ((position.key, position.net) for position in positions),
    )
    rows = [(each.position.reference, each.payment) for each in cashflow.movements]
    _agree(
        "positions and payments",
        ((position.reference, position.settled) for position in positions),
        ((reference, row.amount) for reference, row in rows if row.purpose is Purpose.BALANCE),
    )
    accounts = [money.books.account(position.reference) for position in positions]
    tags = {
        entry.detail.tag: account.reference
        for account in filter(None, accounts)
        for entry in account.history
        if isinstance(entry.detail, Billed)
    }
    _agree(
        "late charges and payments",
        ((tags[each.tag], -each.total) for each in documents if each.tag in tags),
        ((debt, row.amount) for debt, row in rows if row.purpose is Purpose.LATE_CHARGES),
    )
    _audit_entries(money)
    for pool in money.books.pools.values():
        _audit_payouts(money, pool)
    _audit_files(money, filing)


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
        "lines and documents",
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
        "notifications and deferred invoices",
        (
            (heading, document.total)
            for heading, document in gathered
            if context.rulebook.at(document.heading.period, heading.document).rules.documents.get(
                heading.document
            )
        ),
        ((each.heading, each.total) for each in documents if each.tag == DEFERRED),
    )


def _audit_entries(money: Money) -> None:
    entries = money.books.new
    postings = ((entry.number, amount) for entry in entries for _, amount in entry.postings)
    _agree("debits and credits of an entry", postings, ())
    told = {
        identity: case.verdict.amount or case.event.amount or ZERO
        for identity, case in money.casebook.decided.items()
        if case.has_effect and case.event.kind in MONEY_IN and not case.event.is_lump
        if not money.books.past.case(identity)
    }
    taken = [
        each for each in standing_entries(entries) if each.deed in (Deed.RECEIPT, Deed.DEPOSIT)
    ]
    _agree(
        "events and receipts", told.items(), ((e.event, e.cash) for e in taken if e.event in told)
    )


def _audit_payouts(money: Money, pool: Pool) -> None:
    """No creditor is ordered more than its documents say, nor all of them more than has come in."""
    books = money.books
    if not any(books.is_new(order) for each in pool.accounts for order in each.of(Deed.PAYOUT)):
        return
    for account in pool.accounts:
        position = account.terms.position
        rows = [
            row
            for e in account.of(Deed.PAYOUT, Deed.WITHHOLDING, Deed.PAYOUT_RETURN)
            for row in e.payments
        ]
        own = total(row.amount for row in rows if row.purpose is Purpose.BALANCE)
        most = max(position.settled, ZERO)
        if account.of(Deed.SPLIT):
            most = max(most, total(each.total for each, _ in account.terms.awaited))
        if own > most:
            raise _unbalanced(f"{account.participant} would be paid {own}, and is owed {most}")
    released = any(books.is_new(e) for each in pool.accounts for e in each.of(Deed.SHARE))
    if (
        released
        and pool.accounts[0].terms.procedure
        and (debits := total(a.debit for a in pool.accounts))
    ):
        entries = [entry for account in pool.accounts for entry in account.history]
        came_in = -total(e.amount(Nominal.RECEIVABLE) for e in entries if e.deed is Deed.RECEIPT)
        drawn = total(max(-e.amount(Nominal.FUNDS), ZERO) for e in entries if e.deed is Deed.FUND)
        credits = total(account.credit for account in pool.accounts)
        most = pool.accounts[0].terms.rulebook.rules.money(credits * came_in / debits) + drawn
        shared = total(e.amount(Nominal.PAYABLE) for e in entries if e.deed is Deed.SHARE)
        # Each draw is rounded on its own.
        if shared > most + len(entries) * Decimal("0.01") * bool(drawn):
            raise _unbalanced(
                f"Creditors of {pool.key.day} would get {shared}, and {most} has come in for them"
            )


def _audit_files(money: Money, filing: Filing) -> None:
    orders = {
        (payment.reference, abs(payment.amount))
        for account in (money.books.accounts() if filing.files else ())
        for order in account.of(Deed.DEBIT_ORDER, Deed.PAYOUT)
        if any(money.books.is_new(each) for each in account.about(order, Deed.FILING))
        for payment in order.payments
    }
    for file in filing.files:
        for reference, amount in _instructions(file.content):
            if (reference, amount) not in orders:
                raise _unbalanced(
                    f"{file.name} has {amount} for {reference}, which is no new order"
                )
            orders.remove((reference, amount))


def _instructions(content: bytes) -> Iterator[tuple[str, Decimal]]:
    """As the bank will read them."""
    text = content.decode()
    references = re.findall(r"<EndToEndId>([^<]*)<", text)
    amounts = map(Decimal, re.findall(r"<InstdAmt[^>]*>([^<]*)<", text))
    return zip(references, amounts, strict=True)


def _owed(document: TracedDocument) -> Decimal:
    return document.total if document.owed_by == "operator" else -document.total


def _agree(what: str, left: Figures, right: Figures) -> None:
    differences: dict[Hashable, Decimal] = defaultdict(Decimal)
    for sign, side in ((1, left), (-1, right)):
        for key, amount in side:
            differences[key] += sign * amount
    for key, difference in differences.items():
        if difference:
            raise _unbalanced(f"The {what} differ by {difference} for {key}")


def _unbalanced(finding: str) -> SettleError:
    remedy = "This is a fault in settle. Report it, with the rulebook and the inputs."
    return refusal(Code.UNBALANCED, f"{finding}, so nothing is written.", remedy)
