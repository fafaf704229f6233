"""A run as a page: report.html, and the summary in the terminal."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from settle.core.money import grouped, total
from settle.core.steps import counted
from settle.reports import run_charts
from settle.reports.page import Grid, Page, Section
from settle.rulebook.dates.schedule import Deadline
from settle.settlement.results import Run


def run_page(run: Run, in_full: bool = True) -> Page:
    sample = " from the invented sample" if run.used_sample else ""
    as_of = f", as of {run.as_of}" if run.as_of else ""
    trades = counted(run.trades, "trade")
    subtitle = f"{run.title or run.rulebook} · {trades}{sample}{as_of} · {run.currency}"
    sections = [*_summary(run), *(_details(run) if in_full else ()), *_footnotes(run, in_full)]
    kept = [each for each in sections if each.chart or (each.grid and each.grid.rows)]
    return Page(f"Settlement under {run.rulebook}", subtitle, _lead(run), kept)


def _lead(run: Run) -> str:
    def side(sign: int, role: str, verbs: tuple[str, str]) -> str:
        own = [position for position in run.positions if position.net * sign > 0]
        count = len({position.participant for position in own})
        amount = grouped(abs(total(position.net for position in own)))
        return f"{counted(count, role)} {verbs[count != 1]} {amount} {run.currency}"

    if not run.positions:
        return "There is nothing to settle."
    lead = (
        f"{side(-1, 'debtor', ('owes', 'owe'))}, and {side(1, 'creditor', ('is owed', 'are owed'))}"
    )
    if run.as_of:
        late = -total(p.amount for p in run.payments if p.status == "late" and p.amount < 0)
        overdue = f"{grouped(late)} {run.currency}" if late else "nothing"
        return f"As of {run.as_of}, {overdue} is overdue. By the documents, {lead}."
    if days := sorted({payment.date for payment in run.payments}):
        lead += f", on {days[0]}" if len(days) == 1 else f", between {days[0]} and {days[-1]}"
    return lead + "."


def _summary(run: Run) -> Iterator[Section]:
    sums = run.totals
    rows = [
        ("Owed to the operator", sums.owed_to_operator, sums.vat_to_operator),
        ("Owed by the operator", sums.owed_by_operator, sums.vat_by_operator),
    ]
    kinds = Counter(document.kind.replace("_", " ") for document in run.documents)
    note = ", ".join(counted(count, kind) for kind, count in sorted(kinds.items()))
    if drafts := sum(document.status == "draft" for document in run.documents):
        everything = drafts == len(run.documents)
        note += "; all are drafts" if everything else f"; {drafts} not issued yet"
    grid = Grid(["", "Taxable", "VAT", "Total"], [[*row, row[1] + row[2]] for row in rows])
    yield Section("Totals", note and note + ".", grid)
    if run.as_of:
        yield Section(
            "Where each participant stands",
            "Amounts are positive when the operator pays.",
            Grid.of(
                sorted(run.standing, key=lambda each: not each.late),
                participant="Participant",
                paid="Paid",
                due="Due",
                late="Late",
                withheld="Withheld",
                next_step="What to do next",
            ),
        )
    yield Section(
        "Funds",
        "Positive when a fund pays for a defaulter.",
        Grid.of(
            run.funds,
            date="Date",
            fund="Fund",
            participant="For",
            amount="Amount",
            reason="Reason",
            cap_left="Cap left",
        ),
    )


def _details(run: Run) -> Iterator[Section]:
    runs = {run.rulebook: run}
    yield Section(
        "Positions",
        "Positive when the operator pays. The chart shows the largest.",
        Grid.of(
            run.positions,
            participant="Participant",
            period="Period",
            netting="Netting",
            receivable="Receivable",
            payable="Payable",
            net="Net",
        ),
        run_charts.largest(
            "Largest positions", ((f"{p.participant}, {p.period}", p.net) for p in run.positions)
        ),
    )
    yield Section(
        "Deadlines",
        "",
        Grid.of(
            run.deadlines,
            period="Period",
            deadline="Deadline",
            date="Date",
            time="Time",
            ref="Source",
            note="Note",
        ),
        run_charts.deadline_chart(runs),
    )
    yield Section(
        "Payments",
        "The chart shows the cash that the operator holds: collections so far, less payouts.",
        Grid.of(
            run.payments,
            date="Date",
            time="Time",
            participant="Participant",
            amount="Amount",
            method="Method",
            reason="Reason",
            status="Status",
        ),
        run_charts.cash_chart(runs),
    )
    yield Section(
        "Guarantees",
        "What purchases hold until they are paid, VAT included.",
        Grid.of(
            run.guarantee_peaks,
            participant="Participant",
            peak="Peak",
            peak_date="On",
            days_held="Days held",
            shortest="Shortest hold",
            longest="Longest hold",
        ),
        run_charts.guarantee_chart(runs),
    )
    yield Section(
        "Documents",
        "",
        Grid.of(
            run.documents,
            date="Date",
            participant="Participant",
            period="Period",
            charge="For",
            kind="Kind",
            number="Number",
            taxable="Taxable",
            vat="VAT",
            total="Total",
        ),
    )
    yield Section(
        "Events",
        "",
        Grid.of(
            run.events,
            date="Date",
            event="Event",
            participant="Participant",
            amount="Amount",
            status="Status",
            detail="Detail",
        ),
    )


def _footnotes(run: Run, in_full: bool) -> Iterator[Section]:
    if not in_full:
        coming = [each for each in run.deadlines if each.date > (run.as_of or date.min)]
        soonest: dict[str, Deadline] = {}
        for deadline in sorted(coming, key=lambda each: each.date):
            soonest.setdefault(deadline.deadline, deadline)
        first = soonest.values()
        yield Section(
            "Next deadlines",
            "",
            Grid.of(
                first, date="Date", time="Time", deadline="Deadline", period="Period", ref="Source"
            ),
        )
    yield Section(
        "Trades out of scope",
        "",
        Grid.of(run.out_of_scope, trades="Trades", rule="Rule", reason="Reason"),
    )
    if in_full:
        grid = Grid.of(
            run.assumptions, rule="Rule", value="Value", reason="Why it is assumed", source="Where"
        )
        yield Section(
            "Assumptions", "What this run rests on that the regulation does not say.", grid
        )
    else:
        values = [each for each in run.assumptions if each.value]
        others = counted(len(run.assumptions) - len(values), "assumed reading")
        note = f"assumptions.csv gives the reasons, and {others}."
        yield Section(
            "Assumed values used",
            note,
            Grid.of(values, rule="Rule", value="Value", source="Where"),
            whole=True,
        )
