"""Changing one value in YAML text, and leaving every other character where it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from settle import say
from settle_workbench.faults import refusal

# A number is a place in a list.
KeyPath = tuple[str | int, ...]
_ANY_WIDTH = 2**31 - 1


@dataclass
class _Span:
    """A value and where it is written. `key` is where its key starts, if it has one."""

    plain: Any
    start: int
    end: int
    is_flow: bool = False
    key: int = 0
    key_end: int = 0
    entries: "dict[str | int, _Span] | None" = None
    members: "list[_Span]" = field(default_factory=list)


def read(text: str) -> dict[str, Any]:
    """What the text itself states."""
    values: dict[str, Any] = _parse(text).plain
    return values


def value_at(values: Any, path: KeyPath) -> Any:
    for key in path:
        if isinstance(key, int):
            # A single value stands for a list of one.
            listed = values if isinstance(values, list) else [values]
            values = listed[key] if key < len(listed) else None
        else:
            values = values.get(key) if isinstance(values, dict) else None
    return values


def spread_out(text: str) -> tuple[str, dict[int, KeyPath]]:
    """The same values with each key on a line of its own, and the path of each of those lines."""
    spread = yaml.dump(read(text), sort_keys=False, allow_unicode=True, width=_ANY_WIDTH)
    places = _places(_parse(spread), ())
    return spread, {spread.count("\n", 0, start) + 1: path for start, path in places}


def _places(span: _Span, path: KeyPath) -> Iterator[tuple[int, KeyPath]]:
    inner = enumerate(span.members) if span.entries is None else span.entries.items()
    for key, member in inner:
        yield member.key or member.start, (*path, key)
        yield from _places(member, (*path, key))


def line_of(text: str, path: KeyPath) -> int | None:
    """The line of the key, or of the bare value that is short for it."""
    spans = _descend(_parse(text), path)
    is_there = len(spans) > len(path) or (len(spans) == len(path) and spans[-1].entries is None)
    return text.count("\n", 0, spans[-1].key) + 1 if is_there else None


def assign(text: str, path: KeyPath, value: Any) -> str:
    """The text with `value` at `path`. Mappings that lead there are made as needed."""
    text = _tidy(text)
    root = _parse(text)
    spans = _descend(root, path)
    span, rest = spans[-1], path[len(spans) - 1 :]
    in_flow = any(each.is_flow for each in spans[:-1])
    if rest and span.entries == {} and span is not root and not in_flow:
        # A rule that was added empty takes its keys on lines of their own.
        text = text[: span.key_end] + ":" + text[span.end :]
        indent = _column(text, span.key) + _step(text, root)
        edited = _add_lines(text, span.key_end, _block(rest, value, indent, _step(text, root)))
    elif rest and span.entries is not None:
        edited = _insert(text, root, span, rest, value)
    elif rest and span.plain == "" and not in_flow:
        indent = _column(text, span.key) + _step(text, root)
        edited = _add_lines(text, span.end, _block(rest, value, indent, _step(text, root)))
    else:
        edited = _replace(text, span, _with(span.plain, rest, value), in_flow)
    return _verified(edited, _with(root.plain, path, value))


def remove(text: str, path: KeyPath) -> str:
    """The text without `path`, or any mapping that this leaves empty. Comments stay."""
    if value_at(read(_tidy(text)), path) is None:
        return text
    text = _tidy(text)
    root = _parse(text)
    while len(path) > 1 and len(value_at(root.plain, path[:-1])) == 1:
        heading = _descend(root, path[:1])[-1]
        # A section's heading stays, for the lines under it that are commented out.
        under = text[heading.key_end :].partition("\n")[2]
        if len(path) == 2 and not heading.is_flow and re.match(r"( +[^#\s].*\n| +\n)* +#", under):
            break
        path = path[:-1]
    others = {k: v for k, v in value_at(root.plain, path[:-1]).items() if k != path[-1]}
    spans = _descend(root, path)
    if len(spans) <= len(path):
        return assign(text, path[:-1], others)
    parent, span = spans[-2:]
    edited = _cut_from_flow(text, parent, span) if parent.is_flow else _cut_lines(text, span)
    return _verified(edited, _with(root.plain, path[:-1], others or ""))


def towards(text: str, wanted: Any, path: KeyPath = ()) -> str:
    """The text changed to state `wanted` at `path`. Adding comes first, so no heading moves."""
    stated = value_at(read(_tidy(text)), path)
    if stated == wanted:
        return text
    if not (isinstance(stated, dict) and isinstance(wanted, dict)):
        return assign(text, path, wanted)
    for key, value in wanted.items():
        text = towards(text, value, (*path, key))
    for key in stated:
        text = text if key in wanted else remove(text, (*path, key))
    return text


def _tidy(text: str) -> str:
    # The loader takes an indent of no-break spaces, as pasted from a word processor, for spaces.
    text = re.sub(r"(?m)^[ \u00a0]+", lambda indent: " " * len(indent[0]), text)
    return text if text.endswith("\n") else text + "\n"


def _with(values: Any, path: KeyPath, value: Any) -> Any:
    if not path:
        return value
    entries = values if isinstance(values, dict) else {}
    return {**entries, path[0]: _with(entries.get(path[0]), path[1:], value)}


def _verified(text: str, expected: Any) -> str:
    """Anchors and rare layouts could make an edit reach further than it should."""
    if _parse(text).plain != expected:
        raise _beyond_forms()
    return text


def _beyond_forms() -> Exception:
    message = say("A form cannot change this without disturbing other parts of the text.")
    return refusal(message, say("Make the change in the revision's text."))


def _parse(text: str) -> _Span:
    events = iter(yaml.parse(text, Loader=yaml.BaseLoader))
    try:
        first = next(each for each in events if isinstance(each, yaml.NodeEvent))
        root = _span(text, first, events, {})
        list(events)
    except (yaml.YAMLError, StopIteration, KeyError, TypeError, RecursionError) as error:
        raise _beyond_forms() from error
    if root.entries is None:
        raise _beyond_forms()
    return root


def _span(text: str, event: Any, events: Iterator[Any], anchors: dict[str, Any]) -> _Span:
    start, end = event.start_mark.index, event.end_mark.index
    if isinstance(event, yaml.AliasEvent):
        return _Span(anchors[str(event.anchor)], start, end)
    if isinstance(event, yaml.ScalarEvent):
        span = _Span(event.value, start, start + len(text[start:end].rstrip()))
    else:
        members = []
        while not isinstance(inner := next(events), yaml.CollectionEndEvent):
            members.append(_span(text, inner, events, anchors))
        last: Any = inner
        end = last.end_mark.index if event.flow_style else members[-1].end
        span = _Span([m.plain for m in members], start, end, event.flow_style, members=members)
        if isinstance(event, yaml.MappingStartEvent):
            span.entries = {}
            for key, value in zip(members[::2], members[1::2], strict=True):
                value.key, value.key_end = key.start, key.end
                span.entries[key.plain] = value
            span.plain = {key: value.plain for key, value in span.entries.items()}
    anchors[event.anchor] = span.plain
    return span


def _descend(root: _Span, path: KeyPath) -> list[_Span]:
    spans = [root]
    for key in path:
        if key not in (entries := spans[-1].entries or {}):
            break
        spans.append(entries[key])
    return spans


def _insert(text: str, root: _Span, mapping: _Span, path: KeyPath, value: Any) -> str:
    siblings = list((mapping.entries or {}).values())
    if mapping.is_flow:
        entry = _written(_with(None, path, value), True)[1:-1]
        at = siblings[-1].end if siblings else mapping.start + 1
        return text[:at] + (", " if siblings else "") + entry + text[at:]
    lines = _block(path, value, _column(text, siblings[0].key), _step(text, root))
    if mapping is not root:
        return _add_lines(text, mapping.end, lines)
    # A single value joins those at the top of the file, and a section goes at its end.
    head = next((i for i, each in enumerate(siblings) if each.members or not each.plain), None)
    if len(path) == 1 and isinstance(value, str) and siblings[:head]:
        return _add_lines(text, siblings[:head][-1].end, lines)
    return text + lines


def _replace(text: str, span: _Span, value: Any, in_flow: bool) -> str:
    if span.plain == value:
        return text
    is_list = span.members and span.entries is None
    if is_list and isinstance(value, list) and len(value) == len(span.members):
        for member, new in reversed(list(zip(span.members, value, strict=True))):
            text = _replace(text, member, new, in_flow or span.is_flow)
        return text
    start, new = span.start, _written(value, in_flow)
    if span.key_end and (span.start == span.end or (span.members and not span.is_flow)):
        start, new = span.key_end, f": {new}"
    comments = _comments(text, span, start, span.end)
    return _above(text[:start] + new + text[span.end :], start, comments)


def _cut_lines(text: str, span: _Span) -> str:
    start, end = span.key - _column(text, span.key), text.index("\n", span.end) + 1
    return _above(text[:start] + text[end:], start, _comments(text, span, span.key_end, end))


def _cut_from_flow(text: str, mapping: _Span, span: _Span) -> str:
    siblings = list((mapping.entries or {}).values())
    index = next(i for i, each in enumerate(siblings) if each is span)
    following = siblings[1].key if len(siblings) > 1 else span.end
    start, end = (siblings[index - 1].end, span.end) if index else (span.key, following)
    return _above(text[:start] + text[end:], start, _comments(text, mapping, start, end))


def _comments(text: str, span: _Span, start: int, end: int) -> list[str]:
    """The comments between two places, each with the indent of its line."""
    scalars = list(_scalars(span))
    found, reached = [], start
    for sign in re.compile(r"(?<=\s)#").finditer(text, start, end):
        at = sign.start()
        if at >= reached and not any(each.start <= at < each.end for each in scalars):
            reached = text.index("\n", at)
            line = text[at - _column(text, at) : reached]
            found.append(" " * (len(line) - len(line.lstrip())) + text[at:reached] + "\n")
    return found


def _scalars(span: _Span) -> Iterator[_Span]:
    if isinstance(span.plain, str):
        yield span
    for member in span.members:
        yield from _scalars(member)


def _above(text: str, at: int, lines: list[str]) -> str:
    start = at - _column(text, at)
    return text[:start] + "".join(lines) + text[start:]


def _add_lines(text: str, after: int, lines: str) -> str:
    at = text.index("\n", after) + 1
    return text[:at] + lines + text[at:]


def _column(text: str, at: int) -> int:
    return at - text.rfind("\n", 0, at) - 1


def _step(text: str, root: _Span) -> int:
    """How far the user indents."""
    nested = (each for each in (root.entries or {}).values() if each.entries and not each.is_flow)
    return next((_column(text, e.members[0].start) - _column(text, e.key) for e in nested), 2)


def _block(path: KeyPath, value: Any, indent: int, step: int) -> str:
    keys = [f"{' ' * (indent + step * i)}{_written(key, True)}:" for i, key in enumerate(path)]
    return "\n".join(keys) + f" {_written(value, False)}\n"


def _written(value: Any, in_flow: bool) -> str:
    if isinstance(value, dict):
        pairs = (f"{_written(key, True)}: {_written(each, True)}" for key, each in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_written(each, True) for each in value) + "]"
    if _stands_bare(value, in_flow):
        return str(value)
    return yaml.dump(str(value), default_style='"', allow_unicode=True, width=_ANY_WIDTH).strip()


def _stands_bare(value: str, in_flow: bool) -> bool:
    trial, expected = (f"k: [{value}]", [value]) if in_flow else (f"k: {value}", value)
    try:
        parsed = yaml.load(trial, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        return False
    return bool(value) and value.isprintable() and parsed == {"k": expected}
