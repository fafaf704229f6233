"""A rulebook as a page."""

import re

from settle.core.steps import counted
from settle.outputs.tabular import to_csv
from settle.reports.page import Grid, Page, Section, View
from settle.rulebook.words.outline import SECTIONS
from settle.rulebook.words.records import RulebookInWords, RuleInWords

# What a compliance officer looks for comes first, and the plumbing last.
_LAST = ("inputs", "layouts", "spellings", "templates", "operator", "currency", "timezone")


def csv(rulebook: RulebookInWords, view: View) -> str:
    return to_csv(RuleInWords, rulebook.rules)


def page(rulebook: RulebookInWords, view: View) -> Page:
    by_path = {rule.rule: rule for rule in rulebook.rules}
    sections = []
    for section in sorted(SECTIONS, key=lambda name: name in _LAST):
        rules = [rule for rule in rulebook.rules if rule.rule.partition(".")[0] == section]
        if section == "tables":
            for table in rulebook.tables:
                rule = by_path[table.rule]
                title = f"Table {table.rule.partition('.')[2]} {table.in_force}".strip()
                note = " · ".join(filter(None, [rule.ref, rule.source.partition("\n")[0]]))
                sections.append(Section(title, note, Grid(table.columns, table.rows), whole=True))
        elif rules:
            rows = [[_named(rule), rule.text, rule.ref, rule.source] for rule in rules]
            sections.append(
                Section(
                    SECTIONS[section],
                    "",
                    Grid(["Rule", "What it says", "Source", "Where"], rows),
                    whole=True,
                )
            )
    grid = Grid.of(
        rulebook.assumptions, rule="Rule", value="Value", reason="Why it is assumed", source="Where"
    )
    sections.append(Section("Assumptions", "What the regulation does not say.", grid, whole=True))
    assumptions = counted(len(rulebook.assumptions), "assumption")
    lead = f"{counted(len(rulebook.rules), 'rule')}, resting on {assumptions}."
    given = [at for rule in rulebook.rules for at in re.findall("--set .*", rule.source)]
    return Page(
        f"{rulebook.id}: {rulebook.title}" if rulebook.title else rulebook.id,
        f"From {', '.join(rulebook.files)}",
        lead,
        sections,
        view.words(),
        [("What-if", f"Not the rulebook as it is: {', '.join(given)}.")] if given else [],
        points=rulebook.eras,
    )


def _named(rule: RuleInWords) -> str:
    """By its name in the file, and in words where those say more."""
    key = rule.rule.partition(".")[2] or rule.rule
    return (
        key if rule.name.lower() in ("", key.replace("_", " ").lower()) else f"{rule.name}\n{key}"
    )
