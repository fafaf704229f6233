"""Every participant's statement, as PDF."""

import subprocess
from pathlib import Path

from harness import Bench, Job, Row


def _settled_month(folder: Path, command: tuple[str, ...], count: int, each: int) -> Path:
    """Each participant buys and sells, so it has two notifications and an invoice."""
    own = folder / f"statements-{count}-{each}"
    own.mkdir()
    people = ["participant,name,country,street,postcode,city"]
    people += [f"P{n:03},Energia {n} S.p.A.,IT,Via Po {n},10100,Torino" for n in range(count)]
    trades = ["trade_id,participant,market,side,flow_date,flow_hour,quantity,price"]
    trades += [
        f"T{n}-{i},P{n:03},MGP,{'OFF' if i % 4 == 0 else 'BID'},2012-01-{1 + i % 31:02},"
        f"{1 + i % 24},{1 + (n + i) % 97}.125,{40 + i % 53}.55"
        for n in range(count)
        for i in range(each)
    ]
    for name, rows in {"participants": people, "trades": trades}.items():
        (own / f"{name}.csv").write_text("\n".join(rows) + "\n", "utf-8")
    files = [f"--{name}={own / name}.csv" for name in ("participants", "trades")]
    subprocess.run([*command, *files, f"--out={own / 'run'}"], check=True, capture_output=True)
    return own / "run"


def _statements(bench: Bench, trades_each: int) -> Job:
    command = tuple(bench.settle("run", "--rulebook=tr08-rev5", "--no-xml"))
    run = bench.made(_settled_month, command, bench.scaled(300), trades_each)
    return Job(bench.settle("statement", run, "--out=scratch/out"))


def listed(bench: Bench) -> Job:
    return _statements(bench, 100)


def summed(bench: Bench) -> Job:
    return _statements(bench, 5000)


ROWS = [
    Row("statements", "300 statements that list 100 trades each", listed),
    Row("statements-summed", "300 statements that sum 5,000 trades each", summed, slow=True),
]
