"""Whose trades a run changes, and the earlier versions of them, which a ledger keeps."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property

from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.ledger.store import Ledger

_CURRENT = "SELECT parquet FROM trades WHERE book = :book AND day = :1"


class TradeChanges:
    """Holds a run's trades against those of the days that it `replaces`."""

    def __init__(
        self, space: Workspace, inputs: Inputs, ledger: Ledger, replaces: Iterable[date]
    ) -> None:
        self._space = space
        self._inputs = inputs
        self._ledger = ledger
        self._replaced = sorted(replaces)
        trades = inputs.trades.input
        self._who, self._day = identifier(trades.participant), identifier(trades.date)

    @cached_property
    def changed(self) -> set[tuple[str, date]]:
        """Each participant and day for which anything is added, withdrawn or corrected."""
        return set(
            self._space.rows(
                f"SELECT who, day FROM (SELECT *, 1 AS side FROM ({self._given}) "
                f"UNION ALL SELECT *, -1 FROM ({self._current})) "
                "GROUP BY who, day HAVING sum(side * digest::HUGEINT) != 0"
            )
        )

    def put_back(self) -> list[date]:
        """The days whose trades were corrected, and are now given as they were before."""
        found = []
        for day in self._changed_days:
            versions = self._ledger.rows(
                "SELECT parquet FROM trade_versions "
                "WHERE book = :book AND day = :1 AND parquet IS NOT NULL",
                str(day),
            )
            if versions and self._is_put_back(day, self._digests(each for (each,) in versions)):
                found.append(day)
        return found

    def _is_put_back(self, day: date, earlier: str) -> bool:
        given = f"SELECT digest FROM ({self._given}) WHERE day = {literal(day)}"
        returning, new, total = self._space.rows(
            "SELECT count(*) FILTER "
            f"(was AND digest NOT IN (SELECT digest FROM ({self._current}))), "
            "count(*) FILTER (NOT was), count(*) FROM "
            f"(SELECT digest, digest IN (SELECT digest FROM ({earlier})) AS was FROM ({given}))"
        )[0]
        # An old file may also lack nothing but what a correction has added.
        withdrawn = f"FROM ({self._current}) WHERE day = {literal(day)} AND digest NOT IN ({given})"
        was_added = f"SELECT bool_and(digest NOT IN (SELECT digest FROM ({earlier}))) {withdrawn}"
        return bool(returning or (total and not new and self._space.value(was_added)))

    def keep_earlier(self) -> None:
        """Before the run's own are stored. A day that is new had none."""
        ledger = self._ledger
        days = sorted({*self._changed_days, *set(self._inputs.days) - set(self._replaced)})
        rows = (
            (ledger.book, str(day), ledger.run, ledger.value(_CURRENT, str(day))) for day in days
        )
        ledger.insert("trade_versions", list(rows))

    @property
    def _changed_days(self) -> list[date]:
        return (
            sorted({day for _, day in self.changed} & set(self._replaced)) if self._replaced else []
        )

    @cached_property
    def _given(self) -> str:
        return self._select(self._inputs.trades.view, self._columns)

    @cached_property
    def _current(self) -> str:
        if not self._replaced:
            return f"{self._given} WHERE false"
        return self._select(self._kept_source, self._columns)

    @cached_property
    def _kept_source(self) -> str:
        kept = (self._ledger.value(_CURRENT, str(day)) for day in self._replaced)
        return parquet_source(self._space, kept)

    @cached_property
    def _columns(self) -> list[str]:
        """A column that only a revision has added tells no trade from another."""
        own = list(self._inputs.trades.input.columns)
        if not self._replaced:
            return own
        kept = {row[0] for row in self._space.rows(f"DESCRIBE FROM {self._kept_source}")}
        return [name for name in own if name in kept]

    def _digests(self, parquets: Iterable[bytes]) -> str:
        source = parquet_source(self._space, parquets)
        kept = {row[0] for row in self._space.rows(f"DESCRIBE FROM {source}")}
        blanks = "".join(f", NULL AS {identifier(n)}" for n in self._columns if n not in kept)
        return self._select(f"(SELECT * {blanks} FROM {source})", self._columns)

    def _select(self, source: str, columns: list[str]) -> str:
        types = self._inputs.trades.types
        cells = ", ".join(f"TRY_CAST({identifier(n)} AS {types[n]})::VARCHAR" for n in columns)
        return (
            f"SELECT {self._who}::VARCHAR AS who, {self._day} AS day, hash([{cells}]) AS digest "
            f"FROM {source}"
        )


def parquet_source(space: Workspace, parquets: Iterable[bytes]) -> str:
    paths = []
    for content in parquets:
        paths.append(space.file(".parquet"))
        paths[-1].write_bytes(content)
    files = ", ".join(literal(str(path)) for path in paths)
    return f"read_parquet([{files}], union_by_name = true, hive_partitioning = false)"


def trades_known_to(ledger: Ledger, run: str, first: date, last: date) -> list[bytes]:
    """The trades of some days as they stood after a run, each day as a Parquet file."""
    days = (str(first), str(last))
    kept = dict(
        ledger.rows(
            "SELECT day, parquet FROM trades WHERE book = :book AND day BETWEEN :1 AND :2", *days
        )
    )
    kept |= dict(
        ledger.rows(
            "SELECT day, parquet FROM trade_versions v JOIN runs r ON r.run = v.replaced_by "
            "WHERE v.book = :book AND day BETWEEN :1 AND :2 "
            "AND r.rowid > (SELECT rowid FROM runs WHERE run = :3) ORDER BY v.rowid DESC",
            *(*days, run),
        )
    )
    return [kept[day] for day in sorted(kept) if kept[day]]
