"""The language that the workbench speaks. It has one user, so every tab speaks the same."""

from functools import cache
from pathlib import Path
from typing import Any

import settle

LANGUAGES = ("en", "it")
_CATALOGUES = Path(__file__).parent

_wordings: dict[str, settle.Wording] = {}
_language = LANGUAGES[0]


def speak(language: str, labels: Any = None) -> None:
    """`labels` are a rulebook's as it states them, so they may be of any shape."""
    global _language
    sound = {
        name: {code: text for code, text in own.items() if isinstance(text, str)}
        for name, own in (labels.items() if isinstance(labels, dict) else ())
        if isinstance(own, dict)
    }
    for each in LANGUAGES:
        _wordings[each] = settle.Wording(each, labels=sound, catalogues=_CATALOGUES)
    _language = language


def words(language: str = "") -> settle.Wording:
    if not _wordings:
        speak(_language)
    return _wordings[language or _language]


def said(text: object) -> str:
    """A message, a day or a number in the language. Any other text stays as it is."""
    return words().shown(text)


def keys(language: str = "") -> settle.RulebookKey:
    return _keys(language or _language)


@cache
def _keys(language: str) -> settle.RulebookKey:
    return settle.rulebook_keys(language=language)


def called(rule: str, language: str = "") -> str:
    """A rule's name in words, from its path."""
    section, _, name = rule.partition(".")
    key = keys(language).keys.get(section)
    part = key.keys.get(name) if key and name else key
    if part and not words(language).labels_of(rule):
        return part.label
    return words(language).label(rule)
