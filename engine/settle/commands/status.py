"""`status`: where a ledger stands on a day, and what is to be done."""

from collections.abc import Iterator
from datetime import date

from settle.core.arguments import DateLike, as_date, as_path
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.money import exact
from settle.core.workspace import workspace
from settle.inputs.bundle import Files
from settle.inputs.reading import Reading
from settle.ledger.bookmark import Bookmark, Task
from settle.ledger.history import History
from settle.ledger.records import Status
from settle.ledger.sources import kept_participants, kept_rulebook, latest_sources
from settle.ledger.standing import bookmarks_of, status_of
from settle.ledger.store import Ledger, reading_ledger
from settle.ledger.tasks import tasks_of
from settle.ledger.upgrade import convert_once
from settle.runs.pipeline import settle_inputs
from settle.runs.reading import read_inputs


@exact
def status(ledger: PathLike, *, as_of: DateLike, book: str | None = None) -> Status:
    """Open items, funds, the bank balance and the tasks of a day. It changes nothing."""
    day = as_date(as_of, "as_of")
    with reading_ledger(as_path(ledger, "ledger"), book or "") as opened:
        convert_once(opened)
        tasks = [
            task
            for name, bookmark in bookmarks_of(opened).items()
            for task in _tasks(opened.of_book(name), bookmark, day)
        ]
        return status_of(opened, day, tasks)


def _tasks(ledger: Ledger, bookmark: Bookmark, day: date) -> Iterator[Task]:
    """Those of the run that would be made on that day, with no new files."""
    reached = ledger.value("SELECT max(as_of) FROM runs WHERE book = :book") or ""
    if str(day) < reached:
        return
    sources = latest_sources(ledger)
    if sources is None:
        # What an older release planned for later days took no account of defaults.
        yield from (task for task in bookmark.tasks if str(task.date) <= reached)
        text = say("Run settle with the rulebook and participants, to see what is to be ordered")
        yield Task(date=day, task=text)
        return
    with workspace() as space:
        rulebook = kept_rulebook(ledger, sources, space, {})
        files = Files([], kept_participants(ledger, sources, space), [], is_sample=False)
        inputs = read_inputs(rulebook, space, files, day, Reading())
        history = History(rulebook, inputs, ledger, has_folder=False)
        yield from tasks_of(settle_inputs(rulebook, space, inputs, history), day)
