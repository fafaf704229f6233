"""The JSON Schema of the rulebook language, and its verdicts in a user's words."""

import re
from collections.abc import Iterator
from typing import Any, Literal, Union

from jsonschema import Draft7Validator, ValidationError

from settle.core.errors import Code, Problem, suggest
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


def validate(tree: Node) -> Iterator[tuple[tuple[str, ...], Problem]]:
    """What is wrong with the structure of a merged rulebook, and at which path."""
    for error in Draft7Validator(_MergedSchema().rule(Rules)).iter_errors(tree.plain()):
        node = tree
        for key in error.absolute_path:
            node = node.items[key] if isinstance(key, int) else node.entries[key]
        path = tuple(map(str, error.absolute_path))
        yield from _problems(error, node, path)


def _problems(
    error: ValidationError, node: Node, path: tuple[str, ...]
) -> Iterator[tuple[tuple[str, ...], Problem]]:
    schema: Any = error.schema
    subject = ".".join(path) or "The rulebook"
    if error.validator == "additionalProperties":
        for key in sorted(node.entries.keys() - schema["properties"].keys()):
            remedy = suggest(key, schema["properties"])
            if re.fullmatch(r"[0-9]+%?", key):
                remedy = "A comma ends the value here. Write numbers like 1250.5."
            elif node.entries[key].value == "" and " " in key:
                remedy = "Put quotes round text that holds a comma."
            message = f"{subject} has no key called {key}."
            yield (*path, key), Problem(Code.UNKNOWN_KEY, message, remedy, node.entries[key].at)
    elif error.validator == "required":
        for key in [key for key in schema["required"] if key not in node.entries]:
            remedy = f"Add {key}. {schema['properties'][key]['description']}."
            if not path:
                remedy += " A revision inherits it through 'extends'."
            yield (
                (*path, key),
                Problem(Code.MISSING_KEY, f"{subject} needs {key}.", remedy, node.at),
            )
    elif error.validator == "enum":
        message = f"{subject} cannot be '{node.text}'."
        yield path, Problem(Code.WRONG_TYPE, message, suggest(node.text, schema["enum"]), node.at)
    elif error.validator == "type":
        wanted = {
            "object": ("'key: value' entries", "Indent the entries under it."),
            "string": ("a single value", "Put quotes round text that starts with { or [."),
        }.get(str(schema["type"]), ("a value or a list", "Write it like [a, b]."))
        yield path, Problem(Code.WRONG_TYPE, f"{subject} needs {wanted[0]}.", wanted[1], node.at)


class _MergedSchema:
    """After merging, every scalar is text and every shorthand is spelled out."""

    def rule(self, rule: type[Rule]) -> Schema:
        keys = keys_of(rule)
        return {
            "description": rule.__doc__,
            "type": "object",
            "properties": {
                name: {**self.value(key.shape), "description": key.description}
                for name, key in keys.items()
            },
            "additionalProperties": False,
            "required": [name for name, key in keys.items() if key.required],
        }

    def value(self, shape: Shape) -> Schema:
        if shape.rule:
            return self.rule(shape.rule)
        if shape.origin is dict:
            names, member = shape_of(shape.arguments[0]), self.value(shape_of(shape.arguments[1]))
            if names.origin is Literal:
                known = dict.fromkeys(names.arguments, member)
                return {"type": "object", "properties": known, "additionalProperties": False}
            return {"type": "object", "additionalProperties": member}
        if shape.origin in (tuple, frozenset):
            member = self.value(shape_of(shape.arguments[0]))
            return {"if": {"type": "array"}, "then": {"items": member}, "else": member}
        return self.scalar(shape)

    def scalar(self, shape: Shape) -> Schema:
        if shape.origin is Literal:
            return {"enum": list(shape.arguments)}
        return {"type": ["string", "array"] if shape.origin is Node else "string"}


class _EditorSchema(_MergedSchema):
    def __init__(self) -> None:
        self.rules: dict[str, Schema] = {}

    def rule(self, rule: type[Rule]) -> Schema:
        schema = super().rule(rule)
        del schema["required"]
        return schema

    def value(self, shape: Shape) -> Schema:
        if not shape.rule:
            schema = super().value(shape)
            if shape.origin is dict:
                schema["type"] = ["object", "null"]
            return {"anyOf": [schema, {"const": REMOVED}]} if shape.origin is not str else schema
        name = shape.rule.__name__
        if name not in self.rules:
            options = [self.rule(shape.rule), {"const": REMOVED}]
            if key := shape.rule.SHORTHAND:
                options.append(self.value(keys_of(shape.rule)[key].shape))
            self.rules[name] = {"anyOf": options}
        return {"$ref": f"#/$defs/{name}"}

    def scalar(self, shape: Shape) -> Schema:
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
