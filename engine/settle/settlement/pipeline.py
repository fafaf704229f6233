"""A run from end to end, with nothing written: lines, documents, positions, payments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING

from settle.core.steps import Step
from settle.core.workspace import Workspace
from settle.rulebook.book import Book
from settle.rulebook.dates.schedule import TracedDeadline
from settle.settlement.audit import audit
from settle.settlement.bundle import Inputs
from settle.settlement.context import Context, periods_holding
from settle.settlement.documents.advances import Advance, advances_in, issue_advances
from settle.settlement.documents.document import TracedDocument
from settle.settlement.documents.issue import issue_statements
from settle.settlement.documents.late_charges import issue_late_charges
from settle.settlement.documents.register import Register
from settle.settlement.events.log import EventLog
from settle.settlement.guarantees import Holdings, hold_guarantees
from settle.settlement.lines.build import Lines, build_lines
from settle.settlement.payments.cashflow import Cashflow, settle_positions
from settle.settlement.positions import TracedPosition, net_documents

if TYPE_CHECKING:
    from settle.ledger.history import History


@dataclass(frozen=True, slots=True)
class Outcome:
    """`earlier` are documents from the ledger; `new` are in the order that they are numbered."""

    context: Context
    lines: Lines
    earlier: list[TracedDocument]
    new: list[TracedDocument]
    positions: list[TracedPosition]
    cashflow: Cashflow
    holdings: Holdings
    deadlines: list[TracedDeadline]

    @property
    def documents(self) -> list[TracedDocument]:
        return sorted([*self.earlier, *self.new], key=lambda document: document.order)

    def netting_step(self, position: TracedPosition) -> Step:
        rule = self.context.book.rules.netting[position.netting]
        cycle = f", in the cycle of {position.key[0]}" if rule.cycle else ""
        sums = f"{position.receivable} receivable − {position.payable} payable"
        return rule.step(f"Netted under {rule.name}{cycle}: {sums} = {position.net}")

    def steps(self) -> Iterator[Step]:
        """Every step behind the run's money."""
        yield from self.lines.claims.steps.values()
        for document in self.documents:
            yield from document.steps
        yield from map(self.netting_step, self.positions)
        for movement in self.cashflow.movements:
            yield from movement.steps
        yield from self.holdings.steps
        for deadline in self.deadlines:
            yield from deadline.steps


def context_for(
    book: Book, space: Workspace, inputs: Inputs, history: "History | None" = None
) -> Context:
    return Context(
        book,
        space,
        inputs,
        EventLog(inputs.events, inputs.as_of),
        history.trades.view if history else inputs.trades.view,
        history.trades.periods if history else periods_holding(book, inputs.days),
    )


def settle_inputs(
    book: Book, space: Workspace, inputs: Inputs, history: "History | None" = None
) -> Outcome:
    context = context_for(book, space, inputs, history)
    space.announce("Applying the charges")
    return settle_lines(context, build_lines(context), history)


def settle_lines(context: Context, lines: Lines, history: "History | None" = None) -> Outcome:
    book, space = context.book, context.space
    space.announce("Issuing and netting the documents")
    register, earlier, positions, cashflow = _issue_and_pay(context, lines, history, ())
    # Only the replay knows which debt a guarantee went to. An invoice on account changes no
    # position, so issuing again with those invoices leaves every payment where it was.
    if advances := list(advances_in(context, cashflow.guarantee_collections())):
        register, earlier, positions, cashflow = _issue_and_pay(context, lines, history, advances)
    if context.events.is_kept:
        replayed = {position.reference for position in positions}
        issue_late_charges(context, register, cashflow.late_charges, replayed)
    audit(context, lines, [*register.earlier, *register.new], positions, cashflow)

    new = sorted(register.new, key=lambda document: document.order)
    new = _drafts_marked(history.issued(new) if history else new)
    periods = {
        p
        for position in positions
        for v in position.documents
        for p in (v.heading.period, v.settles_in)
    }
    deadlines = [
        deadline for period in sorted(periods) for deadline in book.schedule.deadlines_of(period)
    ]
    holdings = hold_guarantees(context, lines, positions, cashflow.delayed)
    return Outcome(context, lines, earlier, new, positions, cashflow, holdings, deadlines)


def _issue_and_pay(
    context: Context, lines: Lines, history: "History | None", advances: Sequence[Advance]
) -> tuple[Register, list[TracedDocument], list[TracedPosition], Cashflow]:
    register = Register(context.book, history.documents if history else [])
    issue_advances(context, register, lines.statements, advances)
    issue_statements(context, register, lines.statements)
    earlier = history.concerning(context, register.new) if history else []
    documents = sorted([*earlier, *register.new], key=lambda document: document.order)
    positions = net_documents(context.book, documents)
    return register, earlier, positions, settle_positions(context, positions)


def _drafts_marked(documents: list[TracedDocument]) -> list[TracedDocument]:
    numbers = count(1)
    return [
        replace(v, number=f"DRAFT-{next(numbers):06}") if v.takes_number and not v.issued else v
        for v in documents
    ]
