"""What a lookup and a share add to a month."""

from pathlib import Path

from harness import MONTH, Bench, Job, Row
from rows_runs import month

# Every purchase looks its hour up, and each hour's residual is shared among its buyers.
RULEBOOK = """
id: indexed
extends: tr08-rev5
lookups:
  index:
    key: [flow_date, flow_hour]
    columns: {flow_date: date, flow_hour: hour, index_price: {type: number, decimals: 6}}
charges:
  purchases: {amount: quantity * index_price}
  residual:
    share: sales.total - purchases.total
    volume: quantity
    where: side is BID
    within: [flow_date, flow_hour]
    vat: fee_vat_code
    document: fees
"""


def rulebook(folder: Path) -> Path:
    path = folder / "indexed.yaml"
    path.write_text(RULEBOOK, "utf-8")
    return path


def index(folder: Path) -> Path:
    rows = (
        f"2024-12-{day:02},{hour},{90 + (day * hour) % 60}.{day * hour:06}\n"
        for day in range(1, 32)
        for hour in range(1, 25)
    )
    path = folder / "index.csv"
    path.write_text("flow_date,flow_hour,index_price\n" + "".join(rows), "utf-8")
    return path


def month_with_lookup_and_share(bench: Bench) -> Job:
    given = f"--rulebook={bench.made(rulebook)}", f"--input=index={bench.made(index)}"
    return Job(bench.settle("run", *given, "--out=scratch/out", "--no-xml", *bench.inputs(MONTH)))


ROWS = [
    Row(
        "month-shared",
        "A month with a lookup and an hourly share, over one without",
        month_with_lookup_and_share,
        month,
    )
]
