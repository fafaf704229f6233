"""The result of a rulebook's examples as a page."""

from collections import Counter

from settle.core.steps import counted, listed
from settle.examples.records import ExampleReport
from settle.outputs.tabular import rows_to_csv
from settle.reports.page import Grid, Page, Section, View

_STATUSES = {"accepted": "overturned, as intended"}


def csv(report: ExampleReport, view: View) -> str:
    rows = [[e.example, e.status, e.source, "\n".join(e.findings)] for e in report.examples]
    rows += [[each.rule, "unreached", each.source, ""] for each in report.unreached]
    return rows_to_csv(["name", "status", "source", "findings"], rows)


def page(report: ExampleReport, view: View) -> Page:
    tally = Counter(_STATUSES.get(each.status, each.status) for each in report.examples)
    verdicts = listed([f"{count} {status}" for status, count in tally.items()]) or "There are none"
    reach = f"No passing example reaches {counted(len(report.unreached), 'rule')}"
    rows = [
        [
            each.example,
            _STATUSES.get(each.status, each.status),
            "" if each.status == "accepted" else "\n".join(each.findings),
        ]
        for each in report.examples
    ]
    hint = "If the revision means to overturn an example, list its name under 'overturns'."
    sections = [
        Section(
            "Examples",
            hint if tally["overturned"] else "",
            Grid(["Example", "Result", "What differs"], rows),
            whole=True,
        )
    ]
    if report.unreached:
        sections.append(
            Section(
                "Not reached",
                "",
                Grid.of(report.unreached, rule="Rule", source="Where"),
                whole=True,
            )
        )
    return Page(
        f"Examples of {report.rulebook}",
        counted(len(report.examples), "example"),
        f"{verdicts}. {reach if report.unreached else 'They reach every rule and table row'}.",
        sections,
        view.words(),
    )
