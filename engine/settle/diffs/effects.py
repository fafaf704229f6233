"""Comparing two outcomes over the same trades."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from settle.core.money import ZERO
from settle.core.sql import identifier, literal
from settle.diffs.records import (
    DeadlineMove,
    DocumentChange,
    DocumentCount,
    GuaranteeChange,
    PaymentMove,
)
from settle.expressions.values import written
from settle.rulebook.dates.schedule import TracedDeadline
from settle.settlement.lines.records import Heading
from settle.settlement.payments.terms import Purpose
from settle.settlement.pipeline import Outcome
from settle.settlement.results import Document, GuaranteePeak, Payment, Run

Links = set[tuple[Heading, Heading]]


def figures(outcome: Outcome) -> dict[str, tuple[Decimal, Decimal]]:
    """Each participant's taxable amount and VAT. Late charges and compensation count too."""
    sums: dict[str, tuple[Decimal, Decimal]] = defaultdict(lambda: (ZERO, ZERO))

    def add(participant: str, taxable: Decimal, vat: Decimal) -> None:
        sums[participant] = (sums[participant][0] + taxable, sums[participant][1] + vat)

    for document in outcome.documents:
        if document.netting or document.late_charge_on:
            sign = 1 if document.owed_by == "operator" else -1
            add(document.heading.participant, sign * document.taxable, sign * document.vat)
    for payment in (movement.payment for movement in outcome.cashflow.movements):
        if payment.purpose == Purpose.COMPENSATION:
            add(payment.participant, payment.amount, ZERO)
    return sums


def links(a: Outcome, b: Outcome) -> Links:
    """The pairs of headings that hold some of the same lines, whatever their periods."""
    headings = [[statement.heading for statement in each.lines.statements] for each in (a, b)]
    same = {
        (heading, heading)
        for heading in {v.heading for v in a.documents} & {v.heading for v in b.documents}
    }
    if headings[0] == headings[1]:
        return same
    pairs = a.context.space.rows(
        f"SELECT DISTINCT a.statement, b.statement FROM {_trade_lines(a)} a "
        f"JOIN {_trade_lines(b)} b USING (trade)"
    )
    return same | {(headings[0][left], headings[1][right]) for left, right in pairs}


def _trade_lines(outcome: Outcome) -> str:
    rules = outcome.context.book.rules
    charges = frozenset(name for name, charge in rules.charges.items() if charge.per_trade)
    return (
        f"(SELECT statement, {identifier(rules.trades.key)} AS trade FROM {outcome.lines.source} "
        f"WHERE list_contains({literal(charges)}, rule))"
    )


def payment_moves(a: Outcome, b: Outcome, linked: Links) -> Iterator[PaymentMove]:
    (position_a, paid_a), (position_b, paid_b) = _payments_by_position(a), _payments_by_position(b)
    pairs = {
        (position_a[x], position_b[y]) for x, y in linked if x in position_a and y in position_b
    }
    moves = []
    for left, right in sorted(pairs):
        before, after = paid_a[left], paid_b[right]
        # Where the number of instalments differs, the last is what settles the position.
        count = len(before) if len(before) == len(after) else 1
        moves += [
            (x, y)
            for x, y in zip(before[-count:], after[-count:], strict=False)
            if x.date != y.date
        ]
    for x, y in sorted(moves, key=lambda pair: (pair[0].participant, pair[0].date, pair[1].date)):
        yield PaymentMove(
            participant=x.participant,
            period_a=x.period,
            period_b=y.period,
            date_a=x.date,
            date_b=y.date,
            days=(y.date - x.date).days,
            amount_a=x.amount,
            amount_b=y.amount,
        )


def _payments_by_position(outcome: Outcome) -> tuple[dict[Heading, str], dict[str, list[Payment]]]:
    payments: dict[str, list[Payment]] = defaultdict(list)
    for movement in outcome.cashflow.movements:
        if movement.payment.purpose == Purpose.BALANCE:
            payments[movement.position.reference].append(movement.payment)
    return {
        v.heading: each.reference for each in outcome.positions for v in each.documents
    }, payments


def deadline_moves(a: Outcome, b: Outcome, linked: Links) -> Iterator[DeadlineMove]:
    before, after = ({(d.period, d.name): d for d in each.deadlines} for each in (a, b))
    listed = {kind for kind, rule in a.context.book.rules.periods.items() if rule.listed}
    names = list(dict.fromkeys(name for _, name in [*before, *after]))
    for left, right in sorted(
        {(x.period, y.period) for x, y in linked}, key=lambda pair: pair[::-1]
    ):
        for name in names:
            x, y = before.get((left, name)), after.get((right, name))
            if _when(x) != _when(y) and ((x and y) or (left == right and left.kind in listed)):
                yield DeadlineMove(
                    deadline=name,
                    period_a=left.label,
                    period_b=right.label,
                    when_a=_when(x),
                    when_b=_when(y),
                    days=(y.date - x.date).days if x and y else None,
                )


def _when(deadline: TracedDeadline | None) -> str:
    if deadline is None:
        return ""
    return f"{deadline.date} {written(deadline.time)}" if deadline.time else str(deadline.date)


def document_changes(a: Run, b: Run) -> tuple[list[DocumentCount], list[DocumentChange]]:
    def gist(document: Document | None) -> object:
        return document and (document.date, document.taxable, document.vat, document.vat_codes)

    before, after = ({document.document: document for document in run.documents} for run in (a, b))
    changes = []
    for identity, document in {**before, **after}.items():
        x, y = before.get(identity), after.get(identity)
        if gist(x) != gist(y):
            changes.append(
                DocumentChange(
                    participant=document.participant,
                    period=document.period,
                    charge=document.charge,
                    kind=document.kind,
                    change="changes" if x and y else "appears" if y else "goes",
                    total_a=x.total if x else None,
                    total_b=y.total if y else None,
                )
            )
    in_a, in_b = (Counter((d.charge, d.kind) for d in run.documents) for run in (a, b))
    tally = Counter((each.charge, each.kind, each.change) for each in changes)
    counts = [
        DocumentCount(
            charge=charge,
            kind=kind,
            count_a=in_a[charge, kind],
            count_b=in_b[charge, kind],
            appear=tally[charge, kind, "appears"],
            go=tally[charge, kind, "goes"],
            change=tally[charge, kind, "changes"],
        )
        for charge, kind in sorted(in_a | in_b)
    ]
    return counts, sorted(
        changes, key=lambda each: (each.participant, each.charge, each.period, each.kind)
    )


def guarantee_changes(a: Run, b: Run) -> Iterator[GuaranteeChange]:
    def hold(peak: GuaranteePeak | None) -> str:
        days = dict.fromkeys((peak.shortest, peak.longest) if peak else ())
        return " to ".join(map(str, days))

    before, after = ({peak.participant: peak for peak in run.guarantee_peaks} for run in (a, b))
    for participant in sorted(before | after):
        x, y = before.get(participant), after.get(participant)
        if x != y:
            yield GuaranteeChange(
                participant=participant,
                peak_a=x.peak if x else ZERO,
                peak_b=y.peak if y else ZERO,
                hold_a=hold(x),
                hold_b=hold(y),
            )
