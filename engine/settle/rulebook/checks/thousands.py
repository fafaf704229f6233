"""Numbers whose point was probably meant to mark thousands, as in 50.000."""

import re
from collections.abc import Iterator

from settle.core.errors import Code, Problem
from settle.core.messages import say
from settle.rulebook.model.rule import COMMENTARY
from settle.rulebook.nodes import Node

_SECTIONS = ("parameters", "charges", "tables", "netting", "defaults")
_WORDS = (*COMMENTARY, "shows")
# As a decimal it would not need its last zero, so whoever means one can say so by dropping that.
_DOUBTFUL = re.compile(r"(?<![\w.\"])[1-9][0-9]{0,2}\.[0-9]{2}0(?![\w.%\"])")


def doubtful_numbers(rulebook: Node) -> Iterator[Problem]:
    for name in _SECTIONS:
        if section := rulebook.entries.get(name):
            yield from _doubtful_in(section)


def _doubtful_in(node: Node) -> Iterator[Problem]:
    for text in _DOUBTFUL.findall(node.text):
        small = text.rstrip("0").rstrip(".")
        message = say(
            "{text} is read as {small}: a point marks decimals, never thousands.",
            text=text,
            small=small,
        )
        remedy = say(
            "Write {large} or {small}, whichever you mean.",
            large=text.replace(".", ""),
            small=small,
        )
        yield Problem(Code.WRONG_TYPE, message, remedy, node.at, warning=True)
    members = node.value if isinstance(node.value, list) else []
    for each in (*members, *(entry for key, entry in node.entries.items() if key not in _WORDS)):
        yield from _doubtful_in(each)
