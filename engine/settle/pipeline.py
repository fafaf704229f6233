"""A run from end to end, with nothing written: lines, documents, positions, payments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING

from settle.audit import audit
from settle.context import Context, periods_holding
from settle.dates.schedule import Deadline
from settle.documents.advances import Advance, advances_in, issue_advances
from settle.documents.issue import issue_late_charges, issue_statements
from settle.documents.register import Register
from settle.documents.voucher import Voucher
from settle.guarantees import Holdings, hold_guarantees
from settle.inputs.bundle import Inputs
from settle.inputs.journal import Journal
from settle.lines.build import Lines, build_lines
from settle.payments.cashflow import Cashflow, settle_balances
from settle.positions import Balance, net_vouchers
from settle.reasons import Step
from settle.rulebook.book import Book
from settle.workspace import Workspace

if TYPE_CHECKING:
    from settle.ledger.history import History


@dataclass(frozen=True, slots=True)
class Outcome:
    """`earlier` are documents from the ledger; `new` are in the order that they are numbered."""

    context: Context
    lines: Lines
    earlier: list[Voucher]
    new: list[Voucher]
    balances: list[Balance]
    cashflow: Cashflow
    holdings: Holdings
    deadlines: list[Deadline]

    @property
    def vouchers(self) -> list[Voucher]:
        return sorted([*self.earlier, *self.new], key=lambda voucher: voucher.order)

    def netting_step(self, balance: Balance) -> Step:
        rule = self.context.book.rules.netting[balance.netting]
        cycle = f", in the cycle of {balance.key[0]}" if rule.cycle else ""
        sums = f"{balance.receivable} receivable − {balance.payable} payable"
        return rule.step(f"Netted under {rule.name}{cycle}: {sums} = {balance.net}")

    def steps(self) -> Iterator[Step]:
        """Every step behind the run's money."""
        yield from self.lines.claims.steps.values()
        for voucher in self.vouchers:
            yield from voucher.steps
        yield from map(self.netting_step, self.balances)
        for movement in self.cashflow.movements:
            yield from movement.steps
        yield from self.holdings.steps
        for deadline in self.deadlines:
            yield from deadline.steps


def settle_inputs(
    book: Book, space: Workspace, inputs: Inputs, history: "History | None" = None
) -> Outcome:
    context = Context(
        book,
        space,
        inputs,
        Journal(inputs.events, inputs.as_of),
        history.trades.view if history else inputs.trades.view,
        history.trades.periods if history else periods_holding(book, inputs.days),
    )
    space.announce("Applying the charges")
    lines = build_lines(context)

    space.announce("Issuing and netting the documents")
    register, earlier, balances, cashflow = _issue_and_pay(context, lines, history, ())
    # Only the replay knows which debt a guarantee went to. An invoice on account changes no
    # balance, so issuing again with those invoices leaves every payment where it was.
    if advances := list(advances_in(context, cashflow.guarantee_collections())):
        register, earlier, balances, cashflow = _issue_and_pay(context, lines, history, advances)
    if context.journal.is_kept:
        replayed = {balance.reference for balance in balances}
        issue_late_charges(context, register, cashflow.late_charges, replayed)
    audit(context, lines, [*register.earlier, *register.new], balances, cashflow)

    new = sorted(register.new, key=lambda voucher: voucher.order)
    new = _drafts_marked(history.issued(new) if history else new)
    periods = {
        p
        for balance in balances
        for v in balance.vouchers
        for p in (v.heading.period, v.settles_in)
    }
    deadlines = [
        deadline for period in sorted(periods) for deadline in book.schedule.deadlines_of(period)
    ]
    holdings = hold_guarantees(context, lines, balances, cashflow.delayed)
    return Outcome(context, lines, earlier, new, balances, cashflow, holdings, deadlines)


def _issue_and_pay(
    context: Context, lines: Lines, history: "History | None", advances: Sequence[Advance]
) -> tuple[Register, list[Voucher], list[Balance], Cashflow]:
    register = Register(context.book.rules, history.vouchers if history else [])
    issue_advances(context, register, lines.statements, advances)
    issue_statements(context, register, lines.statements)
    earlier = history.concerning(context, register.new) if history else []
    vouchers = sorted([*earlier, *register.new], key=lambda voucher: voucher.order)
    balances = net_vouchers(context.book, vouchers)
    return register, earlier, balances, settle_balances(context, balances)


def _drafts_marked(vouchers: list[Voucher]) -> list[Voucher]:
    numbers = count(1)
    return [
        replace(v, number=f"DRAFT-{next(numbers):06}") if v.takes_number and not v.issued else v
        for v in vouchers
    ]
