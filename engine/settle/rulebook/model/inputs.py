"""The input files that a rulebook expects, and other layouts that it can read as them."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Literal

from settle.expressions.values import Base, Kind
from settle.rulebook.model.rule import Between, File, Rule
from settle.rulebook.nodes import Node

InputName = Literal["trades", "participants", "events", "orders", "guarantees", "accounts"]
ColumnType = Literal[
    "text",
    "number",
    "date",
    "time",
    "moment",
    "hour",
    "yes_no",
    "choice",
    "country",
    "participant",
    "vat_number",
]
_BASES = {
    "number": Base.NUMBER,
    "hour": Base.NUMBER,
    "date": Base.DATE,
    "moment": Base.TIME,
    "time": Base.TIME,
    "yes_no": Base.YES_NO,
}


@dataclass(frozen=True, kw_only=True)
class Column(Rule):
    """A column of an input file."""

    SHORTHAND = "type"

    type: Annotated[ColumnType, "What it holds"]
    optional: Annotated[bool, "Whether it may be missing or empty"] = False
    default: Annotated[str, "Its value where it is missing or empty"] = ""
    also: Annotated[frozenset[str], "Other names for it in the header"] = frozenset()
    values: Annotated[tuple[str, ...], "For a choice: what it may be"] = ()
    spellings: Annotated[dict[str, frozenset[str]], "Other ways to write each value"] = field(
        default_factory=dict
    )
    decimals: Annotated[int, Between(0, 6), "For a number: the most decimals it may have"] = 2
    minimum: Annotated[Decimal | None, "For a number: the least it may be"] = None

    @property
    def required(self) -> bool:
        return not (self.optional or self.default)

    @property
    def kind(self) -> Kind:
        return Kind(
            _BASES.get(self.type, Base.TEXT),
            self.values,
            self.optional and not self.default,
            country=self.type == "country",
        )


@dataclass(frozen=True, kw_only=True)
class Input(Rule):
    """The columns of one kind of input file."""

    columns: Annotated[dict[str, Column], "The columns, by name"]
    key: Annotated[str, "The column whose values may not repeat"] = ""
    date: Annotated[str, "For trades: the date that puts one in a period"] = ""
    quantity: Annotated[str, "For trades: the quantity that documents add up"] = ""
    price: Annotated[str, "For trades: the unit price that documents show"] = ""

    def of_type(self, kind: ColumnType) -> list[str]:
        return [name for name, column in self.columns.items() if column.type == kind]

    @property
    def participant(self) -> str:
        return self.of_type("participant")[0]

    @property
    def kinds(self) -> dict[str, Kind]:
        return {name: column.kind for name, column in self.columns.items()}


@dataclass(frozen=True, kw_only=True)
class Intervals(Rule):
    """Rows that give power over a numbered part of the day, to be read as energy in an hour."""

    number: Annotated[str, "The file's column that numbers the interval, from 1"]
    length: Annotated[str, "The file's column that gives its length"]
    minutes: Annotated[dict[str, Literal["15", "30", "60"]], "The minutes in each length"]


@dataclass(frozen=True, kw_only=True)
class Layout(Rule):
    """Somebody else's file of trades, recognised by its columns."""

    recognised_by: Annotated[frozenset[str], "Columns that only this layout has"]
    columns: Annotated[dict[str, str], "For each column of the trades, the file's column"]
    keep: Annotated[dict[str, frozenset[str]], "Read only rows with these values"] = field(
        default_factory=dict
    )
    intervals: Annotated[Intervals | None, "Used where the file has both of its columns"] = None


@dataclass(frozen=True, kw_only=True)
class Spellings(Rule):
    """Local ways of writing common values. English and ISO forms are always read."""

    affirmative: Annotated[frozenset[str], "Words for yes"] = frozenset()
    negative: Annotated[frozenset[str], "Words for no"] = frozenset()
    months: Annotated[tuple[str, ...], "The twelve months, January first"] = ()
    weekdays: Annotated[tuple[str, ...], "The days of the week, which dates may start with"] = ()
    languages: Annotated[frozenset[str], "Codes of languages that name countries"] = frozenset()
    countries: Annotated[dict[str, frozenset[str]], "Other names, by country code"] = field(
        default_factory=dict
    )


@dataclass(frozen=True, kw_only=True)
class Sample(Rule):
    """Invented data, used when a run is given no trades."""

    trades: Annotated[File, "The trades file"]
    participants: Annotated[File, "The participants file"]
    parameters: Annotated[dict[str, Node], "Values for parameters that have none"] = field(
        default_factory=dict
    )
