"""Clearing from end to end: what is recalled and what is new, folded, and then reconciled."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.settlements import SettlementKey
from settle.clearing.commitments import Draw, Notice, Order, Working
from settle.clearing.entitlements.books import Books, Givens
from settle.clearing.event_results import results_of
from settle.clearing.folding import Folded, fold_observations
from settle.clearing.journal import Entry
from settle.clearing.news import (
    ABOUT_FILES,
    BankStatements,
    changed_events,
    intake_of,
    statements_in_question,
    today_of,
)
from settle.clearing.observations.intake import Intake
from settle.clearing.observations.movements import cancellations
from settle.clearing.observations.records import (
    MONEY_IN,
    STATEMENT,
    EventResult,
    Observation,
    is_billing,
)
from settle.clearing.observations.statements import booking_entry, opening_entries, several_accounts
from settle.clearing.past import KeptSettlement, Past, Recalled, RunNews
from settle.clearing.positions import TracedPosition
from settle.clearing.presumption import once_events_are_kept, presumed_again, presumption_warnings
from settle.clearing.reconciliation import (
    OPENING,
    Difference,
    differences,
    further_draws,
    invoices_for_delay,
)
from settle.clearing.settlements import Settlement, memos_among
from settle.clearing.takeover import take_over
from settle.clearing.terms import Terms
from settle.core.errors import Problem
from settle.core.money import ZERO
from settle.results import EventStatus
from settle.rulebook.vocabulary import EventKind


@dataclass(frozen=True, slots=True, kw_only=True)
class Clearing:
    """A run's money: all that the fold finds, and what that adds to what was stated before.

    `inherited` are the orders of an older release, which this run is the first to know of.
    """

    folded: Folded
    recalled: Recalled
    intake: Intake
    observations: list[Observation]
    statements: BankStatements
    results: dict[str, EventResult]
    invoices: list[TracedDocument]
    draws: list[Draw]
    inherited: Sequence[Order]
    warnings: list[Problem]

    @property
    def books(self) -> Books:
        return self.folded.fold.books

    @property
    def entries(self) -> list[Entry]:
        """All that the journal should hold for what was folded, but for the funds."""
        bookings = map(booking_entry, self.folded.happened.bookings.values())
        return [*opening_entries(self.statements.known), *bookings, *self.books.entries]

    def differences(self, past: Past) -> list[Difference]:
        subjects: set[SettlementKey | str] = {each.key for each in self.recalled.settlements}
        subjects |= {each.event.booked.id for each in self.observations if each.event.booked}
        if self.statements.known:
            subjects.add(OPENING)
        today = self.books.givens.today or date.min
        return differences(self.entries, past.stated(subjects), past, today)


def clear(
    context: Context,
    past: Past,
    positions: Sequence[TracedPosition],
    fixing: Mapping[SettlementKey, date],
    shown: Collection[SettlementKey],
) -> Clearing:
    """`positions` are those that no earlier run has fixed, and `fixing` what this one does.

    The settlements that are to be `shown` are folded too, though they may be over.
    """
    intake, today = intake_of(context.inputs, past), today_of(context.inputs, past)
    changed = changed_events(intake, past)
    statements = statements_in_question(changed, past, today)
    news = RunNews(
        settlements={*shown, *(each.key for each in positions)},
        corrected={d.corrects for each in positions for d in each.documents if d.corrects},
        events=changed,
        shown=intake.given,
        spans=[each.days for each in statements.stretches],
        moves_on=bool(context.inputs.as_of or context.events.is_kept),
    )
    recalled = past.recall(news)
    known = {each.event.id: each for each in recalled.observations}
    observations = list((known | intake.changes).values())
    givens, warnings = _givens(context, past, recalled, positions, fixing), list(intake.warnings)

    inherited: list[Order] = []
    if past.reached.inherited:
        taken = take_over(givens, past, observations)
        inherited, warnings = taken.orders, [*warnings, *taken.warnings]
        givens = replace(givens, settlements=taken.settlements, orders=taken.orders)
    if context.events.is_kept and not past.is_watched:
        givens = _start_keeping_events(givens, past, observations, warnings)
    elif changed:
        first, since = _first_day(observations, givens), min(each.date for each in changed)
        givens = replace(givens, settlements=presumed_again(givens.settlements, first, since))

    def fold() -> Folded:
        is_ahead = not (context.events.is_kept or (past.issues and context.inputs.as_of))
        return fold_observations(givens, past, observations, statements.stretches, is_ahead)

    folded = fold()
    if _settle_resemblances(intake, results_of(folded.fold, folded.happened)):
        observations = list((known | intake.changes).values())
        folded = fold()
    books = folded.fold.books
    stated = [d for key in books.of_settlement for d in past.documents_of(key) if d.late_charge_on]
    # Without its events, what an older release invoiced cannot be judged.
    judged = {
        n for n, a in books.accounts.items() if not a.is_presumed or a.settlement.watched_since
    }
    stated = [each for each in stated if each.late_charge_on in judged]
    return Clearing(
        folded=folded,
        recalled=recalled,
        intake=intake,
        observations=observations,
        statements=statements,
        results=results_of(folded.fold, folded.happened),
        invoices=invoices_for_delay(context, books.charges, stated, today),
        draws=further_draws(books.draws, recalled.draws, today, givens.reached),
        inherited=inherited,
        warnings=[*warnings, *_of_statements(statements, folded, today), *books.warnings],
    )


def _givens(
    context: Context,
    past: Past,
    recalled: Recalled,
    positions: Sequence[TracedPosition],
    fixing: Mapping[SettlementKey, date],
) -> Givens:
    drafted: dict[SettlementKey, list[Terms]] = defaultdict(list)
    for position in positions:
        drafted[position.key].append(Terms(context, position))
    is_presumed = not context.events.is_kept
    settlements = [
        *(
            Settlement(key, tuple(own), fixing.get(key), is_presumed)
            for key, own in drafted.items()
        ),
        *(
            _as_fixed(context, past, each, recalled.notices[each.key])
            for each in recalled.settlements
            if each.is_fixed
        ),
    ]
    settlements.sort(key=lambda each: each.key)
    late_invoices = {
        (document.heading.document, document.tag): document
        for each in recalled.settlements
        for document in past.documents_of(each.key)
        if document.late_charge_on and not document.corrects
    }
    has_run = any(each.is_fixed for each in past.settlements.values())
    return Givens(
        context=context,
        settlements=settlements,
        memos=memos_among(settlements),
        today=today_of(context.inputs, past),
        reached=past.reached.day or (date.min if has_run else None),
        orders=recalled.orders,
        late_invoices=late_invoices,
        workings=_workings_that_stand(context, settlements, recalled),
    )


def _as_fixed(
    context: Context, past: Past, kept: KeptSettlement, notices: Sequence[Notice]
) -> Settlement:
    documents = {each.id: each for each in past.documents_of(kept.key)}
    positions = []
    for notice in sorted(notices, key=lambda each: each.participant):
        position = TracedPosition(
            kept.key,
            kept.period,
            notice.netting,
            notice.participant,
            notice.reference,
            tuple(documents[name] for name in notice.documents),
            notice.brought_forward,
            notice.carried_forward,
            notice.steps,
        )
        positions.append(Terms(context, position, notice))
    fixed_on = notices[0].day
    return Settlement(kept.key, tuple(positions), fixed_on, kept.is_presumed, kept.watched_since)


def _workings_that_stand(
    context: Context, settlements: Sequence[Settlement], recalled: Recalled
) -> dict[tuple[str, str], Working]:
    """A revision reaches back only to the periods that are run again under it."""
    run_again = context.periods - context.resumed
    reopened = {
        terms.position.reference
        for each in settlements
        for terms in each.positions
        if terms.position.period in run_again
    }
    return {key: each for key, each in recalled.workings.items() if key[0] not in reopened}


def _first_day(observations: Sequence[Observation], givens: Givens) -> date:
    """Of the events that stand, and can be about any of these settlements' money."""
    told = [each.event for each in observations if not each.superseded]
    cancelled = cancellations(told, givens.today)
    starts = (p.start for s in givens.settlements for t in s.positions for p in t.position.periods)
    opening = min(starts, default=date.min)
    days = (
        each.date
        for each in told
        if each.kind not in (STATEMENT, *ABOUT_FILES) and each.id not in cancelled
        if not is_billing(each) and (each.date >= opening or each.kind == EventKind.DEPOSIT)
    )
    return min(days, default=date.max)


def _start_keeping_events(
    givens: Givens, past: Past, observations: Sequence[Observation], warnings: list[Problem]
) -> Givens:
    first, reached = _first_day(observations, givens), past.reached.day
    settlements = once_events_are_kept(givens.settlements, givens.orders, first, reached)
    if not past.reached.inherited:
        warnings += presumption_warnings(givens.settlements, settlements, first, reached)
    return replace(givens, settlements=settlements)


def _settle_resemblances(intake: Intake, results: Mapping[str, EventResult]) -> bool:
    """A lone row like one that the ledger has corrects it, unless both can be true."""
    before = dict(intake.changes)
    for identity, old in intake.resembles.items():
        row = intake.changes[identity].event
        if row.kind not in MONEY_IN or not results[old.id].has_effect:
            continue
        statuses = {results[identity].status, results[old.id].status}
        is_too_much = statuses != {EventStatus.APPLIED} and row.kind != EventKind.DEPOSIT
        if is_too_much:
            intake.correct(old, row)
        elif row.moment == old.moment:
            intake.changes[identity] = Observation(row, may_correct=old.id)
    return intake.changes != before


def _of_statements(
    statements: BankStatements, folded: Folded, today: date | None
) -> Iterator[Problem]:
    found = [several_accounts(statements.known)]
    for stretch, excess in folded.excesses:
        identity, has_come = stretch.statement.id, today and stretch.days[1] <= today
        if identity not in folded.happened.results:
            is_holding = bool(folded.fold.held.get(identity))
            found.append(stretch.warning(excess if has_come else ZERO, is_holding))
    return filter(None, found)
