"""YAML as a tree of text, lists and mappings in which every value keeps its file and line.

Scalars stay text, so that 12:45, NO, 0.21 and 00197 mean what their key says they mean.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from settle.core import limits
from settle.core.errors import Code, Location, Problems, SettleError, refusal
from settle.core.messages import joined, say

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MERGE = "<<"
_TOO_DEEP = say("The file nests more than {limit} levels deep.", limit=limits.YAML_DEPTH)
_TAB_INDENT = re.compile(r"^ *\t[ \t]*(?=[^\s#])")


@dataclass(frozen=True, slots=True)
class Node:
    """A value in a rulebook. `folder` is where the paths that it names start from."""

    value: "str | list[Node] | dict[str, Node]"
    at: Location = field(compare=False)
    folder: Path | None = field(default=None, compare=False)

    @property
    def text(self) -> str:
        return self.value if isinstance(self.value, str) else ""

    @property
    def entries(self) -> "dict[str, Node]":
        return self.value if isinstance(self.value, dict) else {}

    @property
    def items(self) -> "list[Node]":
        """The members of a list. A single value stands for a list of one."""
        return self.value if isinstance(self.value, list) else [self]

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        return self.value if isinstance(self.value, str) else [n.plain() for n in self.value]

    def holding(self, value: "str | list[Node] | dict[str, Node]") -> "Node":
        return Node(value, self.at, self.folder)


def parse_yaml(text: str, file: Location, folder: Path, problems: Problems) -> Node:
    lines = re.split(r"\r\n|\r|\n", text)
    for number, line in enumerate(lines, 1):
        if _TAB_INDENT.match(line):
            message = say("This line is indented with a tab, which YAML does not allow.")
            at = replace(file, line=number, text=line)
            problems.error(Code.TAB, message, say("Indent with two spaces for each level."), at)
    # With the tabs replaced, the rest of the file can still be checked.
    source = "\n".join(_mend_indent(line) for line in lines).rstrip("\x1a")
    composer = _Composer(lines, file, folder, problems)
    try:
        return composer.document(iter(yaml.parse(source, Loader=_LOADER)))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        opened = getattr(error, "context_mark", None)
        cause = getattr(error, "problem", None) or getattr(error, "reason", say("it is not text"))
        if "nesting" in str(cause):
            place = composer.location(mark.line) if mark else file
            raise _past_limit(_TOO_DEEP, place) from error
        message = say("This is not valid YAML: {cause}.", cause=cause)
        if opened:
            start = say("The part concerned starts on line {line}.", line=str(opened.line + 1))
            message = joined(" ", [message, start])
        raise refusal(
            Code.YAML_SYNTAX,
            message,
            say(
                "Check the indentation and the brackets, and put quotes round text that holds ': '."
            ),
            composer.location(mark.line) if mark else file,
        ) from error


def _mend_indent(line: str) -> str:
    """Word processors and web pages indent with no-break spaces, which nobody can see."""
    body = line.lstrip(" \t\u00a0")
    indent = line[: len(line) - len(body)].replace("\t", "  ").replace("\u00a0", " ")
    return indent + body.replace(":\u00a0", ": ").rstrip(" \t\u00a0")


class _Composer:
    """Builds nodes from the parser's events, refusing early whatever is past a limit."""

    def __init__(self, lines: list[str], file: Location, folder: Path, problems: Problems) -> None:
        self._lines = lines
        self._file = file
        self._folder = folder
        self._problems = problems
        self._anchors: dict[str, tuple[Node, int, int]] = {}
        self._values = 0
        self._aliases = 0
        self._deepest = 0

    def location(self, index: int) -> Location:
        index = min(index, len(self._lines) - 1)
        return Location(self._file.file, index + 1, self._lines[index], self._file.name)

    def document(self, events: Iterator[Any]) -> Node:
        roots = [
            self._node(next(events), events, 0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        roots = [root for root in roots if root.value != ""]
        if len(roots) != 1 or not isinstance(roots[0].value, dict):
            message = say("A rulebook file must hold one set of 'key: value' lines.")
            remedy = say("Start from 'settle init', and put a space after each colon.")
            raise refusal(Code.YAML_SYNTAX, message, remedy, roots[-1].at if roots else self._file)
        return roots[0]

    def _node(self, event: Any, events: Iterator[Any], depth: int) -> Node:
        at = self.location(event.start_mark.line)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), depth, at)
        if event.tag:
            message = say("The tag {tag} is not allowed in a rulebook.", tag=event.tag)
            raise refusal(Code.YAML_SYNTAX, message, say("Write the plain value."), at)
        before, outer_deepest, self._deepest = self._values, self._deepest, depth
        self._count(1, depth, at)
        value: str | list[Node] | dict[str, Node]
        if isinstance(event, yaml.ScalarEvent):
            value = event.value.strip()
        else:
            members = []
            while not isinstance(inner := next(events), yaml.CollectionEndEvent):
                members.append(self._node(inner, events, depth + 1))
            value = self._mapping(members) if isinstance(event, yaml.MappingStartEvent) else members
        node = Node(value, at, self._folder)
        if event.anchor:
            self._anchors[event.anchor] = (node, self._values - before, self._deepest - depth)
        self._deepest = max(self._deepest, outer_deepest)
        return node

    def _mapping(self, members: list[Node]) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        shared: dict[str, Node] = {}
        for key, node in zip(members[::2], members[1::2], strict=True):
            if key.text == _MERGE and all(isinstance(each.value, dict) for each in node.items):
                for each in reversed(node.items):
                    shared |= each.entries
            elif not key.text:
                remedy = say("Put quotes round text that starts with {{ or [.")
                self._problems.error(
                    Code.YAML_SYNTAX, say("A key must be plain text."), remedy, key.at
                )
            elif key.text in entries:
                message = say(
                    "{key} is already given on line {line}.",
                    key=key.text,
                    line=str(entries[key.text].at.line),
                )
                self._problems.error(
                    Code.DUPLICATE_KEY, message, say("Keep one of the two."), key.at
                )
            else:
                entries[key.text] = Node(node.value, key.at, node.folder)
        return shared | entries

    def _alias(self, anchor: str, depth: int, at: Location) -> Node:
        if anchor not in self._anchors:
            remedy = say(
                "Mark an earlier value with &{anchor}, or put quotes round this text.",
                anchor=anchor,
            )
            raise refusal(
                Code.YAML_SYNTAX, say("*{anchor} refers to nothing.", anchor=anchor), remedy, at
            )
        node, size, height = self._anchors[anchor]
        self._aliases += 1
        self._count(size, depth + height, at)
        return node

    def _count(self, values: int, depth: int, at: Location) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise _past_limit(_TOO_DEEP, at)
        if self._aliases > limits.YAML_ALIASES:
            raise _past_limit(
                say("The file uses more than {limit} aliases.", limit=limits.YAML_ALIASES), at
            )
        if self._values > limits.YAML_VALUES:
            raise _past_limit(
                say("The file unfolds to more than {limit} values.", limit=limits.YAML_VALUES), at
            )


def _past_limit(message: str, at: Location) -> SettleError:
    return refusal(Code.LIMIT, message, say("Write the rules out more simply."), at)
