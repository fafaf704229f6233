"""Each rule in words, as it stood in each era in which it was different."""

from dataclasses import dataclass
from datetime import date
from itertools import groupby

from settle.rulebook.rulebook import Rulebook, span_in_words
from settle.rulebook.words.outline import SECTIONS, RulePath, outline
from settle.rulebook.words.sentences import describe


@dataclass(frozen=True, slots=True)
class Version:
    """`days` is empty for a rule that is the same in all eras. `era` is the last that has it."""

    era: Rulebook
    rule: object
    lines: list[str]
    days: str


def versions(rulebook: Rulebook) -> dict[RulePath, list[Version]]:
    outlines = [(era, outline(era.rules)) for era in rulebook.eras]
    paths = dict.fromkeys(path for _, rules in reversed(outlines) for path in rules)
    found: dict[RulePath, list[Version]] = {}
    for path in sorted(paths, key=lambda path: list(SECTIONS).index(path[0])):
        # Files are read in one way for all days: the latest.
        is_reading = path[0] in ("inputs", "lookups", "layouts", "spellings")
        held = [
            (era, rules.get(path)) for era, rules in (outlines[-1:] if is_reading else outlines)
        ]
        told = [Version(era, rule, describe(era, rule) if rule else [], "") for era, rule in held]
        runs = [list(run) for _, run in groupby(told, lambda each: (bool(each.rule), each.lines))]
        for first, *_, last in ([*run, run[-1]] for run in runs if run[0].rule):
            days = (first.era.first_day, last.era.last_day) if runs[1:] else (date.min, date.max)
            version = Version(last.era, last.rule, last.lines, span_in_words(*days))
            found.setdefault(path, []).append(version)
    return found
