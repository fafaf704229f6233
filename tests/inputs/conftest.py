import pytest

from settle.core.workspace import workspace
from settle.inputs.bundle import open_files
from settle.inputs.reading import Reading
from settle.rulebook.load import load
from settle.runs.reading import read_inputs
from support import PARTICIPANTS


@pytest.fixture
def space():
    with workspace() as opened:
        yield opened


@pytest.fixture
def read(desk, space):
    """Reads inputs without settling them. Text is written to a CSV file first."""

    def source(name, given):
        return desk.table(f"{name}.csv", given) if isinstance(given, str) else given

    def read(book, trades, participants=PARTICIPANTS, reading=None, besides=(), **lookups):
        book = book if hasattr(book, "rules") else load(book)
        files = open_files(
            book,
            space,
            source("trades", trades),
            source("participants", participants),
            (),
            {name: source(name, given) for name, given in lookups.items()},
            besides=besides,
        )
        return read_inputs(book, space, files, None, reading or Reading(), besides)

    return read
