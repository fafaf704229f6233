"""A month's run, against baselines and rivals, and the small commands."""

import sys

import data
from harness import DAY, MONTH, Bench, Job, Row

RUN = ("run", "--rulebook=tr08-rev5", "--out=scratch/out")
ORDERS, FILES = 100_000, 980


def floor(bench: Bench) -> Job:
    return Job(bench.script("baselines.py", "floor", *bench.files(MONTH)))


def plain_sql(bench: Bench) -> Job:
    return Job(bench.script("baselines.py", "sql", *bench.files(MONTH), "scratch/lines.parquet"))


def month(bench: Bench) -> Job:
    return Job(bench.settle(*RUN, "--no-xml", *bench.inputs(MONTH)), work=bench.scaled(MONTH))


def month_with_xml(bench: Bench) -> Job:
    return Job(bench.settle(*RUN, *bench.inputs(MONTH)))


def month_into_a_ledger(bench: Bench) -> Job:
    # By then every document of the month has been issued, and so is stored.
    ledger = "--ledger=scratch/ledger.sqlite", "--as-of=2025-02-14"
    return Job(bench.settle(*RUN, *bench.inputs(MONTH), *ledger))


def month_under_gme_2026(bench: Bench) -> Job:
    given = "--rulebook=gme-2026", "--out=scratch/out", "--no-xml"
    return Job(bench.settle("run", *given, *bench.inputs(MONTH)))


def ten_months(bench: Bench) -> Job:
    return Job(bench.settle(*RUN, "--no-xml", *bench.inputs(10 * MONTH)))


def day(bench: Bench) -> Job:
    return Job(bench.settle(*RUN, "--no-xml", *bench.inputs(DAY, days=1)))


def day_in_many_files(bench: Bench) -> Job:
    trades, people = bench.files(DAY, days=1)
    archive = data.in_pieces(trades, FILES)
    return Job(bench.settle(*RUN, "--no-xml", f"--trades={archive}", f"--participants={people}"))


def sample(bench: Bench) -> Job:
    return Job(bench.settle(*RUN))


def check(bench: Bench) -> Job:
    return Job(bench.settle("check", "--rulebook=tr08-d7"))


def calendar(bench: Bench) -> Job:
    return Job(bench.settle("calendar", "--rulebook=tr08-d7", "--year=2016"))


def auction(bench: Bench) -> Job:
    command = "auction", "--rulebook=tr08-d7", "--delivery=2016-07-06", "--out=scratch/out"
    inputs = data.auction(bench.folder, bench.scaled(ORDERS))
    return Job(bench.settle(*command, f"--participants={bench.made(data.participants)}", *inputs))


def _rival(bench: Bench, name: str, trades: int) -> Job:
    """The rivals are slow, so they get fewer trades, though enough to dwarf their start-up."""
    command = bench.script("rivals.py", name, *bench.files(trades), python=sys.executable)
    return Job(command, work=bench.scaled(trades))


def durable_rules(bench: Bench) -> Job:
    return _rival(bench, "durable-rules", 200_000)


def zen_engine(bench: Bench) -> Job:
    return _rival(bench, "zen-engine", 40_000)


ROWS = [
    Row("month-floor", "A month without XML, over the floor", month, floor),
    Row("month-sql", "A month without XML, over plain SQL", month, plain_sql),
    Row("month-baselines", "Plain SQL, over the floor", plain_sql, floor),
    Row("month-xml", "A month with XML, over the floor", month_with_xml, floor),
    Row(
        "month-ledger",
        "A month with XML into a ledger, over the same without one",
        month_into_a_ledger,
        month_with_xml,
    ),
    Row(
        "month-2026",
        "A month under `gme-2026` without XML, over the floor",
        month_under_gme_2026,
        floor,
    ),
    Row("many-files", f"A day in {FILES} files, over the same in one", day_in_many_files, day),
    Row("tenfold-time", "Ten times the trades, over a month", ten_months, month, slow=True),
    Row("tenfold-memory", "Ten times the trades, peak memory", ten_months, None, "megabytes", True),
    Row("rival-durable", "Trades a second, over durable-rules", month, durable_rules, "rate"),
    Row("rival-zen", "Trades a second, over zen-engine", month, zen_engine, "rate"),
    Row("start-check", "`settle check`", check),
    Row("start-calendar", "`settle calendar`", calendar),
    Row("start-sample", "The sample run", sample),
    Row("auction", f"An auction of {ORDERS:,} orders", auction),
]
