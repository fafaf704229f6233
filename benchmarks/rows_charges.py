"""What lookups, shares, totals and payments in parts add to a month."""

from pathlib import Path

from harness import MONTH, Bench, Job, Row
from rows_runs import month

# Every purchase looks its hour up, and each hour's residual is shared among its buyers.
INDEXED = """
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
# A rebate on the year's volume, a duty on each invoice without VAT, and large debts paid in halves.
REVISED = """
id: revised
extends: tr08-rev5
totals:
  traded: {sum: abs(quantity), over: year_so_far}
  untaxed: {sum: amount, of: document, where: vat_rate = 0%}
charges:
  rebate:
    where: traded > 100000
    volume: abs(quantity)
    rate: -0.005
    vat: fee_vat_code
    document: fees
  duty:
    from: documents
    where: document.owed_by is participant and untaxed > 77.47
    amount: 2
    vat: W0
netting:
  balance:
    collect:
      parts:
        second_half: {where: amount > 100000, amount: amount * 50%, later: {working_days: 10}}
"""


def rulebook(folder: Path, name: str, text: str) -> Path:
    path = folder / f"{name}.yaml"
    path.write_text(text, "utf-8")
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


def _month(bench: Bench, name: str, text: str, *more: str) -> Job:
    given = f"--rulebook={bench.made(rulebook, name, text)}", "--out=scratch/out", "--no-xml"
    return Job(bench.settle("run", *given, *more, *bench.inputs(MONTH)))


def month_with_lookup_and_share(bench: Bench) -> Job:
    return _month(bench, "indexed", INDEXED, f"--input=index={bench.made(index)}")


def month_with_totals_and_parts(bench: Bench) -> Job:
    return _month(bench, "revised", REVISED)


ROWS = [
    Row(
        "month-shared",
        "A month with a lookup and an hourly share, over one without",
        month_with_lookup_and_share,
        month,
    ),
    Row(
        "month-revised",
        "A month with a yearly total, a charge on documents and instalments, over one without",
        month_with_totals_and_parts,
        month,
    ),
]
