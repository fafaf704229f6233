"""The lines of a finished run, found again for the documents that state them."""

import shutil
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from settle.core.money import ZERO, total
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.outputs.folder import LINES
from settle.outputs.stored import StoredRun

# Nobody reads more on paper, so beyond this a document's lines are summed by day.
MOST_LINES_LISTED = 1_000


class ListedLine(NamedTuple):
    """One line or, where they are summed, so many `lines`."""

    day: date | None
    timing: tuple[object, ...]
    groups: tuple[object, ...]
    key: object
    rule: str
    lines: int
    quantity: Decimal | None
    price: Decimal | None
    vat_code: str
    rate: Decimal
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Listing:
    """The lines that a statement lists for one document."""

    lines: list[ListedLine]
    is_summed: bool

    @property
    def count(self) -> int:
        return sum(line.lines for line in self.lines)

    def by_vat(self) -> dict[tuple[str, Decimal], Decimal]:
        sums: dict[tuple[str, Decimal], Decimal] = defaultdict(Decimal)
        for line in self.lines:
            sums[line.vat_code, line.rate] += line.amount
        return dict(sorted(sums.items()))


class StoredLines:
    """The lines of a finished run, read back for its statements.

    `facts` name the columns. With `participant`, only its lines are read.
    """

    def __init__(
        self, run: StoredRun, space: Workspace, facts: Mapping[str, Any], participant: str | None
    ) -> None:
        copy = space.file()
        # DuckDB would take * or [ in a user's path for a pattern.
        shutil.copyfile(run.intact(LINES), copy)
        stops = [(0, 0, 0)] + [
            (statement, part, stop)
            for statement, own in enumerate(run.reasons["parts"])
            for part, stop in enumerate(own, 1)
            if stop
        ]
        parts = space.table(
            {"statement": "INTEGER", "_part": "INTEGER", "_start": "BIGINT", "_stop": "BIGINT"},
            ((*after[:2], before[2], after[2]) for before, after in pairwise(stops)),
        )
        owner = identifier(run.reasons["trade_participant"])
        names = {role: identifier(n) if n else "NULL" for role, n in facts["columns"].items()}
        timing, groups = (
            f"[{', '.join(f'{identifier(name)}::VARCHAR' for name in facts[each])}]::VARCHAR[]"
            for each in ("timing", "groups")
        )
        only = "" if participant is None else f"AND {owner} = {literal(participant)}"
        rows = space.rows(
            f"WITH lines AS (SELECT {owner}::VARCHAR AS owner, charge, period, statement, _part, "
            f"file_row_number AS place, {names['date']}::DATE AS day, {timing} AS timing, "
            f"{groups} AS groups, {names['key']}::VARCHAR AS key, rule, "
            f"{names['quantity']} AS quantity, {names['price']} AS price, vat_code, vat_rate, "
            f"amount, _stop - _start > {MOST_LINES_LISTED} AS summed "
            f"FROM read_parquet({literal(str(copy))}, hive_partitioning = false, "
            f"file_row_number = true) JOIN {parts} USING (statement) "
            f"WHERE file_row_number >= _start AND file_row_number < _stop {only}) "
            "SELECT owner, charge, period, statement, _part, summed, day, "
            "if(summed, [], timing), groups, if(summed, NULL, key), rule, count(*), sum(quantity), "
            "if(min(price) = max(price), min(price), NULL), vat_code, vat_rate, sum(amount) "
            "FROM lines GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 15, 16, "
            "if(summed, NULL, place) ORDER BY min(place)"
        )
        sections = run.reasons.get("sections")
        self._listings: dict[tuple[object, ...], Listing] = {}
        for name, charge, period, statement, part, summed, *line in rows:
            key = (name, charge, period, sections[statement] if sections else "", part)
            self._listings.setdefault(key, Listing([], summed)).lines.append(ListedLine(*line))

    def of(self, document: Mapping[str, Any]) -> Listing | None:
        """The lines of a document in reasons.json, if they still come to what it states."""
        heading = (document[name] for name in ("participant", "charge", "period"))
        listing = self._listings.get((*heading, document.get("section", ""), document["part"][0]))
        stated = Decimal(document["taxable"])
        agrees = listing and total(line.amount or ZERO for line in listing.lines) == stated
        return listing if agrees else None
