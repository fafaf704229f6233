"""`diff_session`: inputs that stay loaded while one rulebook after another is tried on them."""

import json
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from settle.commands.explain import explain
from settle.core.arguments import DateLike, ParameterValue, as_date, as_text
from settle.core.errors import Code, SettleError, refusal
from settle.core.files import PathLike, digest_of
from settle.core.messages import say
from settle.core.money import exact
from settle.core.workspace import Progress
from settle.diffs.attribution import in_one_stage, stages
from settle.diffs.changes import changed_rules
from settle.diffs.comparison import compare
from settle.diffs.ends import ends_of, refuse_two_currencies, with_trades_left_out
from settle.diffs.in_force import always_in_force
from settle.diffs.measures import read_rates
from settle.diffs.recall import RecallingWorkspace, recalling_workspace
from settle.diffs.records import Diff, RowCount, Sweep
from settle.diffs.row_counts import rows_taken
from settle.diffs.settler import Settled, Settler
from settle.diffs.sweeps import swept
from settle.explanations.explainer import Explanation
from settle.inputs.bundle import Files, open_files, with_sample_parameters
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource, TableSources
from settle.outputs.folder import FORMAT, MANIFEST, REASONS
from settle.outputs.trace import trace
from settle.rulebook.load import load
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.sources import shipped_ids


@contextmanager
def diff_session(
    *,
    trades: TableSources | None = None,
    participants: TableSource | None = None,
    inputs: Mapping[str, TableSources] | None = None,
    events: TableSources = (),
    as_of: DateLike | None = None,
    reading: Reading | None = None,
) -> Iterator["DiffSession"]:
    """Keep `trades` loaded, from when they are first needed. Without any, A's sample is used."""
    day = as_date(as_of, "as_of")
    with recalling_workspace() as space:

        def opened(books: Sequence[Rulebook]) -> Files:
            rulebook, *others = books
            return open_files(rulebook, space, trades, participants, events, inputs, besides=others)

        session = DiffSession(space, opened, trades is None, day, reading or Reading())
        try:
            yield session
        finally:
            session.close()


class DiffSession:
    """Rulebooks are read afresh at each call. Calls from several threads take turns.

    An exception that `progress` raises abandons the call, and leaves the session usable.
    """

    def __init__(
        self,
        space: RecallingWorkspace,
        opened: Callable[[Sequence[Rulebook]], Files],
        is_sample: bool,
        as_of: date | None,
        reading: Reading,
    ) -> None:
        self._space = space
        self._opened = opened
        self._is_sample = is_sample
        self._as_of = as_of
        self._reading = reading
        self._turn = threading.Lock()
        self._is_open = True
        self._shipped: dict[str, Rulebook] = {}
        self._settlers: list[tuple[object, Settler]] = []
        self._pair: Sequence[Rulebook] = ()
        self._traced: tuple[Settled, Path] | None = None

    @exact
    def diff(
        self,
        a: PathLike,
        b: PathLike,
        *,
        cost_of_capital: Decimal | str | None = None,
        guarantee_cost: Decimal | str | None = None,
        progress: Progress | None = None,
        apart: bool = True,
        as_if_in_force: bool = False,
    ) -> Diff:
        """What changes from rulebook `a` to `b`, and why.

        Without `apart` it is quicker, as all the changed rules make one cause. With
        `as_if_in_force`, the latest rules and values of `b` hold on every day.
        """
        rates = read_rates(cost_of_capital, guarantee_cost)
        with self._working(progress):
            base, revision = self._load(a), self._load(b)
            refuse_two_currencies(base, revision)
            books = base, always_in_force(revision, base) if as_if_in_force else revision
            settler = self._settler(books)
            start, end = self._settled(settler, books), self._settled(settler, books[::-1])
            settler.refuse_what_neither_settles(start, end)
            self._pair = books
            changes = changed_rules(start.rulebook, end.rulebook)
            ends = ends_of(start, end, (str(a), str(b)))
            path = list((stages if apart else in_one_stage)(settler, start, end, changes))
            found = with_trades_left_out(
                compare(self._space, ends, path, changes, rates), start, end
            )
            return replace(found, as_if_in_force=as_if_in_force, revision=revision)

    @exact
    def sweep(
        self,
        rulebook: PathLike,
        parameter: str,
        values: Sequence[ParameterValue],
        *,
        progress: Progress | None = None,
    ) -> Sweep:
        """Each participant's net at each value of a parameter."""
        with self._working(progress):
            given = [values] if isinstance(values, str) else values
            texts = [as_text(each, parameter).strip() for each in given]
            if not (texts and all(texts)):
                message = say("A value to try for {parameter} is missing.", parameter=parameter)
                raise refusal(
                    Code.USAGE,
                    message,
                    say("Write, say, --vary {parameter}=1,2,3.", parameter=parameter),
                )
            loaded = self._load(rulebook)
            tried = {value: load(rulebook, {parameter: value}) for value in texts}
            settler = self._settler([loaded])
            if self._is_sample:
                loaded = with_sample_parameters(loaded)
                tried = {value: with_sample_parameters(each) for value, each in tried.items()}
            return swept(settler, settler.whole(loaded), parameter, tried)

    @exact
    def rows_taken(
        self, rulebook: PathLike, *, progress: Progress | None = None
    ) -> tuple[RowCount, ...]:
        """How many trades each row of each decision table takes."""
        with self._working(progress):
            return rows_taken(self._as_compared(rulebook))

    @exact
    def explain(
        self,
        rulebook: PathLike,
        *,
        document: str | None = None,
        participant: str | None = None,
        deadline: str | None = None,
        period: str | None = None,
        progress: Progress | None = None,
    ) -> tuple[Explanation, ...]:
        """What `explain` would say of a run of this rulebook."""
        with self._working(progress):
            settled = self._as_compared(rulebook)
            if not (self._traced and self._traced[0] is settled):
                folder = self._traced[1] if self._traced else self._space.file()
                self._traced = None
                folder.mkdir(exist_ok=True)
                (folder / REASONS).write_bytes(trace(settled.outcome).encode())
                manifest = {"format": FORMAT, "outputs": {REASONS: digest_of(folder / REASONS)}}
                (folder / MANIFEST).write_text(json.dumps(manifest), "utf-8")
                self._traced = settled, folder
            return explain(
                self._traced[1],
                document=document,
                participant=participant,
                deadline=deadline,
                period=period,
            )

    def close(self) -> None:
        """Wait for the call under way, and take no more."""
        with self._turn:
            self._is_open = False

    @contextmanager
    def _working(self, progress: Progress | None) -> Iterator[None]:
        with self._turn:
            if not self._is_open:
                raise refusal(
                    Code.USAGE, say("This session has ended."), say("Use it inside its 'with'.")
                )
            self._space.announce = progress or (lambda _: None)
            for _, settler in self._settlers:
                settler.tidy()
            yield

    def _load(self, rulebook: PathLike) -> Rulebook:
        self._space.announce(say("Reading {file}", file=rulebook))
        if not (isinstance(rulebook, str) and rulebook in shipped_ids()):
            return load(rulebook)
        if rulebook not in self._shipped:
            self._shipped[rulebook] = load(rulebook)
        return self._shipped[rulebook]

    def _settler(self, books: Sequence[Rulebook]) -> Settler:
        sample = books[0].rules.sample if self._is_sample else None
        named = [sample.trades, sample.participants] if sample else []
        for rulebook in books if self._is_sample else ():
            named += rulebook.rules.sample.lookups.values() if rulebook.rules.sample else ()
        key = {(file.folder, file.name) for file in named}
        settler = next((settler for known, settler in self._settlers if known == key), None)
        if settler is None:
            settler = Settler(self._space, self._opened(books), self._as_of, self._reading)
            self._settlers.append((key, settler))
        return settler

    def _settled(self, settler: Settler, books: Sequence[Rulebook]) -> Settled:
        """The first of the books."""
        rulebook, *others = books
        try:
            return settler.whole(rulebook, *others)
        except SettleError:
            # The sample's invented values would show as changes, so they come in only if needed.
            if not self._is_sample or (filled := with_sample_parameters(rulebook)) is rulebook:
                raise
            return settler.whole(filled, *others)

    def _as_compared(self, rulebook: PathLike) -> Settled:
        """A rulebook of the last diff is settled on the very trades of that diff."""
        loaded = self._load(rulebook)
        own = [each for each in self._pair if each.sources == loaded.sources][-1:]
        if not own:
            return self._settled(self._settler([loaded]), [loaded])
        others = [each for each in self._pair if each is not own[0]]
        return self._settled(self._settler(self._pair), [*own, *(others or own)])
