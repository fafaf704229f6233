"""An XML template, taken apart: markup, slots to fill in, and blocks that repeat or are absent."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from settle.core.errors import Location
from settle.expressions.syntax import Formula
from settle.expressions.text import Text

REPEATS = ("vat", "subtotal", "line")
DEFAULT_FOLDER = "xml"
# The processing instruction in which a notification carries details that its layout lacks.
CARRIED = "settle-issuer"


@dataclass(frozen=True, slots=True)
class Demands:
    """What a layout asks of a text. It is made to fit the first four, and held to the others."""

    characters: str = ""
    length: int = 0
    # The markup that ends its element and opens another, if a longer text runs on there.
    runs_on: str = ""
    # A code is written in capitals, with no spaces.
    is_code: bool = False
    required: bool = False
    pattern: str = ""
    # The pattern in words.
    form: str = ""
    # A scheme of python-stdnum, such as `fr.siren`.
    checksum: str = ""


@dataclass(frozen=True, slots=True)
class Slot:
    """Text to fill in. `path` leads to it from the root, or from the element that repeats."""

    text: Text
    path: str
    attribute: str
    identifies: bool
    demands: Demands | None = None

    @property
    def names(self) -> set[str]:
        return self.text.names

    @property
    def label(self) -> str:
        return (self.attribute or self.path).replace("}", "/").rpartition("/")[2]


@dataclass(frozen=True, slots=True)
class Definition:
    """A name for a value, a text or, if `each` is set, a sum. It holds to the end of its block."""

    name: str
    value: Formula | Text
    each: str = ""
    condition: Formula | None = None
    at: Location | None = field(default=None, compare=False)
    is_code: bool = False


@dataclass(frozen=True, slots=True)
class Assertion:
    """A condition that a document must meet to be issued."""

    that: Formula
    message: Text
    remedy: str


@dataclass(frozen=True, slots=True)
class FileName:
    """The pattern of a file's name."""

    text: Text


@dataclass(frozen=True, slots=True)
class Expectation:
    """What a received file may hold in the elements at `path`: one of the words of `allowed`.

    Anything else is a difference or, if it `only_doubts`, something that could not be judged.
    """

    path: str
    allowed: Text
    only_doubts: bool = False


@dataclass(frozen=True, slots=True)
class Block:
    """A stretch that is written if `condition` holds: once or, if `each` is set, once for each.

    Lines are summed by the columns in `by`, unless that is None.
    """

    pieces: tuple["Piece", ...] = ()
    each: str = ""
    path: str = "."
    condition: Formula | None = None
    by: tuple[str, ...] | None = None
    at: Location | None = field(default=None, compare=False)

    @property
    def lists_trades(self) -> bool:
        return self.each == "line" and self.by is None

    @property
    def slots(self) -> list[Slot]:
        """Its own, and not those of a block inside it that repeats."""
        return [piece for piece in self.walk(repeats=False) if isinstance(piece, Slot)]

    def walk(self, repeats: bool = True) -> Iterator["Piece"]:
        for piece in self.pieces:
            yield piece
            if isinstance(piece, Block) and (repeats or not piece.each):
                yield from piece.walk(repeats)


Piece: TypeAlias = str | Slot | Definition | Assertion | FileName | Expectation | Block


@dataclass(frozen=True)
class Template:
    """A layout. `paths` lead from its root to each of its elements, by their local names."""

    root: str
    encoding: str
    body: Block
    max_bytes: int = 0
    paths: frozenset[str] = frozenset()
    # What the rulebook says of it.
    folder: str = DEFAULT_FOLDER
    alongside: str = ""
    where: Formula | None = None
    carries: tuple[str, ...] = ()
    sent_to: str = ""
    resend_within: int = 0
    # The files that go beside the XML, by name.
    beside: dict[str, bytes] = field(default_factory=dict, compare=False)
    source: str = field(default="", compare=False)

    @cached_property
    def header(self) -> list[Slot]:
        return self.body.slots

    @cached_property
    def repeats(self) -> list[Block]:
        return [piece for piece in self.body.walk() if isinstance(piece, Block) and piece.each]

    @cached_property
    def lines(self) -> Block | None:
        return next((block for block in self.repeats if block.each == "line"), None)

    @cached_property
    def expectations(self) -> list[Expectation]:
        return [piece for piece in self.body.walk() if isinstance(piece, Expectation)]

    @cached_property
    def can_refuse(self) -> bool:
        return bool(self.max_bytes) or any(
            isinstance(piece, Assertion) or (isinstance(piece, Slot) and piece.demands)
            for piece in self.body.walk()
        )

    @cached_property
    def names(self) -> frozenset[str]:
        """Every name that it uses."""
        used: list[Formula | Text | None] = [self.where]
        for piece in self.body.walk():
            match piece:
                case Slot(text) | FileName(text):
                    used.append(text)
                case Definition(_, value, _, condition):
                    used += [value, condition]
                case Assertion(that, message):
                    used += [that, message]
                case Block(condition=condition):
                    used.append(condition)
        return frozenset(name for each in used if each for name in each.names)
