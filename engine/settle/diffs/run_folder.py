"""A run folder read back as one side of a diff: its results, its rulebook and its inputs."""

import csv
import re
from collections.abc import Iterable
from dataclasses import MISSING, fields
from datetime import date, time
from decimal import Decimal
from enum import EnumType
from functools import cached_property
from pathlib import Path
from typing import Any, get_args, get_type_hints

from settle import results
from settle.billing.lines.build import lines_source
from settle.billing.records import Heading
from settle.core.errors import Code, Location, refusal
from settle.core.files import digest_of, shipped
from settle.core.messages import say
from settle.core.money import total
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.diffs.sides import ELSEWHERE, Side, trade_lines
from settle.inputs.participants import read_participants
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.unpack import InputFile, open_input
from settle.outputs import kept_inputs
from settle.outputs.folder import LINES, MANIFEST, UNLISTED, read_stored
from settle.outputs.kept_inputs import as_parquet
from settle.outputs.stored import StoredRun
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.load import from_copies

_GUARD = re.compile(r"^'(?='*[-=+@\t\r])")
_PARSERS: dict[type, Any] = {
    Decimal: Decimal,
    int: int,
    bool: lambda text: text == "yes",
    date: date.fromisoformat,
    time: time.fromisoformat,
}


class RunFolder:
    """A finished run's folder. Every file is checked against the manifest before it is read."""

    def __init__(self, space: Workspace, path: Path) -> None:
        self.path = path
        self._space = space
        self._stored = StoredRun(path)
        manifest = read_stored(path, MANIFEST)
        try:
            rulebook = manifest["rulebook"]
            names, settings = list(rulebook["files"]), dict(rulebook["set"])
            self.options: dict[str, Any] = dict(manifest["options"])
            self.read = [(i["role"], i["name"], i["sha256"]) for i in manifest["inputs"]]
        except (KeyError, TypeError, ValueError) as error:
            message = say("This file of a finished run is damaged.")
            remedy, at = say("Run again into a new folder."), Location(str(path / MANIFEST))
            raise refusal(Code.UNREADABLE, message, remedy, at) from error
        for name in names:
            self._stored.intact(f"sources/{name}")
        self.rulebook = from_copies(path / "sources", names, settings)
        self._lines = lines_source(self._file(LINES))

    def digests(self, role: str) -> list[str]:
        return sorted(digest for own, _, digest in self.read if own == role)

    @cached_property
    def trades(self) -> Path:
        """The trades that it settled, as a file that a run could read."""
        if self._stored.has(kept_inputs.TRADES):
            return self._file(kept_inputs.TRADES)
        columns = ", ".join(map(identifier, self.rulebook.rules.trades.columns))
        charges = literal(frozenset(self._stored.reasons["formulas"]))
        # A line that tops a charge up to its minimum has no id.
        query = (
            f"SELECT DISTINCT {columns} FROM {self._lines} WHERE list_contains({charges}, rule) "
            f"AND {identifier(self._stored.reasons['trade_key'])} IS NOT NULL"
        )
        if self._stored.has(UNLISTED):
            query += f" UNION ALL SELECT {columns} FROM {lines_source(self._file(UNLISTED))}"
        return as_parquet(self._space, query)

    @property
    def days(self) -> list[date]:
        column = identifier(self.rulebook.rules.trades.date)
        query = f"SELECT DISTINCT {column} FROM {lines_source(self.trades)}"
        return [day for (day,) in self._space.rows(query) if day]

    @cached_property
    def lookups(self) -> dict[str, Path]:
        names = enumerate(sorted(self.rulebook.rules.lookups), 1)
        files = {name: kept_inputs.lookup_file(number) for number, name in names}
        return {name: self._file(file) for name, file in files.items() if self._stored.has(file)}

    @property
    def events(self) -> list[Path]:
        """What became of each event is listed in the columns of an events file."""
        return [self._stored.intact("events.csv")] if self._stored.has("events.csv") else []

    def participants(self, given: Iterable[InputFile]) -> Path | None:
        """From the folder or, if it is too old to have them, from the very file that it read."""
        if self._stored.has(kept_inputs.PARTICIPANTS):
            return self._file(kept_inputs.PARTICIPANTS)
        wanted = self.digests("participants")
        near = [open_input(path, self._space) for path in self._beside("participants")]
        for file in (file for file in (*given, *near) if [file.digest] == wanted):
            reader = Reader(self.rulebook, self._space, Reading(**self.options.get("reading", {})))
            rows = kept_inputs.participant_rows(read_participants(reader, file))
            return as_parquet(self._space, rows)
        return None

    @cached_property
    def run(self) -> results.Run:
        tables: dict[str, Any] = {
            name: self._table(f"{name}.csv", record) for name, record in results.TABLES.items()
        }
        reasons, rules, as_of = self._stored.reasons, self.rulebook.rules, self.options.get("as_of")
        settled = [
            reasons["documents"][identity]
            for position in reasons["positions"].values()
            for identity in position["documents"]
        ]

        def owed(by: str, what: str) -> Decimal:
            return total(Decimal(each[what]) for each in settled if each["owed_by"] == by)

        return results.Run(
            rulebook=rules.id,
            title=rules.title,
            currency=rules.currency,
            trades=self._space.value(f"SELECT count(*) FROM {lines_source(self.trades)}"),
            used_sample="sample" in self._stored.caveats
            or bool(self._beside("trades", shipped("rulebooks") / "samples")),
            as_of=date.fromisoformat(as_of) if as_of else None,
            totals=results.Totals(
                owed_to_operator=owed("participant", "taxable"),
                vat_to_operator=owed("participant", "vat"),
                owed_by_operator=owed("operator", "taxable"),
                vat_by_operator=owed("operator", "vat"),
            ),
            warnings=(),
            folder=self.path,
            settings=dict(self.rulebook.settings),
            dry_run="dry_run" in self._stored.caveats,
            particulars=self._stored.particulars,
            **tables,
        )

    @cached_property
    def side(self) -> Side:
        reasons = self._stored.reasons
        statements = self._space.rows(
            f"SELECT DISTINCT statement, period, charge, "
            f"{identifier(reasons['trade_participant'])} FROM {self._lines} ORDER BY 1"
        )
        deadlines = [
            TracedDeadline(_period(each.period), each.deadline, each.date, each.time, each.ref)
            for each in self.run.deadlines
        ]
        side = Side(
            statements=[Heading(_period(label), *rest) for _, label, *rest in statements],
            trade_lines=trade_lines(self._lines, reasons["trade_key"], reasons["formulas"]),
            deadlines={(each.period, each.name): each for each in deadlines},
            listed=(),
            as_of=self.run.as_of or max((each.date for each in self.run.events), default=None),
        )
        positions = {
            identity: reference
            for reference, position in reasons["positions"].items()
            for identity in position["documents"]
        }
        for identity, each in reasons["documents"].items():
            heading = Heading(_period(each["period"]), each["charge"], each["participant"])
            sign = 1 if each["owed_by"] == "operator" else -1
            taxable, vat = sign * Decimal(each["taxable"]), sign * Decimal(each["vat"])
            payable = sign * Decimal(each.get("payable", each["total"]))
            side.headings.add(heading)
            if identity in positions or each["late_charge_on"]:
                side.charge(heading.participant, taxable, vat, vat)
                side.uncleared[heading.participant, ELSEWHERE] += taxable + vat - payable
            if identity in positions:
                side.settle(heading, positions[identity], payable)
        for stored, payment in zip(reasons["payments"], self.run.payments, strict=True):
            side.pay(stored["position"], payment)
        side.carry(self.run.positions)
        side.hold(self.run.guarantees)
        return side

    @cached_property
    def beyond_lines(self) -> set[str]:
        """The participants whose documents come to something other than the folder's lines."""
        column = identifier(self._stored.reasons["trade_participant"])
        sums = f"SELECT {column}, charge, sum(amount) FROM {self._lines} GROUP BY ALL"
        rest = {name: amounts.taxable for name, amounts in self.side.amounts.items()}
        owing = {each["charge"]: each["owed_by"] for each in self._stored.documents.values()}
        for name, charge, amount in self._space.rows(sums):
            rest[name] = rest.get(name, 0) - (
                amount if owing.get(charge) == "operator" else -amount
            )
        # Where lines are finer than money, each document rounds their sum.
        is_finer = any(era.rules.rounding.total for era in self.rulebook.eras)
        unit = Decimal(is_finer).scaleb(-self.rulebook.rules.money.decimals)
        return {name for name in rest if abs(rest[name]) > unit * self.side.of(name).documents}

    def _beside(self, role: str, *folders: Path) -> list[Path]:
        """An input file, if it lies unchanged beside the folder or among the shipped samples."""
        paths = [
            (folder / Path(name).name, digest)
            for own, name, digest in self.read
            if own == role
            for folder in folders or (self.path.absolute().parent, shipped("rulebooks") / "samples")
        ]
        return [path for path, digest in paths if path.is_file() and digest_of(path) == digest]

    def _file(self, name: str) -> Path:
        """Under a name of our own, which DuckDB cannot take for a pattern."""
        return open_input(self._stored.intact(name), self._space).members[0].path

    def _table(self, name: str, record: type) -> tuple[Any, ...]:
        if not self._stored.has(name):
            return ()
        hints = get_type_hints(record)
        with self._stored.intact(name).open(encoding="utf-8", newline="") as file:
            rows = csv.DictReader(file)
            # An older folder lacks the newer columns.
            names = [
                each.name
                for each in fields(record)
                if each.name in (rows.fieldnames or ()) or each.default is MISSING
            ]
            return tuple(
                record(
                    **{
                        name: _value(self._stored.said(row.get(name, "")), hints[name])
                        for name in names
                    }
                )
                for row in rows
            )


def _value(text: str, hint: Any) -> object:
    for kind in get_args(hint) or [hint]:
        if kind in _PARSERS:
            return _PARSERS[kind](text) if text else None
        if isinstance(kind, EnumType):
            return next((each for each in list[Any](kind) if each == text), text)
    return _GUARD.sub("", text)


def _period(label: str) -> Period:
    """A folder knows its periods only by their labels."""
    return Period(date.min, date.min, "", label)
