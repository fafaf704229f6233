"""PDF through typst: the same bytes each time, on any machine."""

import json
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import typst

# The fonts have every letter below these.
_BEYOND_LATIN = re.compile("[^\0-\u017f]")
_PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"


def typeset(template: Path, data: object) -> bytes:
    """Set a template, which reads `data` with `json(bytes(sys.inputs.data))`.

    Data is never markup, so users' text stays text. The template must `set document(date: none)`,
    and can import only from its own folder.
    """
    import typst

    return typst.compile(
        template,
        root=template.parent,
        font_paths=_fonts(),
        ignore_system_fonts=True,
        sys_inputs={"data": json.dumps(_all_respelt(data))},
        # Tags make a long table much slower and larger.
        pdf_tags=False,
    )


def respelt(text: str) -> str:
    """The text with Latin letters for those that no font has, which would show as boxes."""
    changed = _BEYOND_LATIN.sub(lambda found: _printable(found[0]), text)
    return text if changed == text else re.sub(" +", " ", changed).strip(" ")


def _all_respelt(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _all_respelt(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_all_respelt(each) for each in data]
    return respelt(data) if isinstance(data, str) and not data.isascii() else data


@cache
def _printable(character: str) -> str:
    import typst
    from text_unidecode import unidecode

    if unicodedata.category(character) in ("Cf", "Zs"):
        return character
    try:
        # Only for an archival PDF does typst say that it lacks a glyph.
        typst.compile(
            _PROBE,
            font_paths=_fonts(),
            ignore_system_fonts=True,
            sys_inputs={"text": character},
            pdf_standards="a-2b",
        )
    except typst.TypstError:
        # The text may stand in a chart, which is SVG.
        return re.sub('[<>&"]', "", unidecode(character).replace("[?]", "")) or "?"
    return character


@cache
def _fonts() -> "typst.Fonts":
    """Only the fonts that come with typst, as a machine's own would change the bytes."""
    import typst

    return typst.Fonts(include_system_fonts=False)
