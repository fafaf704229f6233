"""How a statement names periods, documents, parties and accounts, and lays out a table."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from settle.outputs.dossiers import StatedDocument
from settle.reports.page import Grid
from settle.reports.wording import Wording

# A word too long for its place. An IBAN is none, so that it can be copied.
_LONG = 33
_LONG_WORD = re.compile(rf"(?<!\S)(?![A-Z]{{2}}\d\d\S{{0,31}}(?!\S))\S{{{_LONG},}}")


def breakable(content: Any) -> Any:
    """The same texts, in which a line may break anywhere within a very long word."""
    if isinstance(content, str):
        if len(content) < _LONG:
            return content
        return _LONG_WORD.sub(lambda word: "\u200b".join(word[0]), content)
    if isinstance(content, dict):
        return {name: breakable(each) for name, each in content.items()}
    return list(map(breakable, content)) if isinstance(content, list | tuple) else content


def period_name(words: Wording, label: str) -> str:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", label):
        return words("week", day=date.fromisoformat(label))
    return words.period(label)


def document_name(words: Wording, document: StatedDocument) -> str:
    traced = document.traced
    kind = words.term("kinds", traced["kind"])
    # The number under which the operator registers a participant's invoice is not that invoice's.
    is_numbered = traced["number"] and (
        traced["owed_by"] == "participant" or "self_billed" in traced
    )
    return words(
        "named" if is_numbered else "unnumbered",
        kind=words("correcting", kind=kind)
        if document.corrects and "memo" not in traced["kind"]
        else kind,
        number=traced["number"],
        day=date.fromisoformat(traced["date"]),
    )


def subject_of(words: Wording, document: StatedDocument) -> str:
    traced = document.traced
    part, parts = traced["part"]
    names = [
        words.label(f"documents.{traced['charge']}"),
        traced.get("section"),
        period_name(words, traced["period"]),
        parts > 1 and words("part", part=part, parts=parts),
    ]
    return ", ".join(filter(None, names))


def party(words: Wording, details: Mapping[str, str]) -> list[str]:
    """Its name, and the lines of its address."""
    province = details.get("province") and f"({details['province']})"
    town = " ".join(filter(None, [details.get("postcode"), details.get("city"), province]))
    number = next((name for name in ("vat_number", "tax_code") if name in details), None)
    lines = [
        details.get("name"),
        details.get("street"),
        ", ".join(filter(None, [town, details.get("country")])),
        number and words(number, number=details[number]),
    ]
    return [line for line in lines if line]


def grid(
    columns: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]], foot: Sequence[str] = ()
) -> Grid:
    """Each column is a heading and its kind. An empty one is left out, unless it is of text."""
    kept = [
        place
        for place, (_, kind) in enumerate(columns)
        if kind == "text" or any(row[place] for row in (*rows, foot) if row)
    ]
    return Grid(
        [columns[place][0] for place in kept],
        [[row[place] for place in kept] for row in rows],
        [foot[place] for place in kept if foot],
        kinds=[columns[place][1] for place in kept],
    )
