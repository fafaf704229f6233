"""Going from rulebook A to B one change at a time, so that each difference has its cause."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

from settle.core.errors import SettleError
from settle.core.messages import say
from settle.diffs.changes import Changes
from settle.diffs.reach import PASSIVE
from settle.diffs.settler import Settled, Settler
from settle.diffs.sides import Side
from settle.diffs.variants import Variants
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.words.outline import SECTIONS, RulePath

# A new rule in these sections acts at once. Any other waits for a rule that uses it.
_ACTIVE = ("charges", "guarantees", "invoicing", "rounding")


@dataclass(frozen=True, slots=True)
class Stage:
    """One step. If it changes rules, `paths` are those, the first leading."""

    name: str
    before: Side
    after: Side
    kind: str = "rule"
    paths: tuple[RulePath, ...] = ()
    books: tuple[Rulebook, Rulebook] | None = None


def stages(settler: Settler, a: Settled, b: Settled, changes: Changes) -> Iterator[Stage]:
    walk, rulebook, side = _Walk(settler, a, b, changes), a.rulebook, a.side
    if walk.starts_differ:
        side = walk.unchanged() if changes else b.side
        yield Stage("in_force_from", a.side, side)
    if not changes and (side.amounts, side.cash, side.held) != (
        b.side.amounts,
        b.side.cash,
        b.side.held,
    ):
        yield Stage("order of the rules", side, b.side, books=(a.rulebook, b.rulebook))
    while walk.pending:
        settler.space.announce(
            say("Finding causes: {count} changed rules to go", count=len(walk.pending))
        )
        paths, after, reached = walk.step()
        yield Stage(".".join(paths[0]), side, reached, paths=tuple(paths), books=(rulebook, after))
        rulebook, side = after, reached


def in_one_stage(settler: Settler, a: Settled, b: Settled, changes: Changes) -> Iterator[Stage]:
    """All changes as one cause, which needs no run between the two ends."""
    paths = tuple(changes)
    # All that a change of rounding moves counts as rounding, so it cannot share a stage.
    if len(paths) < 2 or any(path[0] == "rounding" for path in paths):
        yield from stages(settler, a, b, changes)
    else:
        yield Stage(".".join(paths[0]), a.side, b.side, paths=paths, books=(a.rulebook, b.rulebook))


class _Walk:
    """The way from A to B: which changes are made, and which are still to be."""

    def __init__(self, settler: Settler, a: Settled, b: Settled, changes: Changes) -> None:
        self._settler = settler
        self._end = b
        self._ends = a.rulebook, b.rulebook
        firsts = [each.eras[0].first_day for each in self._ends]
        days = [day for each in (a, b) for day in each.outcome.context.inputs.days[:1]]
        self.starts_differ = min(days, default=date.max) < max(firsts)
        self._variants = Variants(a.rulebook, b.rulebook, changes, firsts[1])
        self._most_left_out = max(sum(each.trades for each in end.left_out) for end in (a, b))
        self._most_lines = max(each.outcome.lines.claims.most_lines for each in (a, b))
        self._kinds = {
            path: each[0].change if len({c.change for c in each}) == 1 else "changed"
            for path, each in changes.items()
        }
        self._applied: list[RulePath] = []
        self._tried: dict[frozenset[RulePath], Rulebook | None] = {}
        order = list(SECTIONS)
        self.pending = sorted(
            changes, key=lambda path: (not self._leads(path), order.index(path[0]))
        )

    def unchanged(self) -> Side:
        """A's rules, from the day on which B's start."""
        return self._settler.side(self._variants.rulebook(()), *self._ends)

    def step(self) -> tuple[list[RulePath], Rulebook, Side]:
        try:
            group = self._next_group(self._looks_sound)
            rulebook, side = self._settled(group)
        except SettleError:
            # Some faults show only in settling, such as a case that a table lacks.
            group = self._next_group(self._settles)
            rulebook, side = self._settled(group)
        self._applied += group
        self._tried.clear()
        self.pending = [path for path in self.pending if path not in group]
        return group, rulebook, side

    def _leads(self, path: RulePath) -> bool:
        return self._kinds[path] == "changed" or path[0] in _ACTIVE

    def _next_group(self, stands: Callable[[list[RulePath]], bool]) -> list[RulePath]:
        """Take more changes until the rulebook stands, then put back each that it can spare."""
        first = self.pending[0]
        group = needed = self._with_needs([first]) if self._leads(first) else list(self.pending)
        while len(group) < len(self.pending) and not stands(group):
            group = self._with_needs([*group, next(p for p in self.pending if p not in group)])
        for path in reversed(group[len(needed) :]):
            fewer = [other for other in group if other != path]
            group = fewer if stands(fewer) else group
        return group

    def _with_needs(self, group: list[RulePath]) -> list[RulePath]:
        """The group, and the new rules that it names."""
        group = list(group)
        for path in group:
            names = {*self._variants.said_after[path], path[-1]}
            group += [
                other
                for other in self.pending
                if other not in group and not self._leads(other)
                if self._kinds[other] == "added" and names & self._variants.names_of(other)
            ]
        return group

    def _settled(self, group: list[RulePath]) -> tuple[Rulebook, Side]:
        if len(group) == len(self.pending):
            return self._end.rulebook, self._end.side
        rulebook = self._tried.get(frozenset(group)) or self._variants.rulebook(
            [*self._applied, *group]
        )
        return rulebook, self._settler.side(rulebook, *self._ends)

    def _settles(self, group: list[RulePath]) -> bool:
        try:
            return self._is_sound(group) and bool(self._settled(group))
        except SettleError:
            return False

    def _is_sound(self, group: list[RulePath]) -> bool:
        """Not if the changes leave a fault or more trades unsettled, or bill a trade twice."""
        key = frozenset(group)
        if key not in self._tried:
            self._settler.space.announce(
                say("Finding causes: trying {rule}", rule=".".join(self.pending[0]))
            )
            try:
                rulebook = self._variants.rulebook([*self._applied, *group])
                lines, left_out = self._settler.coverage(rulebook, *self._ends)
                fits = lines <= self._most_lines and left_out <= self._most_left_out
                self._tried[key] = rulebook if fits else None
            except SettleError:
                self._tried[key] = None
        return self._tried[key] is not None

    def _looks_sound(self, group: list[RulePath]) -> bool:
        """The same, but quicker. A rule that nothing names may come or go without a check."""
        applied, idle = {*self._applied, *group}, []
        for path, kind in self._kinds.items():
            is_unread = path[0] == "inputs" and path[1] not in ("trades", "participants", "events")
            if kind == "changed" or not (path[0] in PASSIVE or is_unread):
                continue
            is_new = kind == "added"
            said = self._variants.said_after if is_new else self._variants.said_before
            users = [
                p for p in said if p != path and path[1] in said[p] and (p in applied) == is_new
            ]
            if not users:
                idle.append(path)
            # A table's results are checked only where it is used, and inputs name no rules.
            elif is_new != (path in applied) and {user[0] for user in users} - {"tables", "inputs"}:
                return False
        return self._is_sound([path for path in group if path not in idle])
