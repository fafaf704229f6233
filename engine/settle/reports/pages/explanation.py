"""Explanations as a page that says each thing once."""

from collections.abc import Sequence

from settle.core.messages import Message
from settle.core.steps import Step
from settle.explanations.explainer import Explanation
from settle.outputs.tabular import rows_to_csv
from settle.reports.marks import marks
from settle.reports.page import Grid, Page, Section, View
from settle.reports.wording import Wording, capitalised


def csv(found: Sequence[Explanation], view: View) -> str:
    rows = (
        [each.subject, s.text, s.rule, s.source, s.ref, s.assumed, " ".join(each.caveats)]
        for each in found
        for s in each.steps
    )
    return rows_to_csv(["subject", "text", "rule", "source", "ref", "assumed", "caveat"], rows)


def page(found: Sequence[Explanation], view: View) -> Page:
    words = view.words("explanation", labels=found[0].labels if found else None)
    subjects = {each.subject for each in found}
    said: set[str] = set()
    sections, is_shortened = [], False
    for each in found:
        # A step that is explained in full under a heading of its own is not listed as well.
        own = [step for step in each.steps if step.text not in subjects]
        steps = list({step.text: step for step in own if step.text not in said}.values())
        is_shortened |= len(steps) < len(own)
        said.update(step.text for step in steps)
        rows = [(_sentence(words, step.text), _source(words, step)) for step in steps]
        grid = Grid(["", ""], rows or [(words("as_above"), "")])
        sections.append(Section(_sentence(words, each.subject), grid=grid, whole=True))
    return Page(
        words("title"),
        words("said_once") if is_shortened else "",
        "",
        sections,
        words,
        marks(words, list(found[0].caveats), found[0].settings) if found else [],
    )


def _sentence(words: Wording, text: str) -> str:
    return capitalised(words.message(text)) if isinstance(text, Message) else text


def _source(words: Wording, step: Step) -> str:
    return " · ".join(
        filter(None, [step.source, words.shown(step.ref), step.assumed and words("assumed")])
    )
