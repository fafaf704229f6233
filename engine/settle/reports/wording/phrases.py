"""The engine's own sentences in a page's language, with its dates and numbers.

Run folders and ledgers store them in English, so a page recognises each by its form, as listed in
`retold/LANGUAGE.toml`. A sentence with any part that is not listed is left whole, in English.
"""

import re
import tomllib
from datetime import date
from functools import cache
from pathlib import Path

from settle.core.messages import Message
from settle.reports.wording import Wording, capitalised

_HOLE = re.compile(r"\{([a-z]+)(\d?)\}")
_IDENTIFIER = r"[a-z][a-z0-9_]*"
# What each kind of hole takes. A `part` is another phrase, or the name of a rule.
_KINDS = {
    "part": r".+?",
    "text": r".+?",
    "title": r"[A-Z][^;:]*",
    "name": r"\S+",
    "rule": _IDENTIFIER,
    "deadline": _IDENTIFIER,
    "netting": _IDENTIFIER,
    "day": r"\d{4}-\d\d-\d\d",
    "period": r"[12]\d{3}(?:-(?:0[1-9]|1[0-2])(?:-[\w-]+)?|-?[A-Z][\w-]+)?",
    "amount": r"-?[\d,]+(?:\.\d+)?",
    "count": r"[\d,]+",
    "nth": r"\d+(?:st|nd|rd|th)",
}
# A longer clause is a list, or the user's own text.
_LONGEST = 400
_DAY = re.compile(r"(?<![\w-])\d{4}-\d\d-\d\d(?![\w-])")


@cache
def forms_of(language: str) -> dict[str, str]:
    path = Path(__file__).with_name("retold") / f"{language}.toml"
    return tomllib.loads(path.read_text("utf-8")) if path.exists() else {}


@cache
def _fixed_words(form: str) -> list[str]:
    return _HOLE.split(form)[::3]


@cache
def _pattern(form: str) -> re.Pattern[str]:
    holes = [f"(?P<{kind}{n}>{_KINDS[kind]})" for kind, n in _HOLE.findall(form)]
    pieces = zip(map(re.escape, _fixed_words(form)), [*holes, ""], strict=True)
    return re.compile("".join(words + hole for words, hole in pieces))


class Phrases:
    """Called with a text of the engine's, it gives the page's."""

    def __init__(self, words: Wording) -> None:
        self._words, self._forms = words, forms_of(words.language)
        self._known = cache(self._phrase)

    def __call__(self, text: str) -> str:
        if isinstance(text, Message):
            return self._words.message(text)
        return "\n".join(self.known(line) or self._dated(line) for line in text.split("\n"))

    def known(self, sentence: str) -> str:
        """The sentence in the page's language, or nothing if it cannot all be said in it."""
        if isinstance(sentence, Message):
            return self._words.message(sentence)
        if not self._forms:
            return self._dated(sentence)
        body = sentence.removesuffix(".")
        clauses = list(map(self._clause, body.split("; ")))
        return "; ".join(clauses) + sentence[len(body) :] if all(clauses) else ""

    def _clause(self, text: str) -> str:
        if len(text) > _LONGEST:
            return ""
        said = self._known(text) or self._known(text[:1].lower() + text[1:])
        return capitalised(said) if text[:1].isupper() else said

    def _phrase(self, text: str) -> str:
        for form, said in self._forms.items():
            is_likely = all(words in text for words in _fixed_words(form))
            if is_likely and (match := _pattern(form).fullmatch(text)):
                filled = {}
                for name, value in match.groupdict().items():
                    filled[name] = self._filled(name.rstrip("2"), value)
                    if not filled[name]:
                        break
                else:
                    return said.format_map(filled)
        return ""

    def _filled(self, kind: str, value: str) -> str:
        words = self._words
        match kind:
            case "part":
                # A plain word is taken for a rule's name only if the rulebook labels it.
                is_rule = re.fullmatch(_IDENTIFIER, value) and (
                    "_" in value or words.labels_of(f"deadlines.{value}")
                )
                return self._known(value) or (self._filled("deadline", value) if is_rule else "")
            case "rule" | "deadline":
                return f"“{words.label(value if kind == 'rule' else f'deadlines.{value}')}”"
            case "netting":
                label = words.label(f"netting.{value}")
                return label[:1].lower() + label[1:]
            case "day" | "period":
                return self._dated(value) if _DAY.fullmatch(value) else words.period(value)
            case "amount" | "count":
                return words.marked(value)
            case "nth":
                return value[:-2]
        return value

    def _dated(self, text: str) -> str:
        def shown(match: re.Match[str]) -> str:
            try:
                return self._words.day(date.fromisoformat(match[0]))
            except ValueError:
                return match[0]

        return _DAY.sub(shown, text)
