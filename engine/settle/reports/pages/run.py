"""A run as a page: what it opens with, and which tables each format shows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from operator import attrgetter

from settle.core.money import ZERO, total
from settle.outputs.tabular import columns_of, rows_to_csv
from settle.reports.dispatches import sending_lead, sending_sections
from settle.reports.marks import caveats, marks
from settle.reports.page import Card, Grid, Page, Ranked, Ranking, Section, View
from settle.reports.run_tables import RunTables
from settle.reports.series import overdue, peak_of, settled
from settle.reports.warnings import warnings_section
from settle.reports.wording import Wording
from settle.results import Position, Run


def csv(run: Run, view: View) -> str:
    """The positions. The last column says why they are not official, and is empty if they are."""
    names, caveat = columns_of(Position), " ".join(caveats(run))
    rows = ((*values, caveat) for values in map(attrgetter(*names), run.positions))
    return rows_to_csv([*names, "caveat"], rows)


def page(run: Run, view: View) -> Page:
    words = view.words("run", labels=run.particulars.labels)
    tables, why_not, settings = RunTables(run, words), caveats(run), run.particulars.settings
    facts = [words.shown(run.title), words("trades", count=run.trades) * bool(run.trades)]
    facts += [words("as_of", day=run.as_of)] if run.as_of else []
    given = ", ".join(f"{name} = {value}" for name, (value, _) in settings.items())
    title = next((f"title_{each}" for each in ("what_if", "dry_run") if each in why_not), "title")
    return Page(
        words(title, rulebook=run.rulebook),
        " · ".join(filter(None, facts)),
        "\n".join(filter(None, [sending_lead(run, words), _lead(run, words)])),
        list(_sections(run, tables, words, view.format)),
        words,
        marks=marks(words, why_not, settings),
        cards=[] if view.format == "table" else list(_cards(run, tables, words)),
        footnotes=[words("given", settings=given)] if given else [],
    )


def _sections(run: Run, tables: RunTables, words: Wording, format: str) -> Iterator[Section]:
    yield from sending_sections(run, words)
    if format != "table":
        yield warnings_section(words, run.warnings)
    yield from (_totals(run, words), tables.standing(), tables.funds(), tables.pending())
    if format == "table":
        yield from (tables.next_deadlines(), tables.out_of_scope(), tables.assumed_values())
        return
    yield from (tables.participants(opening=format == "html"), tables.cash())
    yield from (tables.deadlines(), tables.guarantees(), tables.out_of_scope())
    yield from (tables.positions(), tables.payments(), tables.orders())
    if format != "html":
        yield tables.documents()
    yield from (tables.events(), tables.assumptions())
    if format == "html":
        yield Section(words("files"), points=words.texts["files_points"], detail=True)


def _side(
    run: Run, sign: int, amount: Callable[[Position], Decimal] = settled
) -> dict[str, Decimal]:
    """What each participant is paid or, for a sign of -1, pays."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for position in run.positions:
        if amount(position) * sign > 0:
            sums[position.participant] += abs(amount(position))
    return sums


def _lead(run: Run, words: Wording) -> str:
    if not run.positions:
        return "" if run.documents else words("nothing")
    debtors, creditors = _side(run, -1), _side(run, 1)
    everyone = {position.participant for position in run.positions}
    groups = {
        "only_pay": debtors.keys() - creditors.keys(),
        "only_paid": creditors.keys() - debtors.keys(),
        "both": debtors.keys() & creditors.keys(),
        "neither": everyone - debtors.keys() - creditors.keys(),
    }
    when = words("no_day")
    if days := sorted({payment.date for payment in run.payments}):
        when = words("between_days" if days[1:] else "on_day", first=days[0], last=days[-1])
    sentences = [
        words(
            "lead_so_far" if run.as_of else "lead",
            collects=words.money(total(debtors.values()), run.currency),
            pays=words.money(total(creditors.values()), run.currency),
            when=when,
        ),
        words(
            "who",
            participants=words("participants", count=len(everyone)),
            groups=words.listed(words(key, count=len(own)) for key, own in groups.items() if own),
        ),
    ]
    if run.as_of:
        sentences[:0] = _as_of_day(run, words, run.as_of)
    return "\n".join(sentences)


def _as_of_day(run: Run, words: Wording, day: date) -> Iterator[str]:
    late = total(overdue(run, -1).values())
    presumed = -total(each.amount for each in run.payments if each.presumed and each.amount < 0)
    if late:
        yield words("lead_overdue", day=day, amount=words.money(late, run.currency))
    if presumed:
        yield words("lead_presumed", day=day, amount=words.money(presumed, run.currency))
    if not (late or presumed):
        yield words("lead_on_time", day=day)


def _cards(run: Run, tables: RunTables, words: Wording) -> Iterator[Card]:
    def card(key: str, figure: Decimal, amounts: Mapping[str, Decimal]) -> Card:
        largest = sorted(amounts, key=amounts.__getitem__, reverse=True)
        rows = [Ranked(tables.name(c), words.number(amounts[c]), amounts[c]) for c in largest]
        ranking = Ranking.of(words, words("largest", currency=run.currency), rows)
        return Card(words(key), words.money(figure, run.currency), rankings=[ranking])

    sides = {"overdue": overdue(run, -1), "collects": _side(run, -1), "pays": _side(run, 1)}
    for key, amounts in sides.items():
        if amounts:
            yield card(key, total(amounts.values()), amounts)
    if run.guarantee_peaks and not sides["overdue"]:
        peaks = {each.participant: each.peak for each in run.guarantee_peaks}
        yield card("peak", peak_of(tables.held), peaks)


def _owed(run: Run, sign: int) -> tuple[Decimal, Decimal, Decimal]:
    """Before VAT, the VAT, and what is paid elsewhere. One below zero is owed the other way."""
    taxable = vat = elsewhere = ZERO
    for each in run.particulars.documents:
        side = sign if each.owed_by == "operator" else -sign
        if each.netting and each.total * side > 0:
            taxable, vat = taxable + each.taxable * side, vat + each.vat * side
            elsewhere += each.paid_elsewhere * side
    return taxable, vat, elsewhere


def _totals(run: Run, words: Wording) -> Section:
    if not run.documents:
        return Section("")
    rows = []
    for key, sign in (("owed_to", -1), ("owed_by", 1)):
        taxable, vat, elsewhere = _owed(run, sign)
        gross, due = taxable + vat, total(_side(run, sign).values())
        net = total(_side(run, sign, attrgetter("net")).values())
        set_off = gross - elsewhere - net
        rows.append((words(key), taxable, vat, gross, elsewhere, set_off, due - net, due))
    kinds = sorted(Counter(document.kind for document in run.documents).items())
    counts = words.listed(words(f"kind_counts.{kind}", count=count) for kind, count in kinds)
    note = words("totals_note", documents=counts)
    drafts = sum(document.status == "draft" for document in run.documents)
    if 0 < drafts < len(run.documents):
        note += " " + words("some_drafts", count=drafts)
    keys = "taxable vat gross elsewhere set_off forward after_netting"
    columns = words.headings(keys, currency=run.currency)
    grid = Grid(["", *columns], rows).pruned()
    # An invoice that only gathers notifications adds nothing to what is owed.
    return Section(words("totals"), note, grid) if grid.columns[1:] else Section("")
