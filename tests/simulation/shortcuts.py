"""Leaving out what a history does not vary, so that thousands can be run.

The rulebook, the reading of trades and the lines are worked out once for each distinct input, and
reports are not written. Documents, positions, events, orders, bank files and the ledger are real.
"""

import gc
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import replace
from unittest import mock

from settle.billing.lines.build import build_lines
from settle.clearing.guarantees import Holdings
from settle.clearing.observations.reading import read_events
from settle.commands import remembered
from settle.commands import run as run_command
from settle.commands import status as status_command
from settle.core.workspace import workspace
from settle.inputs.reader import Reader
from settle.ledger.store import Ledger
from settle.rulebook.load import load
from settle.runs import pipeline
from settle.runs.reading import read_inputs


class Cache:
    """Stands in for the steps whose result depends only on a market's own inputs."""

    def __init__(self):
        self.rulebooks, self.by_id, self.inputs, self.headings, self.lines = {}, {}, {}, {}, {}

    def load(self, name, settings):
        key = (name, frozenset(settings.items()))
        if key not in self.rulebooks:
            rulebook = self.rulebooks[key] = load(name, settings)
            self.by_id[rulebook.rules.id, frozenset(dict(rulebook.settings).items())] = rulebook
        return self.rulebooks[key]

    def kept_rulebook(self, ledger, sources, *_):
        return self.by_id[sources.rulebook, frozenset(sources.settings.items())]

    def read_inputs(self, rulebook, space, files, as_of, reading):
        key = (id(rulebook), files.participants.digest, *(file.digest for file in files.trades))
        if key not in self.inputs:
            self.inputs[key] = read_inputs(
                rulebook, space, replace(files, events=[]), None, reading
            )
        known, events = self.inputs[key], None
        if files.events:
            reader = Reader(rulebook, space, reading)
            events = read_events(reader, files.events, known.participants.records)
        return replace(known, files=files, events=events, as_of=as_of)

    def build_lines(self, context):
        columns = "flow_date, participant, side, quantity"
        trades = context.space.rows(f"SELECT {columns} FROM {context.trades} ORDER BY ALL")
        people = context.inputs.files.participants.digest
        charges = context.rulebook.rules.charges.values()
        # What earlier runs have charged matters only to a yearly cap.
        so_far = repr(context.tallies) if any(each.yearly_cap for each in charges) else ""
        key = (id(context.rulebook), people, context.periods, so_far, *trades)
        if key not in self.headings:
            lines = build_lines(context)
            self.headings[key] = [each.heading for each in lines.statements]
            self.lines[key, _late_quarters(context, self.headings[key])] = lines
        whole_key = (key, _late_quarters(context, self.headings[key]))
        if whole_key not in self.lines:
            self.lines[whole_key] = build_lines(context)
        return self.lines[whole_key]


def _late_quarters(context, headings):
    """Those of the late tax points. No rate in these histories changes within a quarter."""
    late = map(context.late_tax_point, headings)
    return tuple(each and (each.day.year, (each.day.month - 1) // 3) for each in late)


def _write_bank_files(staging, outcome, run, files):
    for file in files:
        staging.write(f"sepa/{file.name}", file.content)


@contextmanager
def shortcuts():
    cache, begin = Cache(), Ledger.begin

    def begin_unsynced(ledger, keeps_copy):
        ledger.rows("PRAGMA synchronous = OFF")
        begin(ledger, keeps_copy)

    with ExitStack() as stack:
        space = stack.enter_context(workspace())
        for owner, name, stand_in in (
            (remembered, "load", cache.load),
            (run_command, "workspace", lambda _: nullcontext(space)),
            (run_command, "read_inputs", cache.read_inputs),
            (run_command, "write_files", lambda *_, **__: {}),
            (run_command, "write_run", _write_bank_files),
            (run_command, "write_reports", lambda *_: None),
            (status_command, "workspace", lambda: nullcontext(space)),
            (status_command, "read_inputs", cache.read_inputs),
            (status_command, "kept_rulebook", cache.kept_rulebook),
            (pipeline, "build_lines", cache.build_lines),
            (pipeline, "hold_guarantees", lambda *_: Holdings([], [], ())),
            (Ledger, "begin", begin_unsynced),
        ):
            stack.enter_context(mock.patch.object(owner, name, stand_in))
        stack.enter_context(mock.patch("settle.outputs.manifest.version", str))
        # Looking for garbage among all that is cached would be slow.
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(100_000, 50, 50)
        yield


def without_tasks():
    """`status` finds its tasks by making a whole run. Its other figures need none."""
    return mock.patch.object(status_command, "_tasks", lambda *_: ())
