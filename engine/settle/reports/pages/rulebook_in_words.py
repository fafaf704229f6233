"""A rulebook as a page."""

import re
from collections.abc import Iterator

from settle.core.messages import say, say_counted
from settle.outputs.tabular import to_csv
from settle.reports.page import Grid, Page, Section, View
from settle.reports.wording import Labels, Wording, capitalised, texts_of
from settle.rulebook.words.outline import SECTIONS
from settle.rulebook.words.records import RulebookInWords, RuleInWords

# A reader asks what is charged and when it is paid. How the files are read comes last.
_FIRST = (
    *("charges", "out_of_scope", "parameters", "formulas", "totals", "deadlines", "documents"),
    *("netting", "defaults", "guarantees", "auction", "tables", "vat_codes", "rounding"),
    *("periods", "calendars", "methods", "invoicing", "sepa", "lookups"),
)


def csv(rulebook: RulebookInWords, view: View) -> str:
    return to_csv(RuleInWords, rulebook.rules)


def page(rulebook: RulebookInWords, view: View) -> Page:
    words = view.words(labels={**_labels_of_keys(view.language), **rulebook.labels})
    shown = words.shown
    headings = [say("Rule"), say("What it says"), say("Source"), say("Where")]
    sections: list[Section] = []
    for section in dict.fromkeys([*_FIRST, *SECTIONS]):
        rules = [rule for rule in rulebook.rules if rule.rule.partition(".")[0] == section]
        if section == "tables":
            sections += _tables(rulebook, words)
            continue
        rows = [[_named(r, words), shown(r.text), shown(r.ref), r.source] for r in rules]
        grid = Grid([*map(shown, headings)], rows)
        sections.append(Section(shown(SECTIONS[section]), "", grid, whole=True))
    sections.append(_assumptions(rulebook, words))
    lead = say(
        "{rules}, resting on {assumptions}.",
        rules=say_counted("{count} rule", "{count} rules", count=len(rulebook.rules)),
        assumptions=say_counted(
            "{count} assumption", "{count} assumptions", count=len(rulebook.assumptions)
        ),
    )
    given = [at for rule in rulebook.rules for at in re.findall("--set .*", rule.source)]
    what_if = say("Not the rulebook as it is: {settings}.", settings=", ".join(given))
    return Page(
        f"{rulebook.id}: {shown(rulebook.title)}" if rulebook.title else rulebook.id,
        shown(say("From {files}", files=", ".join(rulebook.files))),
        shown(lead),
        sections,
        words,
        [(words("marks.what_if"), shown(what_if))] if given else [],
        points=[*map(shown, rulebook.eras)],
    )


def _labels_of_keys(language: str) -> Labels:
    texts = texts_of("keys").get(language, {})
    return {
        f"{group}.{name}": {language: label}
        for group in ("keys", "choices")
        for name, label in texts.get(group, {}).items()
    }


def _tables(rulebook: RulebookInWords, words: Wording) -> Iterator[Section]:
    by_path, shown = {rule.rule: rule for rule in rulebook.rules}, words.shown
    for table in rulebook.tables:
        rule = by_path[table.rule]
        title = say("Table {name}", name=table.rule.partition(".")[2])
        label = words.label(table.rule) if words.labels_of(table.rule) else ""
        note = " · ".join(filter(None, [label, shown(rule.ref), rule.source.partition("\n")[0]]))
        grid = Grid(
            [capitalised(shown(each)) for each in table.columns],
            [[*map(shown, row)] for row in table.rows],
        )
        yield Section(f"{shown(title)} {shown(table.in_force)}".strip(), note, grid, whole=True)


def _assumptions(rulebook: RulebookInWords, words: Wording) -> Section:
    shown = words.shown
    headings = [say("Rule"), say("Value"), say("Why it is assumed"), say("Where")]
    rows = [[a.rule, shown(a.value), shown(a.reason), a.source] for a in rulebook.assumptions]
    note = say("What the regulation does not say.")
    grid = Grid([*map(shown, headings)], rows)
    return Section(shown(say("Assumptions")), shown(note), grid, whole=True)


def _named(rule: RuleInWords, words: Wording) -> str:
    """By its name in the file, and in words where those say more."""
    key = rule.rule.partition(".")[2] or rule.rule
    # A section that is one rule, or one of the input files, is called as the language calls it.
    is_key = key == rule.rule or rule.rule.startswith("inputs.")
    label = words.label(f"keys.{key}" if is_key else rule.rule)
    return key if label.lower() == key.replace("_", " ").lower() else f"{label}\n{key}"
