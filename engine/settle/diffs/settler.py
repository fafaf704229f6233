"""Settling one set of files under many rulebooks, doing nothing twice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

from settle.billing.context import Context
from settle.billing.lines.build import Lines, build_lines, claims_of
from settle.core.errors import Code, refusal
from settle.core.messages import say
from settle.core.sql import identifier, literal
from settle.diffs.reach import Reach
from settle.diffs.recall import RecallingWorkspace
from settle.diffs.scope import (
    UNCLAIMED,
    InputsInScope,
    LeftOut,
    in_each_era,
    read_in_scope,
    sparing_unclaimed,
)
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


@dataclass(frozen=True, eq=False)
class Settled:
    """A rulebook settled as `run` would, with every reason."""

    rulebook: Rulebook
    outcome: Outcome
    left_out: tuple[LeftOut, ...]

    @cached_property
    def side(self) -> Side:
        return side_of(self.outcome)

    @cached_property
    def run(self) -> Run:
        return summarise(self.outcome)

    @property
    def trades(self) -> int:
        """How many there are, whether or not it can settle them."""
        claims = self.outcome.lines.claims
        unread = sum(each.trades for each in self.left_out) - claims.unlisted.get(UNCLAIMED, 0)
        return claims.trades + unread


@dataclass(frozen=True, slots=True, eq=False)
class _Known:
    """Figures, and the rules on which they and their lines depend."""

    inputs: Inputs
    of_lines: object
    of_figures: object
    lines: Lines
    side: Side


class Settler:
    """Settles one set of files. Rulebooks that are compared may leave trades to each other."""

    def __init__(
        self, space: RecallingWorkspace, files: Files, as_of: date | None, reading: Reading
    ) -> None:
        self.space = space
        self.reach = Reach()
        self._files = files
        self._as_of = as_of
        self._reading = reading
        self._read: list[tuple[object, InputsInScope]] = []
        self._whole: list[Settled] = []
        self._known: list[_Known] = []

    def whole(self, rulebook: Rulebook, *besides: Rulebook) -> Settled:
        """With `besides`, it leaves out the trades that it cannot settle and they may."""
        scope = self._scope(rulebook, besides)
        inputs = scope.inputs
        for settled in self._whole:
            is_strict_enough = besides or not settled.left_out
            is_same = _is_same(settled.rulebook, rulebook)
            if is_same and settled.outcome.context.inputs is inputs and is_strict_enough:
                self._whole.remove(settled)
                break
        else:
            context = self._context(rulebook, besides)
            with self.space.recalling():
                self.space.announce(
                    say("Applying the charges of {rulebook}", rulebook=rulebook.rules.id)
                )
                outcome = settle_lines(context, build_lines(context))
            settled = Settled(rulebook, outcome, (*scope.left_out, *_unclaimed(outcome)))
            keys = self._keys(rulebook, inputs)
            self._known.append(_Known(inputs, *keys, outcome.lines, settled.side))
        self._whole.append(settled)
        return settled

    def side(self, rulebook: Rulebook, *besides: Rulebook) -> Side:
        """Only the figures, which are those of any rulebook that differs in nothing they need."""
        inputs = self._scope(rulebook, besides).inputs
        alike = [each for each in self._known if each.inputs is inputs]
        of_lines, of_figures = self._keys(rulebook, inputs)
        for known in alike:
            if known.of_figures == of_figures:
                self._known.remove(known)
                self._known.append(known)
                return known.side
        context = self._context(in_each_era(rulebook, _without_templates), besides)
        lines = next((each.lines for each in alike if each.of_lines == of_lines), None)
        with self.space.recalling():
            # Making the lines also notes what became of each event.
            if lines is None or inputs.events:
                lines = build_lines(context)
            side = side_of(settle_lines(context, lines))
        self._known.append(_Known(inputs, of_lines, of_figures, lines, side))
        return side

    def coverage(self, rulebook: Rulebook, *besides: Rulebook) -> tuple[int, int]:
        """The most lines that a trade has, and how many trades it cannot settle."""
        unread = sum(each.trades for each in self._scope(rulebook, besides).left_out)
        context = self._context(rulebook, besides)
        with self.space.recalling():
            claims = claims_of(context)
        return claims.most_lines, unread + claims.unlisted.get(UNCLAIMED, 0)

    def refuse_what_neither_settles(self, a: Settled, b: Settled) -> None:
        if not (a.left_out and b.left_out):
            return
        x, y = (" UNION ".join(each.keys for each in end.left_out) for end in (a, b))
        for (trade,) in self.space.rows(f"({x}) INTERSECT ({y}) ORDER BY 1 LIMIT 1"):
            if len({sum(each.trades for each in end.left_out) for end in (a, b)}) == 1:
                # A run's own refusal has the file and the line.
                self.whole(b.rulebook)
            message = say("Neither rulebook can settle the trade {trade}.", trade=trade)
            remedy = say("Run each rulebook on its own to see why.")
            raise refusal(Code.UNCLAIMED_TRADE, message, remedy)

    def tidy(self) -> None:
        """Forget what has been used least lately, and free its disk."""
        before = self._line_files()
        del self._whole[:-_WHOLE], self._known[:-_FIGURES]
        for file in before - self._line_files():
            file.unlink(missing_ok=True)
        self.reach = Reach()

    def _scope(self, rulebook: Rulebook, besides: Sequence[Rulebook]) -> InputsInScope:
        """Rulebooks that read alike, beside others that do, share what has been read."""
        own = _reading_of(rulebook)
        others = [each for each in map(_reading_of, besides) if each != own]
        for manner, scope in self._read:
            if manner == (own, others):
                return scope
        scope = read_in_scope(
            self.space, rulebook, besides if others else (), lambda r: self._read_under(r, besides)
        )
        self._read.append(((own, others), scope))
        return scope

    def _read_under(self, rulebook: Rulebook, besides: Sequence[Rulebook]) -> Inputs:
        return read_inputs(rulebook, self.space, self._files, self._as_of, self._reading, besides)

    def _line_files(self) -> set[Path]:
        kept = [each.lines for each in self._known] + [each.outcome.lines for each in self._whole]
        return {lines.file for lines in kept}

    def _context(self, rulebook: Rulebook, besides: Sequence[Rulebook]) -> Context:
        inputs = self._scope(rulebook, besides).inputs
        if besides:
            rulebook = in_each_era(rulebook, sparing_unclaimed)
        return context_for(rulebook, self.space, inputs)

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


def _reading_of(rulebook: Rulebook) -> object:
    return manner_of_reading(rulebook), rulebook.eras[0].first_day


def _without_templates(era: Rulebook) -> Rulebook:
    """Trying each document's layout takes long, and changes no figure."""
    return replace(era, templates={})


def _unclaimed(outcome: Outcome) -> Iterator[LeftOut]:
    claims, key = outcome.lines.claims, identifier(outcome.context.rulebook.rules.trades.key)
    if count := claims.unlisted.get(UNCLAIMED):
        keys = (
            f"SELECT {key}::VARCHAR FROM ({claims.unlisted_sql}) WHERE rule = {literal(UNCLAIMED)}"
        )
        yield LeftOut(count, say("none of its charges applies"), keys)


def _is_same(a: Rulebook, b: Rulebook) -> bool:
    """Down to the text, as reasons cite files and lines."""
    return (a.sources, a.settings, a.warnings) == (b.sources, b.settings, b.warnings) and [
        era.rules.node for era in a.eras
    ] == [era.rules.node for era in b.eras]
