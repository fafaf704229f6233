"""Trades to try revisions on: few, but they split documents, span months and go below zero."""

import csv
import random
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import settle
from revisions.model_walk import stated, stated_keys
from support import EVENTS, ROOT, read_csv, shared

_TRADES = 12
# Whole weeks, so that a trade keeps its day of the week.
_SHIFTS = (0, -21, -35)


@dataclass
class Market:
    """A rulebook, the files to settle under it, and the days of their trades."""

    rulebook: str
    folder: Path
    days: list
    files: dict
    # As in the workbench, one session serves revision after revision.
    session: settle.DiffSession | None = None

    @cached_property
    def run(self):
        return settle.run(self.rulebook, **self.files, out=self.folder / "run", xml=False)

    @cached_property
    def keys_in_use(self):
        """The paths of the keys in those rules that the run gives as reasons."""
        cited = (self.run.folder / "reasons.json").read_text("utf-8")
        return [
            path
            for key, path, value in stated_keys(stated(self.rulebook))
            if key.owner != "Rule" and not isinstance(value, dict)
            if len(path) > 2 and all(isinstance(step, str) for step in path)
            if f'"{path[0]}.{path[1]}' in cited
        ]


def invented_market(folder, shipped, variant):
    """Variant 0 has the shipped rules. The others split documents, and 3 has a late payer."""
    chance, rules = random.Random(f"{shipped} {variant}"), stated(shipped)
    sample, columns = rules["sample"], rules["inputs"]["trades"]
    dates = [name for name, column in columns["columns"].items() if column["type"] == "date"]
    rows = []
    for row in chance.sample(read_csv(ROOT / "rulebooks" / sample["trades"]), _TRADES):
        shift = chance.choice(_SHIFTS)
        for _ in range(chance.choice([1, 1, 3])):
            trade = _shifted(row, dates, shift) | {columns["key"]: f"R{len(rows)}"}
            if chance.random() < 0.15:
                trade[columns["price"]] = f"-{trade[columns['price']].lstrip('-')}"
            rows.append(trade)
    lookups = {}
    for name, file in sample.get("lookups", {}).items():
        given = read_csv(ROOT / "rulebooks" / file)
        moved = [_shifted(row, dates, shift) for shift in _SHIFTS for row in given]
        lookups[name] = _written(folder / f"{name}.csv", moved)
    files = {
        "trades": _written(folder / "trades.csv", rows),
        "participants": ROOT / "rulebooks" / sample["participants"],
        "inputs": lookups,
    }
    rulebook = shipped
    if variant:
        rulebook = str(folder / "split.yaml")
        split = f"id: split\nextends: {shipped}\ninvoicing: {{lines_per_document: 2}}\n"
        Path(rulebook).write_text(split, "utf-8")
    if variant == 3:
        files |= _with_a_late_payer(folder, settle.run(rulebook, **files))
    days = sorted({date.fromisoformat(row[columns["date"]]) for row in rows})
    return Market(rulebook, folder, days, files)


def real_market(folder, shipped):
    files = {
        "trades": shared("data/mgp-offers-2024-12-31.csv.gz"),
        "participants": shared("data/mgp-participants.csv"),
    }
    return Market(shipped, folder, [date(2024, 12, 31)], files)


def _with_a_late_payer(folder, run):
    debts = [each for each in run.payments if each.amount < 0 and each.purpose == "balance"]
    late = min(debts, key=lambda each: each.amount)
    rows = [
        f"{each.date + timedelta(9 if each is late else 0)},09:00,payment_received,"
        f"{each.participant},,{-each.amount},"
        for each in debts
    ]
    (folder / "events.csv").write_text("\n".join([EVENTS, *rows, ""]), "utf-8")
    return {"events": folder / "events.csv", "as_of": late.date + timedelta(30)}


def _shifted(row, dates, days):
    moved = {n: str(date.fromisoformat(row[n]) + timedelta(days)) for n in dates if row.get(n)}
    return row | moved


def _written(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
