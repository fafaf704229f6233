"""The JSON Schema of the rulebook language, for editors."""

from dataclasses import replace
from typing import Any, Literal, Union

from settle.rulebook.model import Rules
from settle.rulebook.model.rule import Rule
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import REMOVED, Shape, keys_of, shape_of

Schema = dict[str, Any]


def editor_schema() -> Schema:
    """The schema of one file as an editor parses it: typed scalars, and nothing required."""
    builder = _EditorSchema()
    root = builder.rule(Rules)
    return {"$schema": "http://json-schema.org/draft-07/schema#", **root, "$defs": builder.rules}


class _EditorSchema:
    """Builds the schema, and collects a definition for each kind of rule that it meets."""

    def __init__(self) -> None:
        self.rules: dict[str, Schema] = {}

    def rule(self, rule: type[Rule]) -> Schema:
        return {
            "description": rule.__doc__,
            "type": "object",
            "properties": {
                name: {**self.value(key.shape), "description": key.description}
                for name, key in keys_of(rule).items()
            },
            "additionalProperties": False,
        }

    def value(self, shape: Shape) -> Schema:
        if not shape.rule:
            schema = self.plain(shape)
            return {"anyOf": [schema, {"const": REMOVED}]} if shape.origin is not str else schema
        name = shape.rule.__name__
        if name not in self.rules:
            options = [self.rule(shape.rule), {"const": REMOVED}]
            if key := shape.rule.SHORTHAND:
                options.append(self.value(keys_of(shape.rule)[key].shape))
            self.rules[name] = {"anyOf": options}
        return {"$ref": f"#/$defs/{name}"}

    def plain(self, shape: Shape) -> Schema:
        if shape.origin is dict:
            names, member = shape_of(shape.arguments[0]), self.value(shape_of(shape.arguments[1]))
            kind = {"type": ["object", "null"]}
            if names.origin is Literal:
                known = dict.fromkeys(names.arguments, member)
                return {**kind, "properties": known, "additionalProperties": False}
            return {**kind, "additionalProperties": member}
        if shape.origin in (tuple, frozenset):
            member = self.value(shape_of(shape.arguments[0]))
            return {"if": {"type": "array"}, "then": {"items": member}, "else": member}
        return self.scalar(shape)

    def scalar(self, shape: Shape) -> Schema:
        if shape.takes_formula:
            return {"anyOf": [self.scalar(replace(shape, takes_formula=False)), {"type": "string"}]}
        if shape.origin is Literal:
            numbers = [int(option) for option in shape.arguments if option.isdigit()]
            return {"enum": [*shape.arguments, *numbers]}
        if shape.origin is Union:
            return {"anyOf": [self.scalar(shape_of(option)) for option in shape.arguments]}
        if shape.origin is bool:
            return {"enum": ["yes", "no", True, False]}
        if shape.bounds:
            bounds = {"minimum": shape.bounds.lowest, "maximum": shape.bounds.highest}
            return {"type": "integer", **bounds}
        return {"type": ["string", "number", "boolean", *(["array"] * (shape.origin is Node))]}
