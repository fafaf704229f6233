"""A rulebook's own texts in other languages.

A text is found by its wording, so one that a revision rewrites never shows an outdated version.
"""

from settle.core.messages import reworded
from settle.rulebook.nodes import Node


def translations_in(tree: Node) -> dict[str, str]:
    """Each text under `translations`, in any of its languages, with all the others."""
    section = tree.entries.get("translations")
    found: dict[str, str] = {}
    for entry in section.entries.values() if section else ():
        versions = {code: each.text for code, each in entry.entries.items() if len(code) == 2}
        stated = {code: text for code, text in versions.items() if text}
        found |= {text: reworded(text, **stated) for text in stated.values()}
    return found
