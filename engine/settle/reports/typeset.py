"""PDF through typst: the same bytes each time, on any machine."""

import json
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import typst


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
        sys_inputs={"data": json.dumps(data)},
        # Tags make a long table much slower and larger.
        pdf_tags=False,
    )


@cache
def _fonts() -> "typst.Fonts":
    """Only the fonts that come with typst, as a machine's own would change the bytes."""
    import typst

    return typst.Fonts(include_system_fonts=False)
