"""The checks that all sections share: that a name exists, and that a formula has its type."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from settle.core.errors import Code, Location, Problems, nearest, refusal
from settle.core.messages import either, joined, say
from settle.expressions.syntax import Formula, read_on_other_days
from settle.expressions.text import Text
from settle.expressions.typecheck import kind_of
from settle.expressions.values import Base, Kind
from settle.rulebook.dates.schedule import PERIOD_END
from settle.rulebook.model.rule import Rule
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.vocabulary import DATE, DATES, NUMBER, RATE

_NAMES_SHOWN = 100


@dataclass(frozen=True, slots=True)
class Scope:
    """The columns and dates that a formula may use.

    With `tables` it may use tables and named formulas too, and with `totals` named totals.
    """

    known: Mapping[str, Kind]
    tables: bool = True
    totals: bool = False


def among(name: str, known: Collection[str]) -> str:
    """The remedy for an unknown name: the one probably meant, and all that are known there."""
    if not known:
        return say("Declare it first.")
    names, meant = sorted(known), nearest(name, known)
    shown = ", ".join(names[:_NAMES_SHOWN]) + (", ..." if len(names) > _NAMES_SHOWN else ".")
    here = say("Known here: {names}", names=shown)
    return joined(" ", [say("Did you mean {name}?", name=meant), here]) if meant else here


class _AlreadyReportedError(Exception):
    """A formula uses a rule whose own fault has been reported."""


class Checker:
    """The checking of one era's rules: what is known, what is broken, and the faults so far."""

    def __init__(
        self,
        rulebook: Rulebook,
        broken: set[str],
        problems: Problems,
        like: Sequence[Rulebook] = (),
    ) -> None:
        # Books that were checked before, and of whose rules this one is a mixture.
        self.like = like
        self.rulebook = rulebook
        self.rules = rulebook.rules
        self.broken = broken
        self.problems = problems
        self.used: set[str] = set()
        # Names that were reported as unknown, which is said once however often they are used.
        self._missing: set[str] = set()

    @cached_property
    def _of_participant(self) -> dict[str, Kind]:
        return {**self.rules.participants.kinds, **DATES, self.rules.trades.date: DATE}

    def of_participant(self, *more: Mapping[str, Kind]) -> Scope:
        """The scope of a decision about one participant on one day."""
        known = dict(self._of_participant)
        for each in more:
            known.update(each)
        return Scope(known)

    @contextmanager
    def trying(self) -> Iterator[None]:
        try:
            with self.problems.collecting():
                yield
        except _AlreadyReportedError:
            pass

    def likeliest(self, *places: Location) -> Location:
        """Of the places that make a fault together, one in the file that is being edited."""
        return next((at for at in places if at.file == self.rules.node.at.file), places[0])

    def exists(self, name: str, known: Collection[str], what: str, at: Location) -> bool:
        if name not in known and name not in self.broken | self._missing:
            self._missing.add(name)
            message = say("There is no {what} called {name}.", what=what, name=name)
            self.problems.error(Code.UNKNOWN_NAME, message, among(name, known), at)
        return name in known

    def names(self, rule: Rule, key: str, known: Collection[str], what: str) -> bool:
        """Whether a key is given and names something that exists."""
        name: str = getattr(rule, key)
        return bool(name) and self.exists(name, known, what, rule.place(key))

    def one_of(self, rule: Rule, keys: Iterable[str], required: bool = True) -> None:
        given = [key for key in keys if key in rule.node.entries]
        if len(given) > 1:
            message = say(
                "{rule} has both {one} and {other}.", rule=rule.path, one=given[0], other=given[1]
            )
            rank = {source.name: index for index, source in enumerate(self.rulebook.sources)}
            older = max(given[:2], key=lambda key: rank.get(rule.place(key).name, 0))
            remedy = say(
                "Keep one. If the other is inherited, write it as '{older}: removed'.", older=older
            )
            self.problems.error(Code.CONFLICTING_KEYS, message, remedy, rule.place(given[1]))
        elif required and not given:
            message = say("{subject} needs {name}.", subject=rule.path, name=either(list(keys)))
            remedy = say("Add it; docs/rulebook-language.md describes each key.")
            self.problems.error(Code.MISSING_KEY, message, remedy, rule.place())

    def only_with(self, rule: Rule, keys: Iterable[str], allowed: bool, partner: str) -> None:
        for key in keys:
            if key in rule.node.entries and not allowed:
                message = say(
                    "{key} has no effect here: it goes with {partner}.", key=key, partner=partner
                )
                remedy = say("Delete it. If it is inherited, write '{key}: removed'.", key=key)
                self.problems.error(Code.CONFLICTING_KEYS, message, remedy, rule.place(key))

    def kind(self, formula: Formula, scope: Scope) -> Kind:
        self.used.update(formula.names)
        for name in read_on_other_days(formula):
            self._check_dated(name, scope, formula.at)
        return kind_of(formula, lambda name, at: self._kind_of_name(name, scope, at))

    def formula(self, formula: Formula | None, wanted: Kind, scope: Scope) -> None:
        with self.trying():
            kind = self.kind(formula, scope) if formula else wanted
            if formula and kind.base is not wanted.base:
                message = say(
                    "'{formula}' is {found}, where {wanted} is needed.",
                    formula=formula.text,
                    found=kind.base.words,
                    wanted=wanted.base.words,
                )
                raise refusal(Code.WRONG_TYPE, message, _EXAMPLES.get(wanted.base, ""), formula.at)
            if formula and wanted.rate and not kind.rate:
                message = say(
                    "'{formula}' is used as a rate, but has no percent sign.", formula=formula.text
                )
                remedy = say("Write the rate, or the parameter that holds it, like 7.5%.")
                raise refusal(Code.MISSING_PERCENT, message, remedy, formula.at)

    def condition(self, formula: Formula | None, scope: Scope) -> None:
        self.formula(formula, Kind(Base.YES_NO), scope)

    def number(self, formula: Formula | None, scope: Scope) -> None:
        self.formula(formula, NUMBER, scope)

    def rate(self, formula: Formula, scope: Scope) -> None:
        self.formula(formula, RATE, scope)

    def text(self, text: Text | None, scope: Scope) -> None:
        for placeholder in text.placeholders if text else ():
            with self.trying():
                placeholder.check_style(self.kind(placeholder.formula, scope).base)

    def choice(
        self, rule: Rule, key: str, known: Collection[str], what: str, scope: Scope
    ) -> list[str]:
        """Check a key that takes a name or a table of names, and return those that exist."""
        name, at = getattr(rule, key), rule.place(key)
        if not name or not self.exists(
            name, {*known, *self.rulebook.tables}, say("{what} or table", what=what), at
        ):
            return []
        if name not in self.rulebook.tables:
            return [name]
        with self.trying():
            self._kind_of_name(name, scope, at)
        rows = self.rulebook.tables[name].rows
        results = {str(row.result): row.rule.place() for row in rows}
        return [result for result, at in results.items() if self.exists(result, known, what, at)]

    def vat(self, rule: Rule, scope: Scope) -> None:
        for code in self.choice(rule, "vat", self.rules.vat_codes, say("VAT code"), scope):
            self.rate(self.rules.vat_codes[code].rate, scope)

    def deadline(
        self, rule: Rule, key: str, kinds: Iterable[str], *, events: Collection[str] = ()
    ) -> None:
        """Check that a key gives a deadline that these kinds of period have.

        `events` are those that may stand behind it, because their day is known where it is used.
        """
        known, schedule = {*self.rules.deadlines, PERIOD_END}, self.rulebook.schedule
        for name in self.choice(rule, key, known, say("deadline"), self.of_participant()):
            if name == PERIOD_END or name in self.broken:
                continue
            if (event := schedule.event_behind(name)) and event not in events:
                message = say(
                    "{name} is counted from {event}, whose day is not known here.",
                    name=name,
                    event=event,
                )
                remedy = say("Use a deadline that is counted from the period.")
                self.problems.error(Code.WRONG_TYPE, message, remedy, rule.place(key))
            for kind in sorted(set(kinds) - set(schedule.kinds_with(name))):
                message = say(
                    "Periods of the kind {kind} have no deadline {name}.", kind=kind, name=name
                )
                remedy = say(
                    "Use one with 'period: {kind}', or add 'joined_by' to the first deadline "
                    "that it is counted from.",
                    kind=kind,
                )
                self.problems.error(Code.WRONG_TYPE, message, remedy, rule.place(key))

    def _check_dated(self, name: str, scope: Scope, at: Location) -> None:
        self._kind_of_name(name, scope, at)
        dates = {*DATES, *self.rules.trades.of_type("date")}
        if not (scope.tables and self.rulebook.leaves([name]) <= dates):
            message = say("{name} cannot be read on another day here.", name=name)
            remedy = say("value_on takes a parameter or a formula that depends only on dates.")
            raise refusal(Code.WRONG_TYPE, message, remedy, at)

    def _unknown_in(self, name: str, scope: Scope) -> list[str]:
        """What a name depends on, and a scope lacks."""
        totals = self.rules.totals.keys() if scope.totals else ()
        return sorted(self.rulebook.leaves([name]) - {*scope.known, *totals, *self.broken})

    def _remedy_for(self, name: str, scope: Scope) -> str:
        rulebook = self.rulebook
        derived = [*rulebook.tables, *rulebook.kinds] if scope.tables else []
        usable = [n for n in (*rulebook.parameters, *derived) if not self._unknown_in(n, scope)]
        known, prefix = [*scope.known, *usable], name.partition(".")[0] + "."
        # A template knows hundreds of names, of which the prefix says the few that are meant.
        if akin := [each for each in known if each.startswith(prefix)]:
            return among(name, akin)
        known = [*dict.fromkeys(re.sub(r"\..*", ".*", each) for each in known)]
        if "." in name and "document.*" in known:
            hint = say(
                "line., vat. and subtotal. need their settle:each; document. is not in lines."
            )
            return joined(" ", [hint, among(name, known)])
        if nearest(name, known):
            return among(name, known)
        return joined(" ", [among(name, known), say("To test for text, use 'is'.")])

    def _kind_of_name(self, name: str, scope: Scope, at: Location) -> Kind:
        rulebook = self.rulebook
        if name in scope.known:
            return scope.known[name]
        if name in self.broken:
            raise _AlreadyReportedError
        defined = rulebook.parameters.get(name) or rulebook.tables.get(name)
        kind = defined.kind if defined else rulebook.kinds.get(name)
        if kind is None:
            if name in self._missing:
                raise _AlreadyReportedError
            self._missing.add(name)
            remedy = self._remedy_for(name, scope)
            raise refusal(
                Code.UNKNOWN_NAME, say("Nothing here is called {name}.", name=name), remedy, at
            )
        is_plain = name in rulebook.parameters and not (
            rulebook.parameters[name].formulas and rulebook.leaves([name])
        )
        if not (is_plain or scope.tables) or (name in self.rules.totals and not scope.totals):
            message = say("{name} cannot be used here.", name=name)
            remedy = say("Use the columns themselves.")
            if name in self.rules.totals:
                remedy = say("A total is known in the formulas of a charge, and in other totals.")
            raise refusal(Code.WRONG_TYPE, message, remedy, at)
        if missing := self._unknown_in(name, scope):
            message = say(
                "{name} depends on {other}, which is not known here.", name=name, other=missing[0]
            )
            remedy = say("Use a plain parameter, or one that depends only on what is known here.")
            raise refusal(Code.WRONG_TYPE, message, remedy, at)
        return kind


_EXAMPLES = {
    Base.NUMBER: say("Give a number, a parameter that holds one, or a formula such as a * b."),
    Base.YES_NO: say("Write a condition, such as 'colour is red'."),
    Base.DATE: say("Give a date column, or a formula such as 'delivered_on - 1 day'."),
    Base.TEXT: say("Give text in quotes, or a parameter that holds text."),
}
