"""The result of a rulebook's examples as a page."""

from collections import Counter

from settle.core.messages import Listed, say, say_counted
from settle.examples.records import ExampleReport
from settle.outputs.tabular import rows_to_csv
from settle.reports.page import Grid, Page, Section, View

_STATUSES = {
    "passed": say("passed"),
    "failed": say("failed"),
    "overturned": say("overturned"),
    "accepted": say("overturned, as intended"),
}


def csv(report: ExampleReport, view: View) -> str:
    rows = [[e.example, e.status, e.source, "\n".join(e.findings)] for e in report.examples]
    rows += [[each.rule, "unreached", each.source, ""] for each in report.unreached]
    return rows_to_csv(["name", "status", "source", "findings"], rows)


def page(report: ExampleReport, view: View) -> Page:
    words = view.words()
    shown = words.shown
    tally = Counter(each.status for each in report.examples)
    verdicts = Listed(
        say("{number} {status}", number=count, status=_STATUSES[status])
        for status, count in tally.items()
    )
    summary = verdicts or say("There are none")
    reach = say("They reach every rule and table row")
    if report.unreached:
        rules = say_counted("{count} rule", "{count} rules", count=len(report.unreached))
        reach = say("No passing example reaches {rules}", rules=rules)
    rows = [
        [
            each.example,
            shown(_STATUSES[each.status]),
            "" if each.status == "accepted" else "\n".join(map(shown, each.findings)),
        ]
        for each in report.examples
    ]
    hint = say("If the revision means to overturn an example, list its name under 'overturns'.")
    results = Grid([*map(shown, [say("Example"), say("Result"), say("What differs")])], rows)
    unreached = Grid.of(report.unreached, rule=words("rule"), source=shown(say("Where")))
    sections = [
        Section(
            shown(say("Examples")), shown(hint) if tally["overturned"] else "", results, whole=True
        ),
        Section(shown(say("Not reached")), "", unreached, whole=True),
    ]
    return Page(
        shown(say("Examples of {rulebook}", rulebook=report.rulebook)),
        shown(say_counted("{count} example", "{count} examples", count=len(report.examples))),
        f"{shown(summary)}. {shown(reach)}.",
        sections,
        words,
    )
