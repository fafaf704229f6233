"""Settling one set of files under many rulebooks, doing nothing twice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

from settle.billing.context import Context
from settle.billing.lines.build import Lines, build_lines, claims_of, lines_source
from settle.core.sql import identifier, literal
from settle.diffs.reach import Reach
from settle.diffs.recall import RecallingWorkspace
from settle.diffs.sides import Side, side_of
from settle.expressions.evaluate import holds
from settle.expressions.syntax import Formula
from settle.inputs.bundle import Files, Inputs, manner_of_reading
from settle.inputs.reading import Reading
from settle.results import Run
from settle.rulebook.model.billing import Charge
from settle.rulebook.rulebook import Rulebook
from settle.runs.pipeline import Outcome, context_for, settle_lines
from settle.runs.reading import read_inputs
from settle.runs.summary import summarise

# How many settled rulebooks are kept from one question to the next, whole and as figures.
_WHOLE, _FIGURES = 3, 16
# Up to here, writing the lines once is quicker than planning their query again for each use.
_FEW_TRADES = 20_000


@dataclass(frozen=True, eq=False)
class Settled:
    """A rulebook settled as `run` would, with every reason."""

    rulebook: Rulebook
    outcome: Outcome

    @cached_property
    def side(self) -> Side:
        return side_of(self.outcome)

    @cached_property
    def run(self) -> Run:
        return summarise(self.outcome)


@dataclass(frozen=True, slots=True, eq=False)
class _Known:
    """Figures, and the rules on which they and their lines depend."""

    inputs: Inputs
    of_lines: object
    of_figures: object
    lines: Lines
    side: Side


class Settler:
    def __init__(
        self, space: RecallingWorkspace, files: Files, as_of: date | None, reading: Reading
    ) -> None:
        self.space = space
        self.reach = Reach()
        self._files = files
        self._as_of = as_of
        self._reading = reading
        self._read: list[tuple[object, list[object], Inputs]] = []
        self._whole: list[Settled] = []
        self._known: list[_Known] = []

    def whole(self, rulebook: Rulebook, *besides: Rulebook) -> Settled:
        inputs = self.inputs(rulebook, besides)
        for settled in self._whole:
            if _is_same(settled.rulebook, rulebook) and settled.outcome.context.inputs is inputs:
                self._whole.remove(settled)
                break
        else:
            context = self._context(rulebook)
            with self.space.recalling():
                self.space.announce(f"Applying the charges of {rulebook.rules.id}")
                settled = Settled(rulebook, settle_lines(context, build_lines(context)))
            keys = self._keys(rulebook, inputs)
            self._known.append(_Known(inputs, *keys, settled.outcome.lines, settled.side))
        self._whole.append(settled)
        return settled

    def side(self, rulebook: Rulebook) -> Side:
        """Only the figures, which are those of any rulebook that differs in nothing they need."""
        inputs = self.inputs(rulebook)
        alike = [each for each in self._known if each.inputs is inputs]
        of_lines, of_figures = self._keys(rulebook, inputs)
        for known in alike:
            if known.of_figures == of_figures:
                self._known.remove(known)
                self._known.append(known)
                return known.side
        context = self._context(rulebook)
        lines = next((each.lines for each in alike if each.of_lines == of_lines), None)
        with self.space.recalling():
            # Making the lines also notes what became of each event.
            if lines is None or inputs.events:
                lines = self._totals(context)
            side = side_of(settle_lines(context, lines))
        self._known.append(_Known(inputs, of_lines, of_figures, lines, side))
        return side

    def most_lines(self, rulebook: Rulebook) -> int:
        """The most lines that a trade has. Raises if one is not claimed."""
        context = self._context(rulebook)
        with self.space.recalling():
            return claims_of(context).most_lines

    def inputs(self, rulebook: Rulebook, besides: Sequence[Rulebook] | None = None) -> Inputs:
        """With `besides`, the warnings are those that hold when it is compared with them."""
        manner = manner_of_reading(rulebook)
        others = [each for each in map(manner_of_reading, besides or ()) if each != manner]
        for index, (known, expected, _) in enumerate(self._read):
            if known == manner and (besides is None or expected == others):
                self._read.insert(0, self._read.pop(index))
                break
        else:
            self._read.insert(0, (manner, others, self._read_under(rulebook, besides or ())))
        inputs = self._read[0][2]
        if inputs.days:
            rulebook.refuse_earlier(inputs.days[0])
        return inputs

    def tidy(self) -> None:
        """Forget what has been used least lately, and free its disk."""
        before = self._line_files()
        del self._whole[:-_WHOLE], self._known[:-_FIGURES]
        for file in before - self._line_files():
            file.unlink(missing_ok=True)
        self.reach = Reach()

    def _totals(self, context: Context) -> Lines:
        lines = build_lines(context, listed=False)
        if lines.claims.trades > _FEW_TRADES:
            return lines
        self.space.execute(f"COPY (FROM {lines.source}) TO {literal(str(lines.file))}")
        return replace(lines, source=lines_source(lines.file))

    def _read_under(self, rulebook: Rulebook, besides: Sequence[Rulebook]) -> Inputs:
        return read_inputs(rulebook, self.space, self._files, self._as_of, self._reading, besides)

    def _line_files(self) -> set[Path]:
        kept = [each.lines for each in self._known] + [each.outcome.lines for each in self._whole]
        return {lines.file for lines in kept}

    def _context(self, rulebook: Rulebook) -> Context:
        return context_for(rulebook, self.space, self.inputs(rulebook))

    def _keys(self, rulebook: Rulebook, inputs: Inputs) -> tuple[object, object]:
        columns = rulebook.rules.trades.columns

        def kinds(where: Formula) -> list[object]:
            names = sorted(set(where.names))
            query = f"SELECT DISTINCT {', '.join(map(identifier, names))} FROM {inputs.trades.view}"
            with self.space.recalling():
                rows = [dict(zip(names, row, strict=True)) for row in self.space.rows(query)]
            return [row for row in rows if holds(where, row.__getitem__)]

        def select(charge: Charge) -> list[object] | None:
            where = charge.where
            if not (where and where.names and charge.per_trade) or charge.is_limited:
                return None
            is_plain = all(n in columns and columns[n].type == "choice" for n in where.names)
            return kinds(where) if is_plain else None

        return self.reach.of_lines(rulebook, select), self.reach.of_figures(rulebook, select)


def _is_same(a: Rulebook, b: Rulebook) -> bool:
    """Down to the text, as reasons cite files and lines."""
    return (a.sources, a.settings, a.warnings) == (b.sources, b.settings, b.warnings) and [
        era.rules.node for era in a.eras
    ] == [era.rules.node for era in b.eras]
