"""A diff as a page, for a reader with one minute: who gains, who loses, and why."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from settle.core.errors import Code, refusal, suggest
from settle.core.money import total
from settle.diffs.records import Diff, ParticipantChange
from settle.outputs.tabular import rows_to_csv
from settle.reports.diff_measures import Measure, Measures
from settle.reports.diff_sentences import Sentences
from settle.reports.diff_tables import DiffTables
from settle.reports.marks import caveats, marks
from settle.reports.page import Page, View
from settle.reports.warnings import warnings_section
from settle.reports.wording import Wording

_REASONS_FIRST = 4
_FIGURES = ("net_a", "net_b", "delta", "taxable_a", "taxable_b", "vat_a", "vat_b")
_VALUES = ("timing_value", "guarantee_value")


def data(diff: Diff, view: View) -> object:
    return _only(diff, view) or diff


def csv(diff: Diff, view: View) -> str:
    only = _only(diff, view)
    found = (name for run in diff.runs for name in caveats(run) if name != "draft")
    caveat = " ".join(dict.fromkeys(["comparison", *["sample"] * diff.used_sample, *found]))
    rows = (
        [
            each.participant,
            *(getattr(each, name) for name in _FIGURES),
            " ".join(share.rule for share in each.causes),
            *(getattr(each, name) for name in _VALUES),
            caveat,
        ]
        for each in ([only] if only else diff.participants)
    )
    return rows_to_csv(["participant", *_FIGURES, "causes", *_VALUES, "caveat"], rows)


def page(diff: Diff, view: View) -> Page:
    old, new = diff.runs
    words = view.words("diff", labels={**old.particulars.labels, **new.particulars.labels})
    only = _only(diff, view)
    measures, sentences = Measures(diff, words, only), Sentences(diff, words)
    tables, ordered = DiffTables(diff, words, measures, only), measures.in_order()
    changed = [measure for measure in ordered if measure.sentences]
    own = {share.rule for share in only.effects} if only else None
    causes = sorted(
        (c for c in diff.causes if (c.effect != "none" if own is None else c.rule in own)),
        key=lambda cause: -measures.weight_of(cause),
    )
    # Where money is at stake, a change that only rearranges documents is no reason for it.
    weighty = [c for c in causes if measures.weight_of(c) or c.effect == "calendar"]
    reasons = sentences.of((changed and weighty) or causes or (() if only else diff.causes))
    if is_cut := len(reasons) > _REASONS_FIRST + 1:
        more = [words("more_causes", count=len(reasons) - _REASONS_FIRST)] if causes else []
        reasons[_REASONS_FIRST:] = more
    who = measures.name(only.participant) if only else ""
    sides = words("sides", a=old.title or diff.a, b=new.title or diff.b)
    opening = Page(
        words("title_one" if only else "title", who=who, a=diff.a, b=diff.b),
        sides if old.title != new.title else old.title,
        "\n".join(_lead(diff, words, changed, who, bool(measures.moving))),
        [],
        words,
        why=words("why" if changed else "what") if reasons else "",
        points=reasons,
    )
    if view.format == "summary":
        return opening
    return replace(
        opening,
        sections=[
            *([] if changed else [tables.calendar()]),
            *(section for measure in changed for section in tables.of_measure(measure.name)),
            tables.causes(causes if changed or is_cut else (), sentences),
            tables.inputs(),
            *([tables.calendar()] if changed else []),
            *([] if view.format == "table" else [warnings_section(words, diff.warnings)]),
            tables.deadlines(detail=bool(changed)),
            tables.payments(),
            *tables.documents(),
            tables.nets(),
            tables.rules("rules", (each for each in diff.rules if each.effect != "none")),
            tables.rules("idle_rules", (each for each in diff.rules if each.effect == "none")),
        ],
        marks=list(_marks(diff, words)),
        cards=[measure.card for measure in ordered] if diff.differs else [],
        footnotes=list(_footnotes(diff, words, measures)),
    )


def _only(diff: Diff, view: View) -> ParticipantChange | None:
    known = {each.participant: each for each in diff.participants}
    if view.participant is not None and view.participant not in known:
        message = f"{view.participant} has no position."
        raise refusal(Code.UNKNOWN_NAME, message, suggest(view.participant, known))
    return None if view.participant is None else known[view.participant]


def _lead(
    diff: Diff, words: Wording, changed: Sequence[Measure], who: str, is_moving: bool
) -> Iterator[str]:
    if not diff.differs:
        yield words("same_runs" if diff.of_folders else "same")
    elif changed:
        yield from (sentence for measure in changed for sentence in measure.sentences)
        if [measure.name for measure in changed] == ["timing"]:
            yield words("billed_same")
    elif is_moving:
        yield words("moves_cancel")
    else:
        yield words("no_effect_one" if who else "no_effect", who=who)
    if diff.calendar:
        yield words("also_missed" if changed else "missed", count=len(diff.calendar))
    elif diff.deadlines and not diff.payments:
        yield words("only_deadlines")
    elif not changed and any(each.rule.startswith("calendars.") for each in diff.rules):
        yield from [words("calendar_idle")] * (not diff.deadlines)
    if diff.out_of_scope_a != diff.out_of_scope_b:
        yield words("scope", a=diff.out_of_scope_a, b=diff.out_of_scope_b)


def _marks(diff: Diff, words: Wording) -> Iterator[tuple[str, str]]:
    trades = words("trades", count=diff.runs[1].trades)
    yield words("marks.comparison"), words("mark_comparison", trades=trades)
    if diff.used_sample:
        yield from marks(words, ["sample"], {})
    for side, run in zip("ab", diff.runs if diff.of_folders else (), strict=False):
        names = [name for name in caveats(run) if name not in ("sample", "draft")]
        for mark, text in marks(words, names, run.particulars.settings):
            yield mark, f"{words.term('side_marks', side)}. {text}"


def _footnotes(diff: Diff, words: Wording, measures: Measures) -> Iterator[str]:
    if cents := [each.rounding for each in measures.members if each.rounding]:
        most, net = (words.money(x, diff.currency) for x in (max(map(abs, cents)), total(cents)))
        yield words("rounding_note", count=len(cents), most=most, sum=net)
