"""A diff as a page."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from settle.core.money import grouped, total
from settle.core.steps import counted
from settle.diffs.records import (
    Diff,
    DocumentChange,
    GuaranteeChange,
    ParticipantChange,
    PaymentMove,
)
from settle.reports import run_charts
from settle.reports.page import Grid, Page, Section


def diff_page(diff: Diff, participant: str | None = None) -> Page:
    """The whole diff, or only what concerns one participant."""
    sample = " from the invented sample" if diff.used_sample else ""
    subtitle = (
        f"A is {diff.a}, B is {diff.b} · {counted(diff.trades, 'trade')}{sample} · {diff.currency}"
    )
    own = next((each for each in diff.participants if each.participant == participant), None)
    sections = [
        each for each in _sections(diff, own) if each.chart or (each.grid and each.grid.rows)
    ]
    return Page(f"From {diff.a} to {diff.b}", subtitle, _lead(diff, own), sections)


def _lead(diff: Diff, own: ParticipantChange | None) -> str:
    if not diff.differs:
        return "The two rulebooks mean the same, and every figure and date is the same."
    money, timing = _money(diff, own), _timing(diff, own)
    lead = f"Under {diff.b}, {money}. No payment moves to another day."
    if timing:
        lead = f"Under {diff.b}, {timing}. {money[0].upper()}{money[1:]}."
    if diff.out_of_scope_a != diff.out_of_scope_b:
        left_out = f"A leaves {counted(diff.out_of_scope_a, 'trade')} out of scope"
        lead += f" They do not settle the same trades: {left_out}, and B {diff.out_of_scope_b:,}."
    return lead


def _money(diff: Diff, own: ParticipantChange | None) -> str:
    delta, effect = (own or diff.total).delta, "no better or worse off"
    if delta:
        effect = f"{grouped(abs(delta))} {diff.currency} {'better' if delta > 0 else 'worse'} off"
    if own:
        return f"{own.participant} is {effect}"
    if changed := sum(bool(each.delta) for each in diff.participants):
        among = f"{changed} of {len(diff.participants)}"
        return f"participants are {effect} in all, and the net changes for {among}"
    return "no participant's net changes"


def _timing(diff: Diff, own: ParticipantChange | None) -> str:
    moves = [each.days for each in diff.payments if not own or each.participant == own.participant]
    ways = {"earlier": [-days for days in moves if days < 0], "later": [d for d in moves if d > 0]}
    return ", and ".join(
        f"{counted(len(days), 'payment')} {'comes' if len(days) == 1 else 'come'} "
        f"{_span(days)} {word}"
        for word, days in ways.items()
        if days
    )


def _span(days: list[int]) -> str:
    longest = counted(max(days), "day")
    return longest if min(days) == max(days) else f"{min(days)} to {longest}"


def _sections(diff: Diff, own: ParticipantChange | None) -> Iterator[Section]:
    def theirs(rows: Iterable[PaymentMove | DocumentChange | GuaranteeChange]) -> list[object]:
        return [row for row in rows if not own or row.participant == own.participant]

    run_a, run_b = diff.runs
    runs = {} if own or not diff.differs else {f"A: {diff.a}": run_a, f"B: {diff.b}": run_b}
    yield Section(
        "Rules that differ",
        "",
        Grid.of(diff.rules, rule="Rule", a="In A", b="In B", source="Where"),
    )
    yield from _effects(diff, own)
    yield Section(
        "Deadlines that move",
        "Periods that differ are paired by the trades that they share.",
        Grid.of(
            () if own else diff.deadlines,
            deadline="Deadline",
            period_a="Period in A",
            period_b="Period in B",
            when_a="In A",
            when_b="In B",
            days="Days",
        ),
        run_charts.deadline_chart(runs) if diff.deadlines else "",
    )
    yield Section(
        "Payments that move",
        "Each row pairs a payment in A with one in B that settles some of the same lines.",
        Grid.of(
            theirs(diff.payments),
            participant="Participant",
            date_a="Date in A",
            date_b="Date in B",
            days="Days",
            amount_a="Amount in A",
            amount_b="Amount in B",
        ),
    )
    yield Section(
        "Cash over time",
        "What the operator holds: collections so far, less payouts.",
        None,
        run_charts.cash_chart(runs),
    )
    counts = (
        []
        if own
        else [each for each in diff.document_counts if each.appear or each.go or each.change]
    )
    yield Section(
        "Documents",
        "",
        Grid.of(
            counts,
            charge="For",
            kind="Kind",
            count_a="In A",
            count_b="In B",
            appear="Appear",
            go="Go",
            change="Change",
        ),
    )
    yield Section(
        "Documents one by one",
        "",
        Grid.of(
            theirs(diff.documents),
            participant="Participant",
            period="Period",
            charge="For",
            kind="Kind",
            change="In B it",
            total_a="Total in A",
            total_b="Total in B",
        ),
        detail=not own,
    )
    yield Section(
        "Guarantees held",
        "",
        Grid.of(
            theirs(diff.guarantees),
            participant="Participant",
            peak_a="Peak in A",
            peak_b="Peak in B",
            hold_a="Days a purchase is held in A",
            hold_b="In B",
        ),
        run_charts.guarantee_chart(runs),
    )


def _effects(diff: Diff, own: ParticipantChange | None) -> Iterator[Section]:
    if not diff.differs:
        return
    sums = own or diff.total
    figures = {
        "Taxable": (sums.taxable_a, sums.taxable_b),
        "VAT": (sums.vat_a, sums.vat_b),
        "Net": (sums.net_a, sums.net_b),
    }
    yield Section(
        "Effect in total",
        "Amounts are positive when the operator pays.",
        Grid(
            ["", "In A", "In B", "Change"],
            [[name, a, b, b - a] for name, (a, b) in figures.items()],
        ),
    )
    shares = (
        {share.rule: share.delta for share in own.causes}
        if own
        else {c.rule: c.delta for c in diff.causes}
    )
    rows: list[list[str | int | Decimal | None]] = [
        [
            step,
            cause.rule + (f"\nwith {', '.join(cause.rules[1:])}" if cause.rules[1:] else ""),
            shares.get(cause.rule, Decimal(0)),
            None if own else cause.payments_moved,
        ]
        for step, cause in enumerate(diff.causes, 1)
    ]
    rows.append([None, "Total", total(shares.values()), None])
    note = "The changes are applied to A in this order; those that cannot stand alone share a step."
    yield Section(
        "Causes", note, Grid(["Step", "Rules", "Change of net", "Payments moved"], rows), whole=True
    )
    changed = sorted(() if own else diff.participants, key=lambda each: -abs(each.delta))
    yield Section(
        "Effect on each participant",
        "",
        Grid(
            [
                "Participant",
                "Change of taxable",
                "Change of VAT",
                "Net in A",
                "Net in B",
                "Change of net",
            ],
            [
                [
                    p.participant,
                    p.taxable_b - p.taxable_a,
                    p.vat_b - p.vat_a,
                    p.net_a,
                    p.net_b,
                    p.delta,
                ]
                for p in changed
            ],
        ),
        run_charts.largest("Largest changes", ((each.participant, each.delta) for each in changed)),
    )
