"""What a diff must say, worked out from the tables of two separate runs."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

import settle

RATE = Decimal("0.05")


def summed(pairs):
    sums = defaultdict(Decimal)
    for key, amount in pairs:
        sums[key] += amount
    return {key: amount for key, amount in sums.items() if amount}


def cash_of(run, who):
    coming = [p for p in run.payments if p.status == "due" and p.date > (run.as_of or date.min)]
    made = [*(each for each in run.payments if each.status == "paid"), *coming]
    return summed(((who(each.participant), each.date), each.amount) for each in made)


def check(diff, a, b, *, has_groups):
    """With groups, a run's tables give only the head's money, so everyone's is added together."""

    def who(participant):
        return "" if has_groups else participant

    _check_amounts(diff, a, b, who)
    _check_causes(diff)
    _check_cash(diff, a, b, who)
    if not has_groups:
        _check_values(diff, a, b)
    _check_documents_and_guarantees(diff, a, b)
    _check_sentences(diff)


def _check_amounts(diff, a, b, who):
    for run, side in ((a, "a"), (b, "b")):
        # Interest and penalties are in no position, so only their runs' cash is compared.
        if run.events:
            continue
        nets = summed((who(p.participant), getattr(p, f"net_{side}")) for p in diff.participants)
        if not any(each.paid_elsewhere for each in run.documents):
            assert nets == summed((who(each.participant), each.net) for each in run.positions)
        vat = run.totals.vat_by_operator - run.totals.vat_to_operator
        assert getattr(diff.total, f"vat_{side}") == vat


def _check_causes(diff):
    for each in (*diff.participants, diff.total):
        assert sum(share.delta for share in each.causes) == each.delta == each.net_b - each.net_a
        assert each.taxable + each.vat + each.rounding == each.delta
    assert sum(cause.delta for cause in diff.causes) == diff.total.delta
    if not diff.of_folders:
        caused = Counter(rule for cause in diff.causes for rule in cause.rules)
        assert all(caused[change.rule] == 1 for change in diff.rules)
        assert all(c.idle_because for c in diff.causes if c.effect == "none" and "." in c.rule)


def _check_cash(diff, a, b, who):
    old, new = cash_of(a, who), cash_of(b, who)
    change = summed([*new.items(), *((key, -amount) for key, amount in old.items())])
    assert summed(((who(c.participant), c.date), c.cash_b - c.cash_a) for c in diff.cash) == change
    moved = summed(
        ((move.participant, day), amount)
        for move in diff.payments
        for day, amount in ((move.date_a, -move.amount), (move.date_b, move.amount))
    )
    assert summed(((each.participant, each.date), each.moved) for each in diff.cash) == moved
    assert all(move.days == (move.date_b - move.date_a).days != 0 for move in diff.payments)
    assert diff.differs or not change
    if all(each.purpose == "balance" for run in (a, b) for each in run.payments) and not a.events:
        # Whatever is billed is either cash, or is said not to be.
        uncleared = [(who(u.participant), u.amount_b - u.amount_a) for u in diff.uncleared]
        paid = [(name, amount) for (name, _), amount in change.items()]
        billed = summed((who(each.participant), each.delta) for each in diff.participants)
        assert summed([*paid, *uncleared]) == billed
    is_carried = any(each.carried_forward for run in (a, b) for each in run.positions)
    if a.events or is_carried or diff.uncleared:
        return
    # The same documents leave nothing for a change of amount to explain.
    is_billed_alike = _totals(a) == _totals(b) and a.totals == b.totals
    if is_billed_alike and _is_paid_out(a) and _is_paid_out(b):
        assert [each for each in diff.cash if each.further] == []
    # Nothing moves if every position is paid whole, and on the day that it was.
    days = [sorted((p.reference, p.date) for p in run.payments) for run in (a, b)]
    is_whole = len({p.participant + p.period for p in a.payments}) == len(a.payments)
    if days[0] == days[1] and is_whole and _totals(a).keys() == _totals(b).keys():
        assert diff.payments == ()


def _totals(run):
    return {each.document: each.total for each in run.documents}


def _is_paid_out(run):
    return all(each.purpose == "balance" for each in run.payments)


def _check_values(diff, a, b):
    """Interest on the difference between the two running balances, day by day."""
    old, new = cash_of(a, str), cash_of(b, str)
    days = [day for _, day in (*old, *new)]
    for each in diff.participants if days else ():
        ahead = amount_days = Decimal(0)
        for day in (min(days) + timedelta(n) for n in range((max(days) - min(days)).days)):
            ahead += new.get((each.participant, day), 0) - old.get((each.participant, day), 0)
            amount_days += ahead
        assert each.cash_days == amount_days
        exact = amount_days * RATE / 365
        assert each.timing_value == exact.quantize(each.timing_value, ROUND_HALF_UP)


def _check_documents_and_guarantees(diff, a, b):
    for run, side in ((a, "a"), (b, "b")):
        counts = (((c.charge, c.kind), getattr(c, f"count_{side}")) for c in diff.document_counts)
        assert summed(counts) == Counter((each.charge, each.kind) for each in run.documents)
    peaks = [
        (p.participant, sign * p.peak) for sign, r in ((-1, a), (1, b)) for p in r.guarantee_peaks
    ]
    assert summed((g.participant, g.peak_b - g.peak_a) for g in diff.guarantees) == summed(peaks)


def _check_sentences(diff):
    said = settle.render(diff, "summary").decode()
    moved = sum(abs(move.amount) for move in diff.payments)
    assert (f"In all, {moved:,.2f}" in said) == bool(diff.payments), said
    if (
        diff.payments
        or diff.uncleared
        or any(each.taxable or each.vat for each in diff.participants)
    ):
        assert "nobody gains or loses" not in said
    assert not (diff.payments and "no payment does" in said)
