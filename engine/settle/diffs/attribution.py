"""Going from rulebook A to B one change at a time, so that each difference has its cause."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from settle.core.errors import SettleError
from settle.diffs.changes import Changes
from settle.diffs.reach import PASSIVE
from settle.diffs.settler import Settled, Settler
from settle.diffs.sides import Side
from settle.diffs.variants import Variants
from settle.rulebook.book import Book
from settle.rulebook.words.outline import SECTIONS, RulePath

# A new rule in these sections acts at once. Any other waits for a rule that uses it.
_ACTIVE = ("charges", "guarantees", "invoicing")

Test = Callable[[list[RulePath]], Book | None]


@dataclass(frozen=True, slots=True)
class Stage:
    """One step. If it changes rules, `paths` are those, the first leading."""

    name: str
    before: Side
    after: Side
    kind: str = "rule"
    paths: tuple[RulePath, ...] = ()
    books: tuple[Book, Book] | None = None


def stages(settler: Settler, a: Settled, b: Settled, changes: Changes) -> Iterator[Stage]:
    if not changes:
        if any(a.side.of(name) != b.side.of(name) for name in a.side.amounts | b.side.amounts):
            yield Stage("order of the rules", a.side, b.side, books=(a.book, b.book))
        return
    walk, book, side = _Walk(settler, a, b, changes), a.book, a.side
    while walk.pending:
        settler.space.announce(f"Finding causes: {len(walk.pending)} changed rules to go")
        paths, after, reached = walk.step()
        yield Stage(".".join(paths[0]), side, reached, paths=tuple(paths), books=(book, after))
        book, side = after, reached


class _Walk:
    def __init__(self, settler: Settler, a: Settled, b: Settled, changes: Changes) -> None:
        self._settler = settler
        self._end = b
        self._variants = Variants(a.book, b.book, changes)
        self._most_lines = max(each.outcome.lines.claims.most_lines for each in (a, b))
        self._kinds = {
            path: each[0].change if len({c.change for c in each}) == 1 else "changed"
            for path, each in changes.items()
        }
        self._applied: list[RulePath] = []
        self._tried: dict[frozenset[RulePath], Book | None] = {}
        order = list(SECTIONS)
        self.pending = sorted(
            changes, key=lambda path: (not self._leads(path), order.index(path[0]))
        )

    def step(self) -> tuple[list[RulePath], Book, Side]:
        try:
            group, book = self._next_group(self._checked)
            side = self._side(book)
        except SettleError:
            # Some faults show only in settling, such as a case that a table lacks.
            group, book = self._next_group(self._settled)
            side = self._side(book)
        self._applied += group
        self._tried.clear()
        self.pending = [path for path in self.pending if path not in group]
        return group, book, side

    def _side(self, book: Book) -> Side:
        return self._end.side if book is self._end.book else self._settler.side(book)

    def _leads(self, path: RulePath) -> bool:
        return self._kinds[path] == "changed" or path[0] in _ACTIVE

    def _next_group(self, stands: Test) -> tuple[list[RulePath], Book]:
        """Take more changes until the rulebook stands, then put back each that it can spare."""
        first = self.pending[0]
        group = needed = self._with_needs([first]) if self._leads(first) else list(self.pending)
        while not (book := stands(group)):
            group = self._with_needs([*group, next(p for p in self.pending if p not in group)])
        for path in reversed(group[len(needed) :]):
            fewer = [other for other in group if other != path]
            if lesser := stands(fewer):
                group, book = fewer, lesser
        return group, book

    def _with_needs(self, group: list[RulePath]) -> list[RulePath]:
        """The group, and the new rules that it names."""
        group = list(group)
        for path in group:
            names = {*self._variants.said_after[path], path[-1]}
            group += [
                other
                for other in self.pending
                if other not in group and not self._leads(other)
                if self._kinds[other] == "added" and other[-1] in names
            ]
        return group

    def _checked(self, group: list[RulePath]) -> Book | None:
        """None if the changes cannot stand alone: they leave a fault, or bill a trade twice."""
        if len(group) == len(self.pending):
            return self._end.book
        if self._leaves_a_name_dangling({*self._applied, *group}):
            return None
        if frozenset(group) not in self._tried:
            self._settler.space.announce(f"Finding causes: trying {'.'.join(group[0])}")
            try:
                book = self._variants.book([*self._applied, *group])
                fits = self._settler.most_lines(book) <= self._most_lines
                self._tried[frozenset(group)] = book if fits else None
            except SettleError:
                self._tried[frozenset(group)] = None
        return self._tried[frozenset(group)]

    def _settled(self, group: list[RulePath]) -> Book | None:
        try:
            book = self._checked(group)
            return book if book and self._side(book) else None
        except SettleError:
            return None

    def _leaves_a_name_dangling(self, applied: set[RulePath]) -> bool:
        """Whether a rule names one that is not added yet, or removed already. This is quick."""
        for path, kind in self._kinds.items():
            if (
                path[0] not in PASSIVE
                or kind == "changed"
                or (kind == "added") == (path in applied)
            ):
                continue
            said = self._variants.said_after if kind == "added" else self._variants.said_before
            # A table's results are checked only where the table is used.
            users = (p for p in said if p != path and p[0] != "tables" and path[1] in said[p])
            if any((user in applied) == (kind == "added") for user in users):
                return True
        return False
