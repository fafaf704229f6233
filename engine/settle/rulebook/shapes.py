"""Reading the model's annotations, for the merger, the schema and the decoder."""

from dataclasses import MISSING, dataclass, fields, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, cast, get_args, get_origin

from settle.core.messages import Message
from settle.expressions.syntax import Formula
from settle.rulebook.model.rule import INTERNAL, Between, Rule
from settle.rulebook.nodes import Node

REMOVED = "removed"

KeyPath = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Shape:
    """An annotation taken apart: `origin` is dict, tuple, Literal, Union or a class."""

    origin: Any
    arguments: tuple[Any, ...]
    bounds: Between | None = None
    # Whether a formula may stand for the whole number.
    takes_formula: bool = False

    @property
    def rule(self) -> type[Rule] | None:
        is_rule = isinstance(self.origin, type) and issubclass(self.origin, Rule)
        return self.origin if is_rule else None

    def child(self, key: str) -> "Shape | None":
        """The shape of the value under a key, where this is a mapping that may have it."""
        if self.rule:
            known = keys_of(self.rule).get(key)
            return known.shape if known else None
        return shape_of(self.arguments[1]) if self.origin is dict else None

    def spelled_out(self, node: Node) -> Node:
        """A bare value as the mapping that it is short for."""
        key = self.rule.SHORTHAND if self.rule else None
        return node.holding({key: node}) if key and not isinstance(node.value, dict) else node


@dataclass(frozen=True, slots=True)
class Key:
    """A key that a rule may have, and the field of the model that holds it."""

    attribute: str
    shape: Shape
    description: str
    required: bool

    @property
    def meaning(self) -> Message:
        """Its description, whose translations are kept with the model."""
        return Message(self.description, {})


@cache
def shape_of(annotation: Any, bounds: Between | None = None) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        stated = [note for note in arguments if isinstance(note, Between)]
        return shape_of(arguments[0], stated[0] if stated else bounds)
    if origin in (Union, UnionType):
        options = tuple(option for option in arguments if option is not NoneType)
        if len(options) == 1:
            return shape_of(options[0], bounds)
        plain = tuple(option for option in options if option is not Formula)
        shape = shape_of(plain[0], bounds) if len(plain) == 1 else Shape(Union, plain)
        return replace(shape, takes_formula=plain != options)
    return Shape(origin or annotation, arguments, bounds)


def keys_of(rule: type[Rule]) -> dict[str, Key]:
    """The keys that a rulebook may write. `from_` and `while_` lose their underscore."""
    return _keys_of(cast(Any, rule))


@cache
def _keys_of(rule: Any) -> dict[str, Key]:
    return {
        each.name.rstrip("_"): Key(
            attribute=each.name,
            shape=shape_of(cast(Any, each.type)),
            description=get_args(each.type)[-1],
            required=each.default is MISSING and each.default_factory is MISSING,
        )
        for each in fields(rule)
        if each.name not in INTERNAL
    }
