"""`run`: settle trades under a rulebook, and write the results."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING

from settle.clearing.orders.filing import OrderFile
from settle.commands.remembered import remembered
from settle.core.arguments import DateLike, ParameterValues, as_date, as_parameters
from settle.core.errors import Code, Location, Problem, refusal
from settle.core.files import PathLike, fingerprint
from settle.core.filesystem import is_on_network
from settle.core.messages import say
from settle.core.money import exact
from settle.core.workspace import Progress, workspace
from settle.inputs.bundle import Inputs, open_files, with_sample_parameters
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource, TableSources
from settle.outputs.folder import LINES, staged
from settle.outputs.manifest import provenance
from settle.outputs.run_folder import write_run
from settle.outputs.xml import write_files
from settle.reports.run_files import write_reports
from settle.reports.wording import Wording
from settle.results import Run
from settle.rulebook.rulebook import Rulebook
from settle.runs.pipeline import Outcome, settle_inputs
from settle.runs.reading import read_inputs
from settle.runs.sending import dispatches
from settle.runs.summary import summarise

if TYPE_CHECKING:
    from settle.ledger.history import History

DocumentFiles = dict[str, dict[str, Path]]
Confirm = Callable[[Sequence[Problem]], bool]


@exact
def run(
    rulebook: PathLike | None = None,
    *,
    trades: TableSources | None = None,
    participants: TableSource | None = None,
    out: PathLike | None = None,
    xml: bool = True,
    parameters: ParameterValues | None = None,
    events: TableSources = (),
    as_of: DateLike | None = None,
    ledger: PathLike | None = None,
    reading: Reading | None = None,
    progress: Progress | None = None,
    inputs: Mapping[str, TableSources] | None = None,
    dry_run: bool = False,
    language: str = "en",
    strict: bool = False,
    confirm: Confirm | None = None,
    today: DateLike | None = None,
) -> Run:
    """Settle `trades`, or the rulebook's sample. With `out`, write the run folder there.

    A `ledger` supplies its own rulebook and participants, unless others are given. With no trades,
    it is only moved on. What is surprising on a ledger is a warning, an as-of date after `today`
    among it. With `strict`, or if `confirm` says no to it, the run is refused instead.
    """
    day, reading = as_date(as_of, "as_of"), reading or Reading()
    Wording(language)
    with ExitStack() as stack:
        space = stack.enter_context(workspace(progress))
        path = None if ledger is None else Path(ledger)
        known = remembered(rulebook, as_parameters(parameters), path, space)
        loaded, people = (
            known.rulebook,
            known.participants if participants is None else participants,
        )
        wants_sample = rulebook is not None and (known.is_sample or not (day or events))
        if wants_sample and trades is None and participants is None:
            people = None
        moves_on = ledger is not None and people is not None
        trades = () if moves_on and trades is None else trades
        files = open_files(loaded, space, trades, people, events, inputs, allow_no_trades=moves_on)
        loaded = with_sample_parameters(loaded) if files.is_sample else loaded
        given = read_inputs(loaded, space, files, day, reading)
        if not (files.trades or given.as_of):
            message = say(
                "With no trades, a run only moves the ledger on, and needs a day to move to."
            )
            raise refusal(Code.USAGE, message, say("Give --as-of, or --trades."))
        options: dict[str, object] = {
            "as_of": given.as_of and str(given.as_of),
            "reading": {key: value for key, value in asdict(reading).items() if value},
            "ledger": ledger is not None,
        }
        history = None
        if ledger is not None:
            space.announce(say("Opening the ledger"))
            origin = provenance("run", loaded, files.by_role, **options)
            key = fingerprint(json.dumps({**origin, "versions": None}))
            history = _history(
                stack, Path(ledger), loaded, given, key, out is not None, dry_run, space.announce
            )
        outcome = settle_inputs(loaded, space, given, history, files=out is not None)
        surprises: list[Problem] = []
        ahead: list[Problem] = []
        if history:
            from settle.commands.surprises import (
                after_today,
                refuse_backdating,
                surprises_of,
                vouch_for,
            )

            refuse_backdating(history, outcome)
            surprises = surprises_of(history, outcome)
            ahead = [] if today is None else after_today(given.as_of, as_date(today, "today"))
            vouch_for([*ahead, *surprises], strict, None if dry_run else confirm)

        staging = None if out is None else stack.enter_context(staged(Path(out)))
        shown = staging.folder if staging and xml else None
        # A ledger keeps the files of what it issues, whether or not the folder shows them.
        kept = history is not None and not dry_run
        written = _write_documents(outcome, history, shown, kept, dry_run)
        result, bank_files = _summary(
            outcome, history, written if shown else {}, dry_run, bool(staging)
        )
        result = replace(result, warnings=(*surprises, *result.warnings))
        if staging:
            write_run(staging, outcome, result, [] if dry_run else bank_files)
            write_reports(staging, result, language)
            options |= {"dry_run": True} if dry_run else {}
            options |= {} if language == "en" else {"language": language}
            is_repeat = history is not None and history.ledger.run in history.own_runs
            staging.seal(provenance("run", loaded, files.by_role, **options), is_repeat)
        if history and kept:
            from settle.ledger.recording import record

            record(history, outcome, written, staging is not None, reading)
            # The ledger goes first: after a crash here, the next run writes what this one issued.
            history.ledger.commit()
        if staging:
            staging.publish(issued=kept)
        if history and kept and staging:
            history.ledger.note_delivery([history.ledger.run, *history.own_runs])
        lines = Path(out, LINES).absolute() if out is not None else outcome.lines.file.read_bytes()
    # The folder says nothing of today, so that it is the same whenever the run is made.
    warnings = (*ahead, *result.warnings)
    folder = None if out is None else Path(out)
    return replace(result, folder=folder, parquet=lines, warnings=warnings)


def _summary(
    outcome: Outcome,
    history: "History | None",
    files: DocumentFiles,
    dry_run: bool,
    has_folder: bool,
) -> tuple[Run, list[OrderFile]]:
    """With the bank files of its folder."""
    bank_files = list(outcome.filing.files)
    if history is None:
        return summarise(outcome, files, bank_files, dry_run, has_folder), bank_files
    from settle.ledger.deliveries import deliveries_of, own_files

    if has_folder:
        bank_files[:0] = own_files(history, outcome)
    result = summarise(outcome, files, bank_files, dry_run, has_folder)
    if not (dry_run or result.used_sample):
        before, shown = deliveries_of(history), bank_files if has_folder else []
        to_send, sent = dispatches(outcome, files, shown, before), []
        if before.handed_out:
            every = dispatches(outcome, files, shown, replace(before, handed_out=frozenset()))
            new = set(to_send)
            sent = [each for each in every if each not in new]
        result = replace(result, to_send=tuple(to_send), handed_out=tuple(sent), is_official=True)
    return result, bank_files


def _history(
    stack: ExitStack,
    path: Path,
    rulebook: Rulebook,
    inputs: Inputs,
    key: str,
    has_folder: bool,
    dry_run: bool,
    announce: Progress,
) -> "History":
    from settle.ledger.history import History
    from settle.ledger.store import open_ledger

    if not (inputs.files.trades or path.exists()):
        message = say("There is no such ledger to move on.")
        raise refusal(
            Code.LEDGER, message, say("Check its name, or give --trades."), Location(str(path))
        )
    ledger = stack.enter_context(
        open_ledger(path, rulebook.rules.book, key, may_create=not dry_run)
    )
    ledger.announce = announce
    ledger.begin(keeps_copy=not dry_run)
    if inputs.files.is_sample and ledger.value("SELECT 1 FROM runs WHERE NOT used_sample"):
        message = say("The sample would use up invoice numbers in a ledger of real trades.")
        remedy = say("Give --trades, or --participants and --as-of to move the ledger on.")
        raise ledger.refusal(message, remedy)
    if is_on_network(path):
        message = say(
            "The ledger is on a network drive, where a lost lock or connection can damage it."
        )
        remedy = say("Keep it on this machine's own disk, and copy it to the network as a backup.")
        ledger.warnings.append(Problem(Code.LEDGER, message, remedy, Location(str(path)), True))
    return History(rulebook, inputs, ledger, has_folder)


def _write_documents(
    outcome: Outcome, history: "History | None", shown: Path | None, kept: bool, dry_run: bool
) -> DocumentFiles:
    """Into the folder `shown`, if there is one, and else only those that the ledger is to keep."""
    context = outcome.context
    documents = [each for each in outcome.new if shown or (kept and each.issued)]
    earlier = [*outcome.earlier, *(history.earlier(context) if history and documents else ())]
    folder, written = shown or context.space.file(), {}
    if documents:
        context.space.announce(say("Writing the documents"))
        written = write_files(
            context, outcome.lines, documents, folder, earlier=earlier, dry_run=dry_run
        )
    for document in outcome.earlier if history and shown else ():
        assert history is not None
        for name, content in history.documents.files(document).items():
            # A dry run's folder holds nothing that could be sent.
            if not dry_run or name == document.file:
                path = written.setdefault(document.id, {})[name] = folder / name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    return written
