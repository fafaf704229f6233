"""The input files that a rulebook expects, and other layouts that it can read as them."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Literal

from settle.expressions.syntax import Formula, parse
from settle.expressions.values import Base, Kind
from settle.rulebook.model.rule import Between, File, Rule
from settle.rulebook.model.values import Rounding
from settle.rulebook.nodes import Node

InputName = Literal["trades", "participants", "events", "orders", "guarantees", "accounts"]
ColumnType = Literal[
    "text",
    "number",
    "date",
    "time",
    "moment",
    "hour",
    "interval",
    "minutes",
    "yes_no",
    "choice",
    "country",
    "participant",
    "vat_number",
]
# The lengths that an interval may have.
MINUTES = tuple(length for length in range(1, 61) if 60 % length == 0)
# Trades with a key of several columns gain this one, so that each still has a single id.
JOINED_KEY = "trade_key"
# Trades that have no price gain this empty column, in which the lines of fees show theirs.
NO_PRICE = "trade_price"
_BASES = {
    "number": Base.NUMBER,
    "hour": Base.NUMBER,
    "interval": Base.NUMBER,
    "minutes": Base.NUMBER,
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
    digits: Annotated[
        dict[str, Annotated[int, Between(1, 30)]],
        "For a participant's code: its digits, by country",
    ] = field(default_factory=dict)
    unit: Annotated[str, "What it is measured in"] = field(default="", compare=False)
    minutes: Annotated[str, "For an interval: its length, or the column that gives it"] = ""
    timestamp: Annotated[
        Literal["start", "end"] | None, "For a date: which end of its interval a time marks"
    ] = None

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
class FileRule(Rule):
    """The columns of one kind of file."""

    columns: Annotated[dict[str, Column], "The columns, by name"]
    key_: Annotated[tuple[str, ...], "The columns whose values may not repeat together"] = ()

    def of_type(self, kind: ColumnType) -> list[str]:
        return [name for name, column in self.columns.items() if column.type == kind]

    @property
    def kinds(self) -> dict[str, Kind]:
        return {name: column.kind for name, column in self.columns.items()}

    @property
    def day(self) -> str:
        """The date whose hours and intervals the rows number."""
        dates = self.of_type("date")
        return next((name for name in (*self.key_, *dates) if name in dates), "")

    @property
    def timing(self) -> list[str]:
        """The columns that say which part of its day a row is for: the hour, then the interval."""
        return [*self.of_type("hour")[:1], *self.of_type("interval")[:1]]

    @property
    def is_keyed_by_time(self) -> bool:
        stamped = self.day in self.key_ and self.columns[self.day].timestamp
        return bool(self.timing and (stamped or set(self.timing) & set(self.key_)))

    @property
    def plain_key(self) -> list[str]:
        """The key, less the columns that together give a row's part of the day."""
        parts = [*self.timing, *self.of_type("minutes")] if self.is_keyed_by_time else []
        return [name for name in self.key_ if name not in parts]


@dataclass(frozen=True, kw_only=True)
class Input(FileRule):
    """The columns of one kind of input file."""

    date: Annotated[str, "For trades: the date that puts one in a period"] = ""
    quantity: Annotated[str, "For trades: the quantity that documents add up"] = ""
    price: Annotated[str, "For trades: the unit price that documents show"] = ""

    def __post_init__(self) -> None:
        if self.key == JOINED_KEY and JOINED_KEY not in self.columns and len(self.key_) > 1:
            path, node = f"{self.path}.key", self.node.entries["key"]
            self.columns[JOINED_KEY] = Column(name=JOINED_KEY, path=path, node=node, type="text")
        if self.name == "trades" and not self.price:
            column = Column(
                name=NO_PRICE, path=self.path, node=self.node, type="number", optional=True
            )
            self.columns.setdefault(NO_PRICE, column)
            object.__setattr__(self, "price", NO_PRICE)

    @property
    def key(self) -> str:
        """The one column that names a row."""
        if len(self.key_) > 1:
            return JOINED_KEY if self.name == "trades" else ""
        return "".join(self.key_)

    @property
    def day(self) -> str:
        return self.date or super().day

    @property
    def participant(self) -> str:
        return self.of_type("participant")[0]


@dataclass(frozen=True, kw_only=True)
class LookupRule(FileRule):
    """A further file, in which each trade finds its row by a key."""

    match: Annotated[
        dict[str, Formula], "What a key column equals, if not the column of its own name"
    ] = field(default_factory=dict)
    latest: Annotated[str, "A date of the key: take the latest row up to the day matched"] = ""
    valid_until: Annotated[str, "With latest: the column that gives a row's last day"] = ""
    covers_shorter: Annotated[bool, "Whether a row also serves shorter intervals in it"] = False
    average: Annotated[
        Rounding | None, "How the mean of the rows in a trade's longer interval is rounded"
    ] = None

    @property
    def as_input(self) -> Input:
        return Input(
            name=self.name, path=self.path, node=self.node, columns=self.columns, key_=self.key_
        )

    @property
    def matched(self) -> dict[str, Formula]:
        """For each column of the plain key, what it must equal."""
        return {
            name: self.match.get(name) or parse(name, self.place("key")) for name in self.plain_key
        }

    @property
    def gives(self) -> dict[str, Column]:
        """The columns that formulas can use."""
        parts = [*self.timing, *self.of_type("minutes")] if self.is_keyed_by_time else []
        hidden = (*self.key_, *parts, self.valid_until)
        return {name: column for name, column in self.columns.items() if name not in hidden}


@dataclass(frozen=True, kw_only=True)
class Intervals(Rule):
    """Rows that give power over a numbered part of the day, to be read as energy."""

    number: Annotated[str, "The file's column that numbers the interval, from 1"]
    length: Annotated[str, "The file's column that gives its length"]
    minutes: Annotated[dict[str, Annotated[int, Between(1, 60)]], "The minutes in each length"]
    decimals: Annotated[
        int | None, Between(0, 6), "The most decimals of the power, if not the quantity's"
    ] = None


@dataclass(frozen=True, kw_only=True)
class Layout(Rule):
    """Somebody else's file of trades, recognised by its columns."""

    recognised_by: Annotated[frozenset[str], "Columns that only this layout has"]
    columns: Annotated[dict[str, str], "For each column of the trades, the file's column"]
    keep: Annotated[dict[str, frozenset[str]], "Read only rows with these values"] = field(
        default_factory=dict
    )
    intervals: Annotated[Intervals | None, "Used where the file has both of its columns"] = None
    translate: Annotated[
        dict[str, dict[str, str]], "For a column, what the file's values stand for; * is any text"
    ] = field(default_factory=dict)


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
    lookups: Annotated[dict[str, File], "A file for each lookup"] = field(default_factory=dict)
    parameters: Annotated[dict[str, Node], "Values for parameters that have none"] = field(
        default_factory=dict
    )
