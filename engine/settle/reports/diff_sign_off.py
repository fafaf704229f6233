"""What whoever signs a diff must see: its examples, its warnings and the files behind it."""

from collections import Counter

from settle.diffs.records import Diff
from settle.reports.page import Grid, Section
from settle.reports.wording import Wording
from settle.reports.wording.phrases import Phrases

# An example may differ in many rows, which `settle test` lists.
_FINDINGS = 2


def examples_section(diff: Diff, words: Wording) -> Section:
    """It runs B's examples, which takes seconds."""
    from settle.examples.report import try_examples

    results = try_examples(diff.revision).examples if diff.revision else ()
    tally = Counter(each.status for each in results)
    counts = words.listed(words(f"verdicts.{status}", count=n) for status, n in tally.items())
    said = Phrases(words)
    points = [words("examples_tally", b=diff.b, counts=counts) if results else words("no_examples")]
    points += [
        " ".join(
            [
                words(f"example.{each.status}", name=each.example),
                *map(said, each.findings[:_FINDINGS]),
            ]
        )
        for each in results
        if each.status != "passed"
    ]
    return Section(words("examples"), points=points, front=True)


def every_warning(diff: Diff, words: Wording) -> Section:
    said = Phrases(words)
    ordered = sorted(diff.warnings, key=lambda each: (each.code, each.remedy, each.message))
    points, advised = [], set()
    for each in ordered:
        place = f"{each.at.citation}: " if each.at and each.at.name else ""
        remedy = "" if each.remedy in advised else said(each.remedy)
        advised.add(each.remedy)
        points.append(f"{place}{said(each.message)} {remedy}".strip())
    return Section(words("warnings"), points=points or [words("no_warnings")], front=True)


def files_section(diff: Diff, words: Wording) -> Section:
    titles = [
        words(f"titled.{side}", name=name, title=run.title)
        for side, name, run in zip("ab", (diff.a, diff.b), diff.runs, strict=True)
        if run.title
    ]
    rows = [
        (
            words.term("input_names", each.role),
            each.name,
            words.term("read_by", each.sides),
            each.sha256,
        )
        for each in sorted(diff.files, key=lambda each: (each.role == "rulebook", len(each.sides)))
    ]
    grid = Grid(words.headings("input file side digest"), rows)
    return Section(words("files"), " ".join(titles), grid, detail=True, whole=True)
