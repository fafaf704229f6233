"""Leaving out what a history does not vary, so that thousands can be run.

The rulebook, the reading of trades and the lines are worked out once for each distinct input, and
reports are not written. Documents, positions, events, orders, bank files and the ledger are real.
"""

from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import cache
from unittest import mock

from settle.clearing.guarantees import Holdings
from settle.clearing.observations.reading import read_events
from settle.commands import remembered
from settle.commands import run as command
from settle.core.workspace import workspace
from settle.inputs.reader import Reader
from settle.ledger.store import Ledger
from settle.runs import pipeline


@contextmanager
def shortcuts():
    load, read_inputs, build_lines = remembered.load, command.read_inputs, pipeline.build_lines
    begin, inputs, lines = Ledger.begin, {}, {}

    def read_once(book, space, files, as_of, reading):
        key = tuple(file.digest for file in files.trades)
        if key not in inputs:
            inputs[key] = read_inputs(book, space, replace(files, events=[]), None, reading)
        known, reader = inputs[key], Reader(book, space, reading)
        events = (
            read_events(reader, files.events, known.participants.records) if files.events else None
        )
        return replace(known, files=files, events=events, as_of=as_of)

    def build_once(context):
        trades = f"SELECT flow_date, participant, side, quantity FROM {context.trades} ORDER BY ALL"
        key = (context.periods, context.covered, *context.space.rows(trades))
        if key not in lines:
            lines[key] = build_lines(context)
        return lines[key]

    def write_bank_files(staging, outcome, run, files):
        for file in files:
            staging.write(f"sepa/{file.name}", file.content)

    def begin_unsynced(ledger, keeps_copy):
        ledger.rows("PRAGMA synchronous = OFF")
        begin(ledger, keeps_copy)

    with ExitStack() as stack:
        space = stack.enter_context(workspace())
        loaded = cache(lambda name, settings: load(name, dict(settings)))
        for owner, name, stand_in in (
            (remembered, "load", lambda name, settings: loaded(name, tuple(settings.items()))),
            (command, "workspace", lambda _: nullcontext(space)),
            (command, "read_inputs", read_once),
            (command, "provenance", cache_versions(command.provenance)),
            (command, "write_files", lambda *_, **__: {}),
            (command, "write_run", write_bank_files),
            (command, "write_reports", lambda *_: None),
            (pipeline, "build_lines", build_once),
            (pipeline, "hold_guarantees", lambda *_: Holdings([], [], ())),
            (Ledger, "begin", begin_unsynced),
        ):
            stack.enter_context(mock.patch.object(owner, name, stand_in))
        yield


def cache_versions(provenance):
    def without_versions(*arguments, **options):
        with mock.patch("settle.outputs.manifest.version", str):
            return provenance(*arguments, **options)

    return without_versions
