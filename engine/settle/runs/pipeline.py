"""A run from end to end, with nothing written: lines, documents, positions, payments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from settle.billing.context import Context
from settle.billing.documents.advances import Advance, advances_in, issue_advances
from settle.billing.documents.correction_fees import CorrectionFees
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.billing.documents.held import with_lines
from settle.billing.documents.issue import issue_statements
from settle.billing.documents.payable import with_payable
from settle.billing.documents.register import Register
from settle.billing.documents.tax_points import LateTaxPoints
from settle.billing.layouts.vetting import vet
from settle.billing.lines.build import Lines, build_lines
from settle.billing.settlements import SettlementKey
from settle.clearing.cashflow import Cashflow, cashflow_of
from settle.clearing.clear import Clearing, clear
from settle.clearing.event_results import Shown, events_shown, with_billing
from settle.clearing.guarantees import Holdings, hold_guarantees
from settle.clearing.news import event_log, today_of
from settle.clearing.observations.records import EventResult
from settle.clearing.orders.filing import Filing
from settle.clearing.outstanding import OpenItems
from settle.clearing.past import Past
from settle.clearing.positions import TracedPosition, carry_forward, day_of_fixing, net_documents
from settle.clearing.reconciliation import Difference
from settle.clearing.warnings import money_warnings, refuse_absent
from settle.core.errors import Problem
from settle.core.messages import RuleName, say
from settle.core.steps import Step
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.rulebook import Rulebook
from settle.runs.audit import audit
from settle.runs.issuing import details_missed, too_early_to_send, with_numbers
from settle.runs.rejections import RejectedDocument, answer_rejections


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """All that a run finds.

    `earlier` are documents from the ledger; `new` are in the order that they are numbered.
    `results` say what became of every event that was folded, and `events` are those to show.
    `unsettled` are the settlements with anything left open. It `is_kept` if it is for a ledger.
    """

    context: Context
    lines: Lines
    earlier: list[TracedDocument]
    new: list[TracedDocument]
    positions: list[TracedPosition]
    cashflow: Cashflow
    holdings: Holdings
    deadlines: list[TracedDeadline]
    clearing: Clearing
    differences: list[Difference]
    results: dict[str, EventResult]
    events: list[Shown]
    unsettled: set[SettlementKey]
    is_kept: bool
    filing: Filing
    rejections: list[RejectedDocument]
    warnings: tuple[Problem, ...]

    @property
    def documents(self) -> list[TracedDocument]:
        return sorted([*self.earlier, *self.new], key=lambda document: document.order)

    @property
    def reissued(self) -> list[TracedDocument]:
        """The documents of earlier runs that this one issues again, in new files."""
        return [each.document for each in self.rejections if each.document and each.is_new]

    def netting_step(self, position: TracedPosition) -> Step:
        rule = self.context.rulebook.at(position.period).rules.netting[position.netting]
        netting: str = RuleName(rule.path)
        if rule.cycle:
            netting = say("{netting}, in the cycle of {day}", netting=netting, day=position.key.day)
        text = say(
            "Netted under {netting}: {receivable} receivable − {payable} payable = {net}",
            netting=netting,
            receivable=position.receivable,
            payable=position.payable,
            net=position.net,
        )
        return rule.step(text)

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
    context = past.context(rulebook, space, inputs, event_log(inputs, past))
    if not past.issues:
        return context
    return replace(context, late_tax_point=LateTaxPoints(context, past.earlier(context)).of)


def settle_inputs(
    rulebook: Rulebook,
    space: Workspace,
    inputs: Inputs,
    past: Past | None = None,
    files: bool = False,
) -> Outcome:
    context = context_for(rulebook, space, inputs, past)
    space.announce(say("Applying the charges"))
    return settle_lines(context, build_lines(context), past, files)


def settle_lines(
    context: Context, lines: Lines, past: Past | None = None, files: bool = False
) -> Outcome:
    """With `files`, the orders are put into bank files."""
    past = past or Past()
    context.space.announce(say("Issuing and netting the documents"))
    today = today_of(context.inputs, past)
    rejections = answer_rejections(context, lines, past.numbers, today)
    touched = [*past.shown(context), *(e.document for e in rejections if e.document and e.is_new)]
    register, clearing = _issue_and_clear(context, lines, past, touched, ())
    # Only the events tell which debt a guarantee went to. An invoice on account changes no
    # position, so issuing again with those invoices leaves every payment where it was.
    if advances := _advances(context, clearing):
        register, clearing = _issue_and_clear(context, lines, past, touched, advances)
    books, desk, filing = clearing.books, clearing.folded.desk, Filing()
    items = OpenItems(books)
    refuse_absent(books)
    desk.plan_debits()
    if files or past.issues:
        filing = desk.hand_out()
    stated = [*register.earlier, *register.new]
    answers = clearing.results | {each.event.id: each.result for each in rejections}
    results = with_billing(context, past, clearing.observations, answers, stated)
    events = events_shown(past, clearing.intake, clearing.observations, results)
    differences = clearing.differences(past) if past.issues else []

    held = with_lines(register, past.held(), lines.statements)
    unissued = sorted([*held, *register.new, *clearing.invoices], key=_issuing_order)
    unsettled = items.unsettled()
    named = [reference for _, result in events for reference in result.positions]
    named += [each.entry.position for each in differences]
    named += [each.position for each in clearing.draws]
    keys = {each.settlement for each in (*unissued, *touched) if each.settlement}
    keys |= {books.accounts[name].settlement.key for name in named if name in books.accounts}
    keys |= {*unsettled, *past.repeated().settlements}
    positions = [a.terms.position for a in books.accounts.values() if a.settlement.key in keys]
    earlier = _documents_shown(past, register, touched, keys, unissued)
    cashflow = cashflow_of(books, items, [*clearing.recalled.draws, *clearing.draws], keys)
    audit(context, lines, register, [*earlier, *unissued], positions, cashflow, clearing, filing)
    vetting = vet(context, lines, unissued, [*register.earlier, *earlier])
    new = with_numbers(context, lines, past.numbers, past.numbered(unissued, vetting.held), today)
    of_documents = (
        *vetting.warnings,
        *too_early_to_send(context, lines, new, today),
        *details_missed(context, past.numbers, earlier, today),
    )
    periods = {
        p for each in positions for d in each.documents for p in (d.heading.period, d.settles_in)
    }
    deadlines = [
        deadline
        for period in sorted(periods)
        for deadline in context.rulebook.at(period).schedule.deadlines_of(period)
    ]
    holdings = hold_guarantees(context, lines, positions, cashflow.delayed)
    of_money = money_warnings(books, differences, clearing.invoices, events)
    return Outcome(
        context=context,
        lines=lines,
        earlier=earlier,
        new=new,
        positions=positions,
        cashflow=cashflow,
        holdings=holdings,
        deadlines=deadlines,
        clearing=clearing,
        differences=differences,
        results=results,
        events=events,
        unsettled=unsettled,
        is_kept=past.issues,
        filing=filing,
        rejections=rejections,
        warnings=(*past.warnings, *clearing.warnings, *of_money, *of_documents),
    )


def _issue_and_clear(
    context: Context,
    lines: Lines,
    past: Past,
    touched: Sequence[TracedDocument],
    advances: Sequence[Advance],
) -> tuple[Register, Clearing]:
    register = Register(context.rulebook, past.earlier(context))
    issue_advances(context, register, lines.statements, advances)
    issue_statements(context, register, lines.statements)
    waiting = [
        document
        for key, settlement in past.settlements.items()
        if not settlement.is_fixed
        for document in past.documents_of(key)
    ]
    register.new[:] = (with_payable(context, each) for each in register.new)
    fees = CorrectionFees(context, register)
    fees.issue([*waiting, *register.new])
    documents = sorted([*waiting, *register.new], key=lambda document: document.order)
    positions = net_documents(context, documents)
    days, fixing = _fixing(context, past, positions)
    # What is being fixed takes nothing over from a position that may yet change.
    positions = carry_forward(
        context, positions, past.carried(), lambda key: (key not in fixing, days[key], key)
    )
    shown = {each.settlement for each in touched if each.settlement}
    clearing = clear(context, past, positions, {key: days[key] for key in fixing}, shown)
    return register, replace(clearing, warnings=[*fees.warnings, *clearing.warnings])


def _fixing(
    context: Context, past: Past, positions: Sequence[TracedPosition]
) -> tuple[dict[SettlementKey, date], set[SettlementKey]]:
    """Each settlement's day of fixing, and those that this run fixes: without a ledger, all."""
    members: dict[SettlementKey, list[TracedPosition]] = defaultdict(list)
    for position in positions:
        members[position.key].append(position)
    days = {key: day_of_fixing(context.rulebook, own) for key, own in members.items()}
    as_of = context.inputs.as_of
    today = max(filter(None, [as_of, past.reached.day]), default=date.min)
    return days, {
        key
        for key, day in days.items()
        if day <= today
        or key in past.reached.inherited
        or not past.issues
        or (not as_of and past.is_complete([d for each in members[key] for d in each.documents]))
    }


def _advances(context: Context, clearing: Clearing) -> list[Advance]:
    collections = [
        (day, amount, account.terms.position.documents)
        for account in clearing.books.accounts.values()
        for day, amount in account.guarantees
    ]
    return list(advances_in(context, collections))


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
