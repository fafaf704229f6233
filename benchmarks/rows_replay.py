"""Replaying a month's events, at ten times the participants."""

from pathlib import Path

from harness import Bench, Job, Row
from rows_runs import RUN


def _market(folder: Path, count: int) -> Path:
    """Half buy and half sell. A fifth of the buyers pay late, and half the sellers invoice late."""
    people = ["participant,name,country"]
    trades = ["trade_id,participant,market,side,flow_date,quantity,price"]
    events = ["date,time,event,participant,period,amount"]
    for i in range(count):
        name, turn = f"P{i:05}", i // 2
        people.append(f"{name},{name},CH")
        trades.append(f"{i},{name},MGP,{'OFF' if i % 2 else 'BID'},2012-01-10,{1 + turn % 97},50")
        if i % 2:
            day = "2012-03-07" if turn % 2 else f"2012-04-{2 + turn % 20:02}"
            events.append(f"{day},,invoice_received,{name},2012-01,")
        else:
            day = "2012-03-21" if turn % 5 else f"2012-03-{22 + turn % 7}"
            amount = 50 * (1 + turn % 97)
            events.append(f"{day},09:{turn % 60:02},payment_received,{name},2012-01,{amount}")
    own = folder / f"replay-{count}"
    own.mkdir()
    for name, rows in {"participants": people, "trades": trades, "events": events}.items():
        (own / f"{name}.csv").write_text("\n".join(rows) + "\n", "utf-8")
    return own


def _replay(bench: Bench, count: int) -> Job:
    own = bench.made(_market, bench.scaled(count))
    files = [f"--{name}={own / name}.csv" for name in ("participants", "trades", "events")]
    return Job(bench.settle(*RUN, "--no-xml", "--as-of=2012-06-30", *files))


def large_replay(bench: Bench) -> Job:
    return _replay(bench, 2000)


def small_replay(bench: Bench) -> Job:
    return _replay(bench, 200)


ROWS = [
    Row("replay", "A replay of 2,000 participants, over one of 200", large_replay, small_replay),
]
