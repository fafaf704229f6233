"""A diff as a page, for a reader with one minute: who gains, who loses, and why."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from settle.core.errors import Code, refusal, suggest
from settle.core.messages import say
from settle.core.money import total
from settle.diffs.records import Diff, ParticipantChange
from settle.outputs.tabular import rows_to_csv
from settle.reports.diff_measures import Measure, Measures
from settle.reports.diff_sentences import Sentences, delivery_days
from settle.reports.diff_sign_off import every_warning, examples_section, files_section
from settle.reports.diff_tables import DiffTables
from settle.reports.marks import caveats, marks
from settle.reports.page import Page, Section, View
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
    marked = {"comparison": True, "as_if_in_force": diff.as_if_in_force, "sample": diff.used_sample}
    caveat = " ".join(dict.fromkeys([*filter(marked.get, marked), *found]))
    sentences = Sentences(diff, _words(diff, replace(view, language="en")))
    said = {cause.rule: " ".join(sentences.of([cause])) for cause in diff.causes}
    rows = (
        [
            each.participant,
            *(getattr(each, name) for name in _FIGURES),
            " ".join(share.rule for share in each.causes),
            *(getattr(each, name) for name in _VALUES),
            " ".join(said[share.rule] for share in each.effects),
            caveat,
        ]
        for each in ([only] if only else diff.participants)
    )
    return rows_to_csv(["participant", *_FIGURES, "causes", *_VALUES, "changes", "caveat"], rows)


def page(diff: Diff, view: View) -> Page:
    words, only = _words(diff, view), _only(diff, view)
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
    chief = (changed and weighty) or causes
    if not (changed or only):
        # With no figure to explain, the reader is told all that the revision changes.
        chief = [*causes, *(cause for cause in diff.causes if cause not in causes)]
    reasons = sentences.of(chief, briefly=True)
    if len(reasons) > _REASONS_FIRST + 1:
        reasons[_REASONS_FIRST:] = [words("more_causes", count=len(reasons) - _REASONS_FIRST)]
    who = measures.name(only.participant) if only else ""
    idle = [] if only else [cause for cause in diff.causes if cause.idle_because]
    # What starts later is news whatever else changes.
    urgent = [cause for cause in idle if cause.idle_because == "later" or not causes]
    lead = [*_lead(diff, words, changed, who), *sentences.idle(urgent)]
    if any(cause.idle_because == "later" for cause in urgent) and _can_be_brought_forward(diff):
        lead.append(words("try_in_force"))
    if diff.as_if_in_force and view.format == "summary":
        lead.insert(0, words("mark_in_force", b=diff.b))
    trades = words("trades", count=diff.runs[1].trades if diff.of_folders else diff.trades)
    opening = Page(
        words("title_one" if only else "title", who=who, a=diff.a, b=diff.b),
        words("subtitle", trades=trades, span=delivery_days(diff, words)) if diff.first_day else "",
        "\n".join(lead),
        [],
        words,
        why=words("why" if changed else "what") if reasons else "",
        points=reasons,
    )
    if view.format == "summary":
        return opening
    is_paper = view.format == "pdf"
    steps = [cause for cause in diff.causes if cause in causes]
    is_all_said = not changed and set(sentences.of(causes)) <= set(reasons)
    unsaid = [
        text for text in sentences.of(c for c in idle if c not in causes) if text not in reasons
    ]
    unreached = [*sentences.idle(c for c in idle if c not in urgent), *unsaid]
    return replace(
        opening,
        sections=[
            *([examples_section(diff, words), every_warning(diff, words)] if is_paper else []),
            *([] if changed else [tables.calendar()]),
            *(section for measure in changed for section in tables.of_measure(measure.name)),
            tables.causes(() if is_all_said else steps, sentences),
            Section(words("unreached"), points=unreached),
            tables.inputs(),
            *([tables.calendar()] if changed else []),
            *(
                []
                if view.format in ("table", "pdf")
                else [warnings_section(words, diff.warnings_by_side)]
            ),
            tables.deadlines(detail=bool(changed)),
            tables.payments(),
            tables.cash(is_news=any(measure.name == "timing" for measure in changed)),
            *tables.documents(),
            tables.nets(),
            tables.rules("rules", (each for each in diff.rules if each.effect != "none")),
            tables.rules("idle_rules", (each for each in diff.rules if each.effect == "none")),
            files_section(diff, words),
        ],
        marks=list(_marks(diff, words)),
        cards=[measure.card for measure in ordered] if diff.differs else [],
        footnotes=list(_footnotes(diff, words, measures)),
        signatories=words.headings("author approver"),
    )


def _words(diff: Diff, view: View) -> Wording:
    old, new = (run.particulars.labels for run in diff.runs)
    return view.words("diff", labels={**old, **new})


def _can_be_brought_forward(diff: Diff) -> bool:
    """A day that a formula or a calendar names stays what it is."""
    later = {rule for c in diff.causes if c.idle_because == "later" for rule in c.rules}
    return not (diff.of_folders or diff.as_if_in_force) and any(
        change.since or any(each.key.startswith("dated.") for each in change.settings)
        for change in diff.rules
        if change.rule in later
    )


def _only(diff: Diff, view: View) -> ParticipantChange | None:
    known = {each.participant: each for each in diff.participants}
    if view.participant is not None and view.participant not in known:
        message = say("{participant} has no position.", participant=view.participant)
        raise refusal(Code.UNKNOWN_NAME, message, suggest(view.participant, known))
    return None if view.participant is None else known[view.participant]


def _lead(diff: Diff, words: Wording, changed: Sequence[Measure], who: str) -> Iterator[str]:
    if not diff.differs:
        yield words("same_runs" if diff.of_folders else "same")
    elif changed:
        yield from (sentence for measure in changed for sentence in measure.sentences)
        if [measure.name for measure in changed] == ["timing"]:
            yield words("billed_same")
    else:
        yield words("no_effect_one" if who else "no_effect", who=who)
    if diff.calendar:
        yield words("also_missed" if changed else "missed", count=len(diff.calendar))
    elif diff.deadlines and not diff.payments:
        do_move = any(each.when_a and each.when_b for each in diff.deadlines)
        yield words("only_deadlines" if do_move else "other_deadlines")
    elif not changed and any(each.rule.startswith("calendars.") for each in diff.rules):
        yield from [words("calendar_idle")] * (not diff.deadlines)
    for side, count in {"a": diff.only_a, "b": diff.only_b}.items():
        if count:
            yield words(f"only.{side}", count=count)
    if diff.out_of_scope_a - diff.only_b != diff.out_of_scope_b - diff.only_a:
        yield words("scope", a=diff.out_of_scope_a, b=diff.out_of_scope_b)


def _marks(diff: Diff, words: Wording) -> Iterator[tuple[str, str]]:
    trades = words("trades", count=diff.runs[1].trades if diff.of_folders else diff.trades)
    yield words("marks.comparison"), words("mark_comparison", trades=trades)
    if diff.as_if_in_force:
        yield words("in_force"), words("mark_in_force", b=diff.b)
    if diff.used_sample:
        yield from marks(words, ["sample"], {})
    for side, run in zip("ab", diff.runs if diff.of_folders else (), strict=False):
        names = [name for name in caveats(run) if name not in ("sample", "draft")]
        for mark, text in marks(words, names, run.particulars.settings):
            yield mark, f"{words.term('side_marks', side)}. {text}"


def _footnotes(diff: Diff, words: Wording, measures: Measures) -> Iterator[str]:
    if len({each.participant for each in measures.cash}) > 1:
        yield words("groups_note")
    if cents := [each.rounding for each in measures.members if each.rounding]:
        most, net = (words.money(x, diff.currency) for x in (max(map(abs, cents)), total(cents)))
        yield words("rounding_note", count=len(cents), most=most, sum=net)
