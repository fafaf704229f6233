"""What a template's instructions say: those that are elements, and the demands on a text."""

import re
from typing import TYPE_CHECKING

from settle.core.errors import Code, Location, SettleError, refusal, suggest
from settle.core.files import local_name
from settle.core.messages import say
from settle.expressions.syntax import KEYWORDS, Formula, parse
from settle.expressions.text import parse_text
from settle.rulebook.templates import (
    REPEATS,
    Assertion,
    Definition,
    Demands,
    Expectation,
    FileName,
    Piece,
)

if TYPE_CHECKING:
    from lxml.etree import _Element

# The instructions that are elements: the attributes that each needs, and those that it may have.
_INSTRUCTIONS = {
    "let": (["name"], ["value", "if", "code"]),
    "sum": (["name", "each", "value"], ["if"]),
    "assert": (["that"], ["remedy"]),
    "file": ([], []),
    "expect": (["at"], ["only-doubt"]),
}


def instruction_in(element: "_Element", inside: str, at: Location) -> Piece:
    kind, said = local_name(element), {str(k): str(v) for k, v in element.attrib.items()}
    if kind not in _INSTRUCTIONS:
        raise template_fault(
            say("There is no settle:{kind}.", kind=kind), suggest(kind, _INSTRUCTIONS), at
        )
    needed, optional = _INSTRUCTIONS[kind]
    for name in sorted(said.keys() - {*needed, *optional}):
        remedy = suggest(name, [*needed, *optional]) if needed else say("Delete it.")
        raise template_fault(
            say("settle:{kind} has no attribute {name}.", kind=kind, name=name), remedy, at
        )
    for name in sorted(set(needed) - said.keys()):
        raise template_fault(
            say("settle:{kind} needs the attribute {name}.", kind=kind, name=name),
            say("Add it."),
            at,
        )
    text = parse_text(" ".join((element.text or "").split()), at)
    if len(element) or bool(text.pieces) == ("value" in said):
        contents = {"let": say("a value, or else a text"), "sum": say("a value")}
        wanted = contents.get(kind, say("a text"))
        raise template_fault(
            say("settle:{kind} holds {wanted}, and nothing more.", kind=kind, wanted=wanted),
            say("See docs/templates.md."),
            at,
        )
    if kind == "assert":
        return Assertion(parse(said["that"], at), text, " ".join(said.get("remedy", "").split()))
    if kind == "expect":
        if not re.fullmatch(r"\w+(/\w+)*", said["at"]):
            message = say("'{text}' is not a path of elements.", text=said["at"])
            raise template_fault(message, say("Write their names, with / between them."), at)
        return Expectation(said["at"], text, _is_yes(said, "only-doubt", at))
    if kind == "file":
        if inside:
            raise template_fault(
                say("A file has one name."), say("Put settle:file outside what repeats."), at
            )
        return FileName(text)
    name, each = said["name"], said.get("each", "")
    if not name.isidentifier() or name in KEYWORDS:
        raise template_fault(
            say("'{name}' cannot be a name.", name=name),
            say("Use letters, digits and underscores."),
            at,
        )
    if kind == "sum" and each not in REPEATS:
        raise template_fault(
            say("A template cannot sum over each {each}.", each=each), suggest(each, REPEATS), at
        )
    value = formula_in(said.get("value"), at) or text
    return Definition(
        name, value, each, formula_in(said.get("if"), at), at, _is_yes(said, "code", at)
    )


def demands_in(said: dict[str, str], characters: str, again: str, at: Location) -> Demands | None:
    """`again` is the markup that would end the element and open another like it."""
    if "characters" in said and not is_ascii_based(characters):
        message = say(
            "{characters} is not a character set that text can be fitted to.", characters=characters
        )
        raise template_fault(message, say("Write ASCII, or a name such as ISO-8859-1."), at)
    try:
        pattern = re.compile(said.get("matches", "")).pattern
    except (re.error, OverflowError) as error:
        message = say("settle:matches is no regular expression: {error}.", error=str(error))
        raise template_fault(message, say("Write one like [0-9]{{5}}."), at) from error
    demands = Demands(
        characters=characters,
        length=count_in(said.get("fit", ""), at),
        runs_on=again if _is_yes(said, "runs-on", at) else "",
        is_code=_is_yes(said, "code", at),
        required=_is_yes(said, "required", at),
        pattern=pattern,
        form=said.get("form", ""),
        checksum=_checksum(said.get("checksum", ""), at),
    )
    if demands.runs_on and not demands.length:
        message = say("A text can run on only past a length.")
        raise template_fault(message, say("Add settle:fit."), at)
    return None if demands == Demands() else demands


def _is_yes(said: dict[str, str], name: str, at: Location) -> bool:
    if said.get(name, "no") not in ("yes", "no"):
        raise template_fault(
            say("'{said}' is not yes or no.", said=said[name]), say("Write yes or no."), at
        )
    return said.get(name) == "yes"


def _checksum(scheme: str, at: Location) -> str:
    if not scheme:
        return ""
    from stdnum.util import get_cc_module

    is_named = re.fullmatch(r"[a-z]{2}\.[a-z][a-z0-9_]*", scheme)
    if not (is_named and hasattr(get_cc_module(*scheme.split(".")), "is_valid")):
        message = say("There is no checksum called {name}.", name=scheme)
        raise template_fault(message, say("Name one of python-stdnum, such as fr.siren."), at)
    return scheme


def formula_in(text: str | None, at: Location) -> Formula | None:
    return None if text is None else parse(text, at)


def count_in(text: str, at: Location) -> int:
    if text and not re.fullmatch("[1-9][0-9]{0,11}", text):
        raise template_fault(
            say("'{text}' is not a count.", text=text), say("Write a whole number from 1."), at
        )
    return int(text or 0)


def is_ascii_based(encoding: str) -> bool:
    try:
        return "<".encode(encoding) == b"<"
    except (LookupError, ValueError):
        return False


def template_fault(message: str, remedy: str, at: Location) -> SettleError:
    return refusal(Code.BAD_TEMPLATE, message, remedy, at)
