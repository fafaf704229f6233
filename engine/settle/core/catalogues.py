"""The translations of messages. Each package keeps its own, in `LANGUAGE.po`."""

from functools import cache
from pathlib import Path

from settle.core.files import shipped
from settle.core.messages import REWORDED, Message

_ENGINE = Path(__file__).parents[1]
_TEMPLATES, _RECIPES = shipped("xml_templates"), shipped("docs/recipes")


def translated(message: Message, language: str, besides: Path | None = None) -> str:
    """Its pattern in a language. A key that a later release has dropped is its own English.

    `besides` is the folder of a front end, whose own translations go first.
    """
    if message.key == REWORDED:
        version = next(n for n in (language, "words", "as_written") if n in message.arguments)
        return f"{{{version}}}"
    folders = filter(None, [besides, _ENGINE, _TEMPLATES, _RECIPES])
    found = (catalogue_of(language, folder).get(message.key) for folder in folders)
    forms = next(filter(None, found), (message.key, message.plural))
    is_plural = bool(message.plural) and message.arguments["count"] != 1
    return forms[1] if is_plural else forms[0]


@cache
def catalogue_of(language: str, folder: Path = _ENGINE) -> dict[str, tuple[str, ...]]:
    """For each key, its pattern, and the plural of that if it has one."""
    forms: dict[str, tuple[str, ...]] = {}
    for path in sorted(folder.rglob(f"{language}.po")):
        from babel.messages.pofile import read_po

        with path.open("rb") as file:
            # The entry with no key is the file's header, and an empty message stays empty.
            for entry in (each for each in read_po(file, locale=language) if each.id):
                if isinstance(entry.id, str):
                    forms[entry.id] = (str(entry.string),)
                else:
                    forms[entry.id[0]] = tuple(entry.string or ())
    return forms
