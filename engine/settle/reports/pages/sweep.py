"""One parameter at several values, as a chart and two tables."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from settle.core.money import ZERO, total
from settle.diffs.records import Sweep, SweepRow
from settle.outputs.tabular import columns_of, rows_to_csv
from settle.reports import charts
from settle.reports.marks import localised, marks
from settle.reports.page import Cell, Grid, Page, Section, View
from settle.reports.warnings import warnings_section
from settle.reports.wording import Change

_LINES = 6


def csv(sweep: Sweep, view: View) -> str:
    caveat = "sample what_if" if sweep.used_sample else "what_if"
    rows = ((each.value, each.participant, each.net, each.delta, caveat) for each in sweep.rows)
    return rows_to_csv([*columns_of(SweepRow), "caveat"], rows)


def page(sweep: Sweep, view: View) -> Page:
    run, currency = sweep.run, sweep.currency
    words = view.words("sweep", labels=run.particulars.labels)
    values = [each.value for each in sweep.totals]
    shown = [localised(words, value) for value in values]
    deltas: dict[str, list[Decimal]] = defaultdict(lambda: [ZERO] * len(values))
    for row in sweep.rows:
        deltas[row.participant][values.index(row.value)] = row.delta
    moved = sorted((c for c in deltas if any(deltas[c])), key=lambda c: -max(map(abs, deltas[c])))
    names = {code: run.particulars.names.get(code, code) for code in moved}

    lead = words("no_effect")
    if moved:
        at = max(range(len(values)), key=lambda i: total(abs(each[i]) for each in deltas.values()))
        most = max(moved, key=lambda code: abs(deltas[code][at]))
        lead = words(
            "lead",
            value=shown[at],
            gainers=sweep.totals[at].gainers,
            losers=sweep.totals[at].losers,
            who=names[most],
            amount=f"{words.signed(deltas[most][at])} {currency}",
        )
        if any(each.vat for each in sweep.totals):
            figures = {"taxable": sweep.totals[at].taxable, "vat": sweep.totals[at].vat}
            told = {key: f"{words.signed(each)} {currency}" for key, each in figures.items()}
            lead += "\n" + words("lead_parts", **told)
    overall = Grid(
        words.headings(
            "value taxable_change vat_change net_change net gainers losers", currency=currency
        ),
        [
            (value, Change(t.taxable), Change(t.vat), Change(t.delta), t.net, t.gainers, t.losers)
            for value, t in zip(shown, sweep.totals, strict=True)
        ],
    )
    # Those who move alike, as all do who fill a band, share a line.
    alike: dict[tuple[Decimal, ...], list[str]] = defaultdict(list)
    for code in moved:
        alike[tuple(deltas[code])].append(names[code])
    drawn = {
        f"{first[:22]} {words('others', count=len(rest))}" if rest else first: list(line)
        for line, (first, *rest) in list(alike.items())[:_LINES]
    }
    chart = charts.lines(
        words,
        words("chart", currency=currency),
        list(zip(_places(values), shown, strict=True)),
        drawn,
    )
    rows: list[list[Cell]] = [[names[code], *map(Change, deltas[code])] for code in moved]
    each = Grid([words("participant"), *shown], rows)
    each = each.summed(words("total"), *range(1, len(values) + 1))
    current = localised(words, sweep.current)
    what_if = words("mark", rulebook=sweep.rulebook, name=sweep.parameter, current=current)
    return Page(
        words("title", rule=words.label(f"parameters.{sweep.parameter}"), count=len(values)),
        " · ".join(filter(None, [sweep.rulebook, words("trades", count=sweep.trades)])),
        lead,
        [
            Section(words("overall"), words("overall_note"), overall, chart, whole=True),
            Section(words("each"), words("each_note", currency=currency), each),
            warnings_section(words, () if view.format == "table" else sweep.warnings),
        ],
        words,
        [(words("marks.what_if"), what_if), *marks(words, ["sample"] * sweep.used_sample, {})],
    )


def _places(values: Sequence[str]) -> list[Decimal]:
    """Numbers are drawn to scale, and anything else at equal steps."""
    if all(re.fullmatch(r"-?\d+(\.\d+)?%?", value) for value in values):
        return [Decimal(v.removesuffix("%")) / (100 if "%" in v else 1) for v in values]
    return [Decimal(index) for index in range(len(values))]
