"""The invented pool, against the same rules worked out in plain fractions."""

import random
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from math import floor
from zoneinfo import ZoneInfo

import settle
from support import ROOT, D, read_csv

POOL = ROOT / "tests/language/pool"
METERS = {
    "W1": ("WIND", "north", "export"),
    "G1": ("GAS", "south", "export"),
    "M1": ("MILL", "south", "import"),
    "T1": ("TOWN", "north", "import"),
    "T2": ("TOWN", "south", "import"),
}


def cents(amount):
    return Fraction(floor(abs(amount) * 100 + Fraction(1, 2)), 100) * (1 if amount > 0 else -1)


def by_largest_remainder(exact):
    whole = {member: floor(share * 100) for member, share in exact.items()}
    spare = int(cents(sum(exact.values())) * 100) - sum(whole.values())
    lucky = sorted(exact, key=lambda member: whole[member] - exact[member] * 100)[:spare]
    return {member: Fraction(count + (member in lucky), 100) for member, count in whole.items()}


def worked_out(readings, prices):
    """Each document's taxable amount and VAT, by the Monday of its week."""
    spot = {(row["zone"], row["ends_at"]): Fraction(row["spot"]) for row in read_csv(prices)}
    factor = {row["meter"]: Fraction(row["loss_factor"]) for row in read_csv(POOL / "losses.csv")}
    intervals, sums = defaultdict(list), defaultdict(Fraction)
    shares = defaultdict(lambda: defaultdict(Fraction))
    for row in read_csv(readings):
        intervals[row["ends_at"]].append(row)
    for ends_at, rows in intervals.items():
        day = (datetime.fromisoformat(ends_at) - timedelta(minutes=5)).date()
        week, residual = str(day - timedelta(day.weekday())), 0
        for row in rows:
            worth = Fraction(row["mwh"]) * factor[row["meter"]] * spot[row["zone"], ends_at]
            is_export = row["flow"] == "export"
            sums[week, row["member"], "generation" if is_export else "consumption"] += worth
            sums[week, row["member"], "membership"] = 25
            residual += worth if is_export else -worth
        consumers = [row for row in rows if row["flow"] == "import"]
        consumed = sum(Fraction(row["mwh"]) for row in consumers)
        for row in consumers:
            shares[week][row["member"]] += residual * Fraction(row["mwh"]) / consumed
    for week, exact in shares.items():
        for member, share in by_largest_remainder(exact).items():
            sums[week, member, "consumption"] += share
    return {
        key: (cents(amount), 0 if key[1] == "TOWN" else cents(cents(amount) * Fraction(23, 100)))
        for key, amount in sums.items()
    }


def settled(run):
    return {
        (each.period, each.participant, each.charge): (Fraction(each.taxable), Fraction(each.vat))
        for each in run.documents
    }


def test_the_sample_across_the_end_of_a_week():
    run = settle.run(POOL / "pool.yaml")
    assert settled(run) == worked_out(POOL / "readings.csv", POOL / "prices.csv")
    assert {each.period for each in run.documents} == {"2026-10-12", "2026-10-19"}
    assert run.warnings == ()


def test_the_300_intervals_of_the_day_on_which_the_clocks_go_back(desk):
    chance, midnight = random.Random(13), datetime(2026, 10, 24, 23, tzinfo=UTC)
    moments = [midnight + timedelta(minutes=5 * number) for number in range(1, 301)]
    times = [each.astimezone(ZoneInfo("Europe/Dublin")).isoformat(" ") for each in moments]
    readings = [
        f"{meter},{','.join(details)},{time},{D(chance.randint(1, 9000)) / 1000}"
        for time in times
        for meter, details in METERS.items()
    ]
    prices = [
        f"{zone},{time},{D(chance.randint(-3000, 20000)) / 100}"
        for time in times
        for zone in ("north", "south")
    ]
    trades = desk.table("r.csv", "\n".join(readings), "meter,member,zone,flow,ends_at,mwh")
    files = {"prices": desk.table("p.csv", "\n".join(prices), "zone,ends_at,spot")}
    run = settle.run(
        POOL / "pool.yaml",
        trades=trades,
        participants=POOL / "members.csv",
        inputs={**files, "losses": POOL / "losses.csv"},
    )
    assert settled(run) == worked_out(trades, files["prices"])


def test_its_examples_pass():
    report = settle.run_examples(POOL / "pool.yaml")
    assert (report.passed, len(report.examples), report.unreached) == (True, 2, ())
    assert settle.check(POOL / "pool.yaml") == ()
