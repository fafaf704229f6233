"""A run from end to end, with nothing written: lines, documents, positions, payments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

from settle.billing.context import Context
from settle.billing.documents.advances import Advance, advances_in, issue_advances
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.billing.documents.held import with_lines
from settle.billing.documents.issue import issue_statements
from settle.billing.documents.register import Register
from settle.billing.layouts.vetting import vet
from settle.billing.lines.build import Lines, build_lines
from settle.billing.settlements import SettlementKey
from settle.clearing.events.intake import event_log
from settle.clearing.events.outcomes import cases_shown, judge_billing
from settle.clearing.events.records import Case
from settle.clearing.guarantees import Holdings, hold_guarantees
from settle.clearing.journal import Deed
from settle.clearing.late_invoices import issue_late_charges
from settle.clearing.past import Past
from settle.clearing.payments.cashflow import (
    Cashflow,
    Money,
    cashflow_of,
    has_business,
    move_money,
)
from settle.clearing.payments.filing import Filing
from settle.clearing.payments.receipts import GUARANTEE
from settle.clearing.positions import TracedPosition, carry_forward, day_of_fixing, net_documents
from settle.core.errors import Problem
from settle.core.steps import Step
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.rulebook import Rulebook
from settle.runs.audit import audit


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
    money: Money
    cases: list[Case]
    filing: Filing
    warnings: tuple[Problem, ...]

    @property
    def documents(self) -> list[TracedDocument]:
        return sorted([*self.earlier, *self.new], key=lambda document: document.order)

    def netting_step(self, position: TracedPosition) -> Step:
        rule = self.context.rulebook.at(position.period).rules.netting[position.netting]
        cycle = f", in the cycle of {position.key.day}" if rule.cycle else ""
        sums = f"{position.receivable} receivable − {position.payable} payable"
        return rule.step(f"Netted under {rule.name}{cycle}: {sums} = {position.net}")

    def steps(self) -> Iterator[Step]:
        """Every step behind the run's money."""
        yield from self.lines.claims.steps.values()
        for document in self.documents:
            yield from document.steps
        for position in self.positions:
            yield from (self.netting_step(position), *position.steps)
        for movement in self.cashflow.movements:
            yield from movement.steps
        yield from self.holdings.steps
        for deadline in self.deadlines:
            yield from deadline.steps


def context_for(
    rulebook: Rulebook, space: Workspace, inputs: Inputs, past: Past | None = None
) -> Context:
    past = past or Past()
    return past.context(rulebook, space, inputs, event_log(inputs.events, past, inputs.as_of))


def settle_inputs(
    rulebook: Rulebook,
    space: Workspace,
    inputs: Inputs,
    past: Past | None = None,
    files: bool = False,
) -> Outcome:
    context = context_for(rulebook, space, inputs, past)
    space.announce("Applying the charges")
    return settle_lines(context, build_lines(context), past, files)


def settle_lines(
    context: Context, lines: Lines, past: Past | None = None, files: bool = False
) -> Outcome:
    """With `files`, the orders are put into bank files."""
    past = past or Past()
    context.space.announce("Issuing and netting the documents")
    register, money = _issue_and_pay(context, lines, past, ())
    # Only the events tell which debt a guarantee went to. An invoice on account changes no
    # position, so issuing again with those invoices leaves every payment where it was.
    if advances := _advances(money):
        register, money = _issue_and_pay(context, lines, past, advances)
    filing = money.desk.file_orders() if files or past.issues else Filing()
    judge_billing(context, past, money.casebook, [*register.earlier, *register.new])
    cases = cases_shown(context, past, money.casebook)

    held = with_lines(register, past.held(), lines.statements)
    unissued = sorted([*held, *register.new, *_late_charges(money)], key=_issuing_order)
    touched = past.shown(context)
    keys = _settlements_shown(money, [*unissued, *touched], cases)
    positions = [a.terms.position for a in money.books.accounts() if a.pool.key in keys]
    earlier = _documents_shown(past, register, touched, keys, unissued)
    cashflow = cashflow_of(money.books, keys)
    audit(context, lines, register, [*earlier, *unissued], positions, cashflow, money, filing)

    vetting = vet(context, lines, unissued, [*register.earlier, *earlier])
    new = _drafts_marked(past.numbered(unissued, vetting.held))
    periods = {
        p for each in positions for d in each.documents for p in (d.heading.period, d.settles_in)
    }
    deadlines = [
        deadline
        for period in sorted(periods)
        for deadline in context.rulebook.at(period).schedule.deadlines_of(period)
    ]
    holdings = hold_guarantees(context, lines, positions, cashflow.delayed)
    warnings = (*past.warnings, *money.warnings, *vetting.warnings)
    return Outcome(
        context,
        lines,
        earlier,
        new,
        positions,
        cashflow,
        holdings,
        deadlines,
        money,
        cases,
        filing,
        warnings,
    )


def _issue_and_pay(
    context: Context, lines: Lines, past: Past, advances: Sequence[Advance]
) -> tuple[Register, Money]:
    register = Register(context.rulebook, past.earlier(context))
    issue_advances(context, register, lines.statements, advances)
    issue_statements(context, register, lines.statements)
    waiting = [
        document
        for key, settlement in past.settlements.items()
        if not settlement.is_fixed
        for document in past.documents_of(key)
    ]
    documents = sorted([*waiting, *register.new], key=lambda document: document.order)
    positions = net_documents(context, documents)
    days, fixing = _fixing(context, past, positions)
    # What is being fixed takes nothing over from a position that may yet change.
    positions = carry_forward(
        context, positions, past.carried(), lambda key: (key not in fixing, days[key], key)
    )
    return register, move_money(context, past, positions, {key: days[key] for key in fixing})


def _fixing(
    context: Context, past: Past, positions: Sequence[TracedPosition]
) -> tuple[dict[SettlementKey, date], set[SettlementKey]]:
    """Each settlement's day of fixing, and those that this run fixes: without a ledger, all."""
    documents: dict[SettlementKey, list[TracedDocument]] = defaultdict(list)
    for position in positions:
        documents[position.key] += position.documents
    days = {
        key: day_of_fixing(context.rulebook, [each for each in positions if each.key == key])
        for key in documents
    }
    as_of = context.inputs.as_of
    today = max(filter(None, [as_of, past.reached.day]), default=date.min)
    return days, {
        key
        for key, day in days.items()
        if day <= today
        or key in past.reached.inherited
        or not past.issues
        or (not as_of and past.is_complete(documents[key]))
    }


def _advances(money: Money) -> list[Advance]:
    collections = [
        (entry.day, entry.cash, account.terms.position.documents)
        for account in money.books.accounts()
        for entry in account.of(Deed.RECEIPT)
        if entry.note == GUARANTEE
    ]
    return list(advances_in(money.books.context, collections))


def _late_charges(money: Money) -> list[TracedDocument]:
    books = money.books
    charged = [
        (account.terms.position, entry, entry in account.of(Deed.LATE_CHARGE))
        for account in books.accounts()
        for entry in account.history
        if entry.deed is Deed.LATE_CHARGE
    ]
    keys = dict.fromkeys(position.key for position, _, _ in charged)
    earlier = [each for key in keys for each in books.past.documents_of(key) if each.late_charge_on]
    return issue_late_charges(books.context, earlier, charged, books.today)


def _settlements_shown(
    money: Money, documents: Sequence[TracedDocument], cases: Sequence[Case]
) -> set[SettlementKey]:
    """Those that the run touches by a document, an event or an entry, and those still open."""
    books = money.books
    keys = {document.settlement for document in documents if document.settlement}
    keys.update(books.past.repeated()[0])
    books.open_where(lambda each: each.key in keys)
    named = {reference for case in cases for reference in case.verdict.positions}
    named.update(entry.position for entry in books.new if entry.position)
    keys.update(account.pool.key for account in map(books.account, sorted(named)) if account)
    keys.update(
        key
        for key, pool in books.pools.items()
        if key not in keys and any(has_business(books, each) for each in pool.accounts)
    )
    return keys


def _documents_shown(
    past: Past,
    register: Register,
    touched: Sequence[TracedDocument],
    keys: set[SettlementKey],
    unissued: Sequence[TracedDocument],
) -> list[TracedDocument]:
    """The issued documents of what is shown, and the invoices that gather them."""
    shown = [*touched, *(document for key in sorted(keys) for document in past.documents_of(key))]
    gathered = {
        d.heading._replace(period=d.gathered_in) for d in (*shown, *unissued) if d.gathered_in
    }
    shown += [
        each for each in register.earlier if each.tag == DEFERRED and each.heading in gathered
    ]
    return list({each.id: each for each in shown if each.issued}.values())


def _issuing_order(document: TracedDocument) -> tuple[object, ...]:
    """A memo of the same day as its invoice is numbered after it."""
    return *document.order[:-1], bool(document.corrects), document.id


def _drafts_marked(documents: list[TracedDocument]) -> list[TracedDocument]:
    numbers = count(1)
    return [
        replace(each, number=f"DRAFT-{next(numbers):06}")
        if each.takes_number and not each.issued
        else each
        for each in documents
    ]
