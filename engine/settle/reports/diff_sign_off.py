"""What whoever signs a diff must see: its examples, its warnings and the files behind it."""

from collections import Counter

from settle.diffs.records import Diff
from settle.reports.page import Grid, Section
from settle.reports.wording import Wording


def examples_section(diff: Diff, words: Wording) -> Section:
    """It runs B's examples, which takes seconds."""
    from settle.examples.report import try_examples

    results = try_examples(diff.revision).examples if diff.revision else ()
    tally = Counter(each.status for each in results)
    counts = words.listed(words(f"verdicts.{status}", count=n) for status, n in tally.items())
    said = words.shown
    points = [words("examples_tally", b=diff.b, counts=counts) if results else words("no_examples")]
    for each in results:
        if each.status != "passed":
            # An example may differ in many rows, which `settle test` lists.
            first = "".join(f" ({said(finding)})" for finding in each.findings[:1])
            points.append(words(f"example.{each.status}", name=each.example) + first)
    return Section(words("examples"), points=points, front=True)


def every_warning(diff: Diff, words: Wording) -> Section:
    said = words.shown
    points, advised = [], set()
    # A short warning is not to be buried under long lists of names.
    for each in sorted(diff.warnings_by_side, key=lambda each: (len(each.message), each.message)):
        parts = [said(each.message)]
        if each.at and each.at.name:
            parts.insert(0, f"{each.at.citation}:")
        if each.remedy not in advised:
            parts.append(said(each.remedy))
        advised.add(each.remedy)
        points.append(" ".join(parts))
    return Section(words("warnings"), points=points or [words("no_warnings")], front=True)


def files_section(diff: Diff, words: Wording) -> Section:
    titles = [
        words(f"titled.{side}", name=name, title=run.title)
        for side, name, run in zip("ab", (diff.a, diff.b), diff.runs, strict=True)
        if run.title
    ]
    rows = [
        (
            words(
                f"read_by.{each.sides}", name=each.name, role=words.term("input_names", each.role)
            ),
            each.sha256,
        )
        for each in sorted(diff.files, key=lambda each: (each.role == "rulebook", len(each.sides)))
    ]
    grid = Grid(words.headings("file digest"), rows)
    return Section(words("files"), " ".join(titles), grid, detail=True, whole=True)
