"""The keys of the rulebook language and the places where they stand, read from the model."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import settle
from settle.rulebook.model import Rules
from settle.rulebook.shapes import keys_of, shape_of
from support import ROOT, SHIPPED

RULES = shape_of(Rules)
# In a path, the name of any entry of a mapping, or any member of a list of rules.
ANY = "*"
RECIPES = sorted(str(path) for path in (ROOT / "docs" / "recipes").glob("*.yaml"))


@dataclass(frozen=True, order=True)
class ModelKey:
    """A key, by the class that declares it. Its subclasses share it."""

    owner: str
    name: str

    def __str__(self):
        return f"{self.owner}.{self.name}"


def key_of(rule, name):
    attribute = keys_of(rule)[name].attribute
    owner = next(
        each for each in rule.__mro__ if attribute in vars(each).get("__annotations__", ())
    )
    return ModelKey(owner.__name__, name)


def member_of(shape):
    if shape.origin is dict:
        return shape_of(shape.arguments[1])
    return shape_of(shape.arguments[0]) if shape.origin in (tuple, frozenset) else None


@cache
def patterns():
    """For each key, the paths at which it may stand, such as charges.*.cap."""
    found = defaultdict(list)

    def visit(shape, path, passed):
        if shape.rule and shape.rule not in passed:
            for name, key in keys_of(shape.rule).items():
                found[key_of(shape.rule, name)].append((*path, name))
                visit(key.shape, (*path, name), (*passed, shape.rule))
        elif member := member_of(shape):
            visit(member, (*path, ANY), passed)

    visit(RULES, (), ())
    return dict(sorted(found.items()))


def stated_keys(value, shape=RULES, path=()):
    """Each key that some rules state, with its path and its value."""
    if shape.rule and isinstance(value, dict):
        for name, inner in value.items():
            if name in keys_of(shape.rule):
                yield key_of(shape.rule, name), (*path, name), inner
                yield from stated_keys(inner, shape.child(name), (*path, name))
    elif (member := member_of(shape)) and isinstance(value, dict | list):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from stated_keys(inner, member, (*path, name))


@cache
def stated(rulebook):
    return settle.stated(rulebook)


@cache
def precedents():
    """For each key, the values that shipped rulebooks and recipes give it, and where."""
    found = defaultdict(dict)
    for rulebook in (*SHIPPED, *RECIPES):
        for key, path, value in stated_keys(stated(rulebook)):
            found[key].setdefault((path, repr(value)), (rulebook, path, value))
    return {key: list(own.values()) for key, own in found.items()}
