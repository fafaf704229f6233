"""Writing down what a run has made a fact."""

from collections.abc import Iterator
from datetime import date

from settle.billing.context import trade_period_kinds
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.clearing.journal import Entry, EntryKind, Nominal, Posting, summed
from settle.core.errors import SettleError
from settle.core.messages import PeriodName, RuleName, say
from settle.expressions.evaluate import number
from settle.inputs.reading import Reading
from settle.ledger.bookmark import Bookmark, FundCap, RunDetails
from settle.ledger.codec import dumped, period_to_json
from settle.ledger.documents import Files
from settle.ledger.fixed_charges import note_billed
from settle.ledger.history import History
from settle.ledger.lookups import keep_lookups
from settle.ledger.money_codec import to_json
from settle.ledger.money_recording import MoneyRecorder
from settle.ledger.sources import keep_sources
from settle.ledger.tallies import keep_tallies
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts, on_day
from settle.runs.pipeline import Outcome
from settle.runs.summary import particulars_of

_KINDS = {
    "notification": say("Notification"),
    "invoice": say("Invoice"),
    "credit_memo": say("Credit memo"),
    "debit_memo": say("Debit memo"),
}


def record(
    history: History, outcome: Outcome, files: Files, has_folder: bool, reading: Reading
) -> None:
    """`reading` is how the participants were read."""
    context, ledger = outcome.context, history.ledger
    drafts = [document for document in outcome.new if not document.issued]
    held = _record_documents(history, outcome, files)
    MoneyRecorder(history, outcome).record({each.late_charge_on for each in drafts})
    history.numbers.store()
    history.trade_changes.keep_earlier()
    history.trades.store()
    keep_lookups(context.space, context.inputs, ledger)
    keep_tallies(outcome.lines.tallies, ledger)
    if not history.is_backdated:
        keep_sources(ledger, context.rulebook, context.inputs, reading)

    unissued = {each.heading for each in drafts}
    awaited = {period for _, period in outcome.lines.awaiting}
    billed = [
        each
        for each in history.fixed_charges
        if each.heading not in unissued and each.heading.period not in awaited
    ]
    note_billed(ledger, billed)
    _keep_open(history, outcome, {each.heading.period for each in drafts if not each.tag} | awaited)
    today = outcome.clearing.books.givens.today
    bookmark = Bookmark(
        currency=context.rulebook.rules.currency,
        covered=history.covered,
        gathering=tuple(sorted({each.heading.period for each in drafts if each.tag == DEFERRED})),
        held=tuple(each.id for each in held),
        drafted=tuple(sorted(unissued)),
        refused=tuple(each.heading for each in drafts if today and each.date <= today),
        is_watched=context.events.is_kept,
        funds=tuple(_fund_caps(outcome)),
        names={**history.bookmark.names, **particulars_of(outcome).names},
        labels=context.rulebook.rules.labels,
    )
    ledger.insert("bookmarks", [(ledger.book, to_json(bookmark))], "REPLACE")
    as_of = context.inputs.as_of
    row = (ledger.run, ledger.book, as_of and str(as_of), context.inputs.files.is_sample)
    ledger.insert("runs", [row], "IGNORE")
    details = RunDetails(
        periods=tuple(sorted(context.periods)),
        spans=context.spans,
        settlements=tuple(dict.fromkeys(position.key for position in outcome.positions)),
        documents=tuple(each.id for each in (*outcome.new, *outcome.reissued) if each.issued),
        events=tuple(e.id for e, _ in outcome.events if e.id not in outcome.clearing.intake.given),
        orders=tuple(each.reference for each in outcome.filing.keyed_in),
    )
    ledger.insert(
        "run_details", [(ledger.run, ledger.book, has_folder, to_json(details))], "IGNORE"
    )


def _record_documents(history: History, outcome: Outcome, files: Files) -> list[TracedDocument]:
    """Returns those that are held: their position is fixed, and they are not issued yet."""
    books, kept = outcome.clearing.books, history.documents
    fixed_on = {each.key: each.fixed_on for each in books.givens.settlements if each.fixed_on}
    held = [each for each in outcome.new if not each.issued and each.settlement in fixed_on]
    issued = [each for each in outcome.new if each.issued]
    kept.issue(issued, files)
    kept.hold(held)
    debts = {name: account.settlement.key for name, account in books.accounts.items()}
    kept.index((each, debts.get(each.late_charge_on, each.settlement)) for each in (*issued, *held))
    booked = set(history.bookmark.held)
    inherited = kept.named(each.id for each in history.inherited_documents)
    history.entries.post(
        (_entry(each, min(each.date, fixed_on.get(each.settlement, date.max))), None)
        for each in (*inherited, *issued, *held)
        if each.settlement and each.id not in booked
    )
    # A run with no as-of date does not fold what only waits for its days.
    idle = [each for each in outcome.new if not each.issued and each.id in booked]
    return list({each.id: each for each in (*held, *idle)}.values())


def _entry(document: TracedDocument, day: date) -> Entry:
    is_sale = document.owed_by == "participant"
    sign, nominal = (1, Nominal.SALES) if is_sale else (-1, Nominal.PURCHASES)
    postings = (
        Posting(Nominal.INVOICED, sign * document.payable),
        Posting(Nominal.PAID_ELSEWHERE, sign * document.paid_elsewhere),
        Posting(nominal, -sign * document.taxable),
        Posting(Nominal.VAT, -sign * document.vat),
    )
    period, name, participant = document.heading
    what = _KINDS[document.kind]
    if document.issued and document.number:
        what = say("{kind} {number}", kind=what, number=document.number)
    text = say(
        "{what}, {document} of {period}",
        what=what,
        document=RuleName(f"documents.{name}"),
        period=PeriodName(period.label),
    )
    return Entry(
        day=day,
        kind=EntryKind.DOCUMENT,
        text=text,
        postings=summed(postings),
        participant=participant,
        document=document.id,
    )


def _keep_open(history: History, outcome: Outcome, unfinished: set[Period]) -> None:
    context, ledger = outcome.context, history.ledger

    def traded(period: Period) -> Period:
        longest = trade_period_kinds(context.rulebook.on(period.end))[-1]
        return period if period in context.periods else context.rulebook.period(longest, period.end)

    ledger.rows("DELETE FROM open_periods WHERE book = :book")
    periods = sorted(set(map(traded, unfinished)))
    ledger.insert("open_periods", ((ledger.book, dumped(period_to_json(p))) for p in periods))


def _fund_caps(outcome: Outcome) -> Iterator[FundCap]:
    rulebook, today = outcome.context.rulebook, outcome.clearing.books.givens.today
    day = today or max((period.end for period in outcome.context.periods), default=date.min)
    facts = Facts(rulebook, on_day(day))
    for fund in (each for rule in rulebook.rules.defaults.values() for each in rule.funds.values()):
        try:
            yield FundCap(fund.name, number(fund.yearly_cap, facts) if fund.yearly_cap else None)
        except SettleError:
            # A cap that is not known for this day matters only if the fund is drawn on.
            yield FundCap(fund.name, None)
