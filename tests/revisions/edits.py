"""Random revisions: a key of the model, a place for it, and a value that passes `check`."""

from contextlib import suppress
from copy import deepcopy
from functools import cache

import yaml

import settle
from revisions.model_walk import ANY, RULES, key_of, member_of, precedents, stated
from revisions.values import Values
from settle.core.errors import Location, Problems
from settle.rulebook.load import from_tree, load
from settle.rulebook.merge import merge
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import REMOVED, keys_of
from settle.rulebook.structure import validate
from support import ROOT

loaded = cache(load)


class Revision:
    """Edits over one rulebook. Each is kept only if the rules then still pass `check`."""

    def __init__(self, chance, extends, days):
        self._chance, self._days = chance, days
        self._rulebook, self._rules = loaded(extends), stated(extends)
        self._extends = extends
        self._history = [{}]

    def written_to(self, path):
        """The edits that stand. Some faults show only when the whole file is loaded."""
        while True:
            edits = self._history.pop()
            heading = {"id": "drawn", "extends": self._extends}
            text = yaml.safe_dump(heading | edits, sort_keys=False, allow_unicode=True)
            path.write_text(text, "utf-8")
            with suppress(settle.SettleError):
                load(path)
                return edits
            assert edits, f"{self._extends} does not pass check"
            # The edit at fault may be any, so all that follow the first half are given up.
            del self._history[(len(self._history) + 1) // 2 :]

    def draw(self, paths, tries):
        """Give a new value to the key at one of some paths, if an edit can be found that stands."""
        for _ in range(tries):
            edit = self.propose(paths)
            if edit and self.adopt(edit):
                return

    def propose(self, paths):
        """An edit, which may be at fault, or often nothing if it would change nothing."""
        return self._edit(RULES, self._rules, self._chance.choice(paths))

    def adopt(self, edit):
        problems, edits = Problems(), _laid_over(self._history[-1], edit)
        with problems.collecting():
            tree = merge(self._rulebook.rules.node, node_of(edit), problems)
            if not (problems.errors or any(validate(tree))):
                self._rulebook, self._rules = from_tree(tree, [self._rulebook]), tree.plain()
                self._history.append(edits)
                return True
        return False

    def removal(self):
        """An edit that takes away a rule, or one key of a rule."""
        chance = self._chance
        section = chance.choice(
            [k for k, own in self._rules.items() if own and isinstance(own, dict)]
        )
        name, rule = chance.choice(list(self._rules[section].items()))
        if rule and isinstance(rule, dict) and chance.random() < 0.6:
            return {section: {name: {chance.choice(list(rule)): REMOVED}}}
        return {section: {name: REMOVED}}

    def _edit(self, shape, present, pattern):
        chance, values = self._chance, Values(self._chance, self._rules, self._days)
        name, *rest = pattern
        if name == ANY:
            return self._in_member(shape, present, rest, values)
        if shape.origin is dict:
            inner = name in (present or ()) and self._edit(member_of(shape), present[name], rest)
            return inner and {name: inner}
        edit = {} if present else self._new_rule(shape, values)
        held = {**edit, **(present or {})}
        if rest:
            inner = self._edit(shape.child(name), held.get(name), rest)
            return inner and _laid_over(edit, {name: inner})
        value = values.of_key(shape.rule, name, held.get(name))
        if value == (present or {}).get(name) and chance.random() < 0.9:
            return None
        if shape is not RULES and chance.random() < 0.5:
            edit = _laid_over(edit, self._companions(shape.rule, name, held, values))
        edit = {k: v for k, v in edit.items() if v != REMOVED or k in (present or {})}
        return edit | {name: value}

    def _in_member(self, shape, present, rest, values):
        """In an entry that is there, in a copy of one, or in a new one."""
        chance, member = self._chance, member_of(shape)
        if shape.origin is not dict:
            inner = self._edit(member, None, rest)
            return inner and [inner]
        if present and chance.random() < 0.85:
            name = chance.choice(list(present))
            inner = self._edit(member, present[name], rest)
            if inner and chance.random() < 0.15:
                copy = _laid_over(present[name], inner)
                if "document" in keys_of(member.rule):
                    copy.setdefault("document", name)
                return {f"{name}_too": _without_removals(copy)}
            return inner and {name: inner}
        inner = self._edit(member, None, rest)
        name = next(iter(values.of_shape(shape)))
        return inner and {name: inner}

    def _new_rule(self, shape, values):
        keys = [key_of(shape.rule, name) for name in keys_of(shape.rule)]
        known = [each for key in keys if key.owner != "Rule" for each in precedents().get(key, ())]
        if known and self._chance.random() < 0.5:
            rule = _rule_of(*self._chance.choice(known)[:2])
            if rule.keys() <= keys_of(shape.rule).keys():
                return deepcopy(rule)
        return values.of_shape(shape)

    def _companions(self, rule, name, held, values):
        """Some keys go only with others, or in place of others."""
        chance, keys = self._chance, keys_of(rule)
        known = precedents().get(key_of(rule, name))
        if known and chance.random() < 0.5:
            model = {k: v for k, v in _rule_of(*chance.choice(known)[:2]).items() if k in keys}
            kept = [k for k in held if k in model or keys[k].required or chance.random() < 0.3]
            gone = {k: REMOVED for k in held if k not in kept}
            return gone | {k: v for k, v in model.items() if k not in held}
        own = [k for k in keys if key_of(rule, k).owner != "Rule"] or list(keys)
        return {
            other: REMOVED if other in held else values.of_key(rule, other)
            for other in chance.choices(own, k=chance.randint(1, 2))
        }


def node_of(value):
    if isinstance(value, dict):
        value = {key: node_of(each) for key, each in value.items()}
    elif isinstance(value, list):
        value = [node_of(each) for each in value]
    return Node(value, Location("drawn.yaml"), ROOT / "rulebooks")


def _rule_of(rulebook, path):
    value = stated(rulebook)
    for step in path[:-1]:
        value = value[step]
    return value


def _laid_over(under, over):
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return deepcopy(over)
    return under | {key: _laid_over(under.get(key), each) for key, each in over.items()}


def _without_removals(value):
    if not isinstance(value, dict):
        return value
    return {key: _without_removals(each) for key, each in value.items() if each != REMOVED}
