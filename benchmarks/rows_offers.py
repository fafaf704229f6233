"""Reading a file of public offers in GME's XML."""

from pathlib import Path

import data
from harness import Bench, Job, Row
from rows_runs import RUN

# About 113 MB and 600 MB.
DAY_OF_OFFERS, LARGE = 121_000, 643_000


def _offers(folder: Path, count: int) -> Path:
    """Two in five are accepted, and so are trades."""
    path = folder / f"offers-{count}.xml"
    with path.open("w", encoding="utf-8") as file:
        file.write("<NewDataSet>\n")
        for i in range(count):
            quantity = f"{1 + i * 7919 % 40000 / 1000:.3f}"
            record = {
                "PURPOSE_CD": "BID" if i % 3 else "OFF",
                "TYPE_CD": "REG",
                "STATUS_CD": "ACC" if i % 5 < 2 else "REJ",
                "MARKET_CD": "MGP",
                "UNIT_REFERENCE_NO": f"UP_INVENTED_{i % 4000:04}",
                "INTERVAL_NO": 1 + i % 24,
                "BID_OFFER_DATE_DT": 20241231,
                "TRANSACTION_REFERENCE_NO": 995896000000000 + i,
                "QUANTITY_NO": quantity,
                "AWARDED_QUANTITY_NO": quantity if i % 5 < 2 else "0.000",
                "ENERGY_PRICE_NO": "4000.00",
                "MERIT_ORDER_NO": i % 3000,
                "PARTIAL_QTY_ACCEPTED_IN": "N",
                "ADJ_QUANTITY_NO": quantity,
                "GRID_SUPPLY_POINT_NO": f"PSR_{i % 900}",
                "ZONE_CD": "NORD",
                "AWARDED_PRICE_NO": f"{60 + i * 31 % 12000 / 100:.2f}",
                "OPERATORE": f"OPERATORE {i * 13 % data.PARTICIPANTS:03} SPA",
                "SUBMITTED_DT": 20241230100000000 + i,
                "BILATERAL_IN": "false",
            }
            fields = "".join(f"    <{tag}>{value}</{tag}>\n" for tag, value in record.items())
            file.write(f"  <OfferteOperatori>\n{fields}  </OfferteOperatori>\n")
        file.write("</NewDataSet>\n")
    return path


def _run(bench: Bench, count: int) -> Job:
    offers, people = bench.made(_offers, bench.scaled(count)), bench.made(data.participants)
    return Job(bench.settle(*RUN, "--no-xml", f"--trades={offers}", f"--participants={people}"))


def day_of_offers(bench: Bench) -> Job:
    return _run(bench, DAY_OF_OFFERS)


def large_offers(bench: Bench) -> Job:
    return _run(bench, LARGE)


def bare_lxml(bench: Bench) -> Job:
    offers = bench.made(_offers, bench.scaled(DAY_OF_OFFERS))
    return Job(bench.script("baselines.py", "lxml", offers))


ROWS = [
    Row("offers-day", "A day of offers in XML, over a bare lxml pass", day_of_offers, bare_lxml),
    Row("offers-memory", "600 MB of offers, peak memory", large_offers, None, "megabytes", True),
]
