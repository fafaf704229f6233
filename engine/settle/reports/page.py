"""What a page is made of, whatever it is shown on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time
from decimal import Decimal

from settle.core.money import total
from settle.core.steps import Step
from settle.reports.wording import Change, Labels, Wording

Cell = str | int | Decimal | date | time | None
_RANKED = 4
_NUMBERS = frozenset({int, Decimal, Change})


class Link(str):
    """A cell or a name that stands for a participant or a rule, for a page that can open those."""

    participant: str = ""
    rule: str = ""
    period: str = ""

    @classmethod
    def to(cls, text: str, *, participant: str = "", rule: str = "", period: str = "") -> "Link":
        link = cls(text)
        link.participant, link.rule, link.period = participant, rule, period
        return link


@dataclass(frozen=True, slots=True)
class View:
    """How a result is asked for. A page may say more in one format than in another."""

    format: str = "html"
    language: str = "en"
    participant: str | None = None

    def words(self, *topics: str, labels: Labels | None = None) -> Wording:
        return Wording(self.language, *topics, labels=labels)


@dataclass(frozen=True, slots=True)
class Grid:
    """`sums` is a last row. In HTML, each row opens to its own sections of `inside`.

    Where cells are written out already, `kinds` say what each column holds: `text`, `short`,
    `code` or `number`.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    sums: Sequence[Cell] = ()
    inside: Sequence[Sequence["Section"]] = ()
    kinds: Sequence[str] = ()

    @classmethod
    def of(cls, records: Iterable[object], **headings: str) -> "Grid":
        """Some fields of some records, each under its heading."""
        rows = [[getattr(record, name) for name in headings] for record in records]
        return cls(list(headings.values()), rows)

    @property
    def numeric(self) -> list[bool]:
        """Whether each column holds numbers."""
        if self.kinds:
            return [kind == "number" for kind in self.kinds]
        columns = zip(*self.rows, strict=True) if self.rows else [()] * len(self.columns)
        return [not _NUMBERS.isdisjoint(map(type, column)) for column in columns]

    def summed(self, label: str, *columns: int) -> "Grid":
        """With the sums of some columns, if there is more than one row to add up."""
        if len(self.rows) < 2:
            return self
        sums: list[Cell] = [label, *[None] * (len(self.columns) - 1)]
        for index in columns:
            amounts = [each for row in self.rows if isinstance(each := row[index], Decimal)]
            is_change = any(isinstance(each, Change) for each in amounts)
            sums[index] = Change(total(amounts)) if is_change else total(amounts)
        return replace(self, sums=sums)

    def pruned(self) -> "Grid":
        """Without the columns that are empty or zero in every row."""
        kept = [i for i in range(len(self.columns)) if not i or any(row[i] for row in self.rows)]
        sums = [self.sums[index] for index in kept if self.sums]
        return Grid(
            [self.columns[index] for index in kept],
            [[row[index] for index in kept] for row in self.rows],
            sums if any(each is not None for each in sums[1:]) else (),
            self.inside,
            [self.kinds[index] for index in kept if self.kinds],
        )


@dataclass(frozen=True, slots=True)
class Section:
    """`chart` is SVG. A section of `detail` is folded away, and a terminal leaves it out.

    `whole` shows every row at once, however many. `steps` are reasons, for who asks.
    On paper, a `front` section comes straight after the opening sentences.
    """

    title: str
    note: str = ""
    grid: Grid | None = None
    chart: str = ""
    detail: bool = False
    whole: bool = False
    points: Sequence[str] = ()
    steps: Sequence[Step] = ()
    front: bool = False

    def __bool__(self) -> bool:
        return bool(self.chart or self.points or (self.grid and self.grid.rows))


@dataclass(frozen=True, slots=True)
class Ranked:
    """`figure` says the `amount`, and any `days` by which it moves, in words."""

    name: str
    figure: str
    amount: Decimal
    days: int = 0


@dataclass(frozen=True, slots=True)
class Ranking:
    """The first few names of a list. `sign` says whether they gain, lose or neither."""

    heading: str
    first: Sequence[Ranked]
    sign: int = 0
    others: str = ""

    @classmethod
    def of(cls, words: Wording, heading: str, every: Sequence[Ranked], sign: int = 0) -> "Ranking":
        left = len(every) - _RANKED
        return cls(heading, every[:_RANKED], sign, words("others", count=left) * (left > 0))

    @property
    def rows(self) -> list[tuple[str, str]]:
        rows = [(each.name, each.figure) for each in self.first]
        return [*rows, (self.others, "")] if self.others else rows


@dataclass(frozen=True, slots=True)
class Card:
    """One measure, on the first screen. One with no `rankings` takes little room."""

    title: str
    figure: str
    note: str = ""
    rankings: Sequence[Ranking] = ()


@dataclass(frozen=True, slots=True)
class Page:
    """`marks` say why the figures are not official, each as a word and a sentence.

    `points` follow the `lead`, under the heading `why`. Empty sections are left out.
    On paper, it ends with a line for each of the `signatories`.
    """

    title: str
    subtitle: str
    lead: str
    sections: Sequence[Section]
    words: Wording
    marks: Sequence[tuple[str, str]] = ()
    why: str = ""
    points: Sequence[str] = ()
    cards: Sequence[Card] = ()
    footnotes: Sequence[str] = ()
    signatories: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "sections", list(filter(None, self.sections)))

    @property
    def stamp(self) -> str:
        """The marks in short, for the head of every sheet of paper."""
        return " · ".join(mark for mark, _ in self.marks).upper()
