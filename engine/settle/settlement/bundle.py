"""Everything that a run reads besides its rulebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from settle.core.errors import Code, Problem, refusal
from settle.core.files import PathLike
from settle.core.sql import identifier
from settle.core.workspace import Workspace
from settle.inputs.events import Event
from settle.inputs.participants import Participants, read_participants
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.table import InputTable
from settle.inputs.unpack import InputFile, open_input
from settle.rulebook.book import Book
from settle.rulebook.load import revised
from settle.rulebook.sources import find_file
from settle.settlement.events.reading import read_events


@dataclass(frozen=True, slots=True)
class Files:
    """The input files by role, opened once so that a diff can read them under two rulebooks."""

    trades: list[InputFile]
    participants: InputFile
    events: list[InputFile]
    is_sample: bool

    @property
    def by_role(self) -> list[tuple[str, InputFile]]:
        roles = {"trades": self.trades, "participants": [self.participants], "events": self.events}
        return [(role, file) for role, files in roles.items() for file in files]


@dataclass(frozen=True, slots=True)
class Inputs:
    """`events` is None when no events file is given, and everyone is then on time."""

    files: Files
    trades: InputTable
    days: list[date]
    participants: Participants
    events: list[Event] | None
    as_of: date | None
    warnings: tuple[Problem, ...]


def open_files(
    book: Book,
    space: Workspace,
    trades: Sequence[PathLike],
    participants: PathLike | None,
    events: Sequence[PathLike],
) -> Files:
    is_sample, sample = not trades, book.rules.sample
    if is_sample:
        if sample is None:
            raise refusal(Code.USAGE, f"{book.rules.id} has no sample.", "Give --trades.")
        trades = [find_file(sample.trades, "rulebooks")]
        participants = participants or find_file(sample.participants, "rulebooks")
    if participants is None:
        raise refusal(
            Code.USAGE,
            "Trades cannot be settled without the participants, who decide the VAT.",
            "Give --participants. 'settle init --trades FILE' starts such a file.",
        )
    return Files(
        [open_input(file, space) for file in trades],
        open_input(participants, space),
        [open_input(file, space) for file in events],
        is_sample,
    )


def with_sample_parameters(book: Book) -> Book:
    """The sample's invented values, for the parameters that have none of their own."""
    stated = book.rules.sample.parameters if book.rules.sample else {}
    parameters = book.rules.parameters
    filled = {name for name, rule in parameters.items() if rule.value or rule.dated}
    return revised(book, {name: node for name, node in stated.items() if name not in filled})


def read_inputs(
    book: Book, space: Workspace, files: Files, as_of: date | None, reading: Reading
) -> Inputs:
    reader = Reader(book, space, reading)
    participants = read_participants(reader, files.participants)
    trades = reader.read("trades", files.trades, participants.records)
    column = identifier(trades.input.date)
    days = [day for (day,) in space.rows(f"SELECT DISTINCT {column} FROM {trades.view} ORDER BY 1")]
    published = book.rules.published
    if days and published and days[0] < published:
        message = f"Trades start on {days[0]}, before {book.rules.id} was published on {published}."
        remedy = "Check that this revision is the one that applies to them."
        reader.warnings.append(Problem(Code.OLD_TRADES, message, remedy, warning=True))
    events = read_events(reader, files.events, participants.records) if files.events else None
    if events is not None and as_of is None:
        if not events:
            message = "There are no events, so nothing says which day it is."
            raise refusal(Code.USAGE, message, "Give --as-of.")
        as_of = max(event.date for event in events)
        message = f"Events are replayed up to {as_of}, the day of the last one."
        reader.warnings.append(
            Problem(Code.READ_AS, message, "Give --as-of for another.", None, True)
        )
    return Inputs(files, trades, days, participants, events, as_of, tuple(reader.warnings))
