"""`run`: settle trades under a rulebook, and write the results."""

import json
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from settle.core.files import PathLike, Paths, fingerprint
from settle.core.money import exact
from settle.core.workspace import Progress, Workspace, workspace
from settle.inputs.reading import Reading
from settle.outputs.folder import staged
from settle.outputs.manifest import provenance
from settle.outputs.run_folder import write_run
from settle.outputs.xml import write_documents
from settle.reports.html import to_html
from settle.reports.run_report import run_page
from settle.rulebook.book import Book
from settle.rulebook.load import load
from settle.settlement.bundle import Inputs, open_files, read_inputs, with_sample_parameters
from settle.settlement.pipeline import Outcome, settle_inputs
from settle.settlement.results import Run
from settle.settlement.summary import summarise

if TYPE_CHECKING:
    from settle.ledger.history import History


@exact
def run(
    rulebook: PathLike,
    *,
    trades: Paths = (),
    participants: PathLike | None = None,
    out: PathLike | None = None,
    xml: bool = True,
    parameters: Mapping[str, str] | None = None,
    events: Paths = (),
    as_of: date | None = None,
    ledger: PathLike | None = None,
    reading: Reading | None = None,
    progress: Progress | None = None,
    inputs: Mapping[str, Paths] | None = None,
) -> Run:
    """Settle `trades`, or the rulebook's sample. With `out`, write the run folder there."""
    book = load(rulebook, parameters)
    with ExitStack() as stack:
        space = stack.enter_context(workspace(progress))
        files = open_files(book, space, trades or None, participants, events, inputs)
        book = with_sample_parameters(book) if files.is_sample else book
        given = read_inputs(book, space, files, as_of, reading or Reading())
        origin = provenance(
            "run",
            book,
            files.by_role,
            as_of=given.as_of and str(given.as_of),
            reading={key: value for key, value in asdict(reading or Reading()).items() if value},
            ledger=ledger is not None,
        )
        history = (
            None if ledger is None else _history(stack, Path(ledger), book, space, given, origin)
        )
        outcome = settle_inputs(book, space, given, history)

        staging = None if out is None else stack.enter_context(staged(Path(out)))
        shows_xml = bool(staging and xml)
        # A ledger keeps the XML of what it issues, whether or not the folder shows it.
        folder = staging.folder if staging and xml else space.file()
        written = _write_xml(outcome, history, folder, shows_xml) if shows_xml or history else set()
        result = summarise(outcome, written if shows_xml else ())
        warnings = [*result.warnings, *(history.trades.warnings if history else ())]
        if staging:
            warnings += write_run(staging, outcome, result)
            staging.write("report.html", to_html(run_page(result)))
            staging.seal(origin)
        if history:
            history.record(
                outcome,
                lambda document: (
                    (folder / document.file).read_bytes() if document.id in written else None
                ),
            )
            # The ledger goes first: after a crash here, running again gives the same folder.
            history.ledger.commit()
        if staging:
            staging.publish()
    return replace(result, warnings=tuple(warnings), folder=None if out is None else Path(out))


def _history(
    stack: ExitStack,
    path: Path,
    book: Book,
    space: Workspace,
    inputs: Inputs,
    origin: dict[str, object],
) -> "History":
    from settle.ledger.history import History
    from settle.ledger.store import open_ledger

    space.announce("Opening the ledger")
    key = fingerprint(json.dumps(origin))
    ledger = stack.enter_context(open_ledger(path, book.rules.book, key, inputs.files.is_sample))
    return History(book, space, inputs, ledger)


def _write_xml(
    outcome: Outcome, history: "History | None", folder: Path, with_earlier: bool
) -> set[str]:
    outcome.context.space.announce("Writing the documents")
    written = write_documents(outcome.context, outcome.lines, outcome.new, folder)
    for document in outcome.earlier if with_earlier else ():
        if history and (content := history.ledger.xml(document.id)):
            (folder / "xml").mkdir(exist_ok=True)
            (folder / document.file).write_bytes(content)
            written.add(document.id)
    return written
