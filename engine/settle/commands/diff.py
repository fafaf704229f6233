"""`diff`: settle the same trades under two rulebooks, and say what differs and why."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from settle.core.errors import Code, refusal
from settle.core.files import PathLike, Paths, each_path
from settle.core.money import exact, total
from settle.core.workspace import Progress, Workspace, workspace
from settle.diffs import effects
from settle.diffs.attribution import Stage, stages
from settle.diffs.changes import changed_rules
from settle.diffs.records import Cause, Diff, ParticipantChange, Share
from settle.inputs.reading import Reading
from settle.rulebook.book import Book
from settle.rulebook.load import load
from settle.settlement.bundle import Files, Inputs, open_files, read_inputs
from settle.settlement.pipeline import Outcome, settle_inputs
from settle.settlement.summary import summarise

Figures = dict[str, tuple[Decimal, Decimal]]


@exact
def diff(
    a: PathLike,
    b: PathLike,
    *,
    trades: Paths = (),
    participants: PathLike | None = None,
    events: Paths = (),
    as_of: date | None = None,
    reading: Reading | None = None,
    progress: Progress | None = None,
) -> Diff:
    """Compare the outcomes of two rulebooks over `trades`, or over A's sample."""
    books = load(a), load(b)
    if books[0].rules.currency != books[1].rules.currency:
        message, at = (
            "The two rulebooks have different currencies.",
            books[1].rules.place("currency"),
        )
        raise refusal(Code.USAGE, message, "Compare rulebooks of one currency.", at)
    with workspace(progress) as space:
        files = open_files(books[0], space, each_path(trades), participants, each_path(events))
        settler = _Settler(space, files, as_of, reading or Reading())
        start, end = map(settler.settle, books)
        changes = changed_rules(*books)
        path = list(stages(start, end, changes, settler.settle))
        if not path and effects.figures(start) != effects.figures(end):
            path = [Stage([("order of the rules",)], end)]
        outcomes = [start, *(stage.outcome for stage in path)]
        sums = [effects.figures(outcome) for outcome in outcomes]
        names = [".".join(stage.paths[0]) for stage in path]
        everyone = sorted({participant for each in sums for participant in each})
        overall = _change("", everyone, names, sums)
        moved = [
            list(effects.payment_moves(x, y, effects.links(x, y))) for x, y in pairwise(outcomes)
        ]
        linked = effects.links(start, end)
        payments = tuple(effects.payment_moves(start, end, linked))
        deadlines = tuple(effects.deadline_moves(start, end, linked))
        runs = summarise(start), summarise(end)
    counts, documents = effects.document_changes(*runs)
    shares = {share.rule: share.delta for share in overall.causes}
    # Two files may have kept the same id.
    labels = (
        [run.rulebook for run in runs] if runs[0].rulebook != runs[1].rulebook else [str(a), str(b)]
    )
    return Diff(
        a=labels[0],
        b=labels[1],
        differs=bool(path or payments or deadlines or documents),
        currency=runs[0].currency,
        trades=runs[0].trades,
        out_of_scope_a=sum(each.trades for each in runs[0].out_of_scope),
        out_of_scope_b=sum(each.trades for each in runs[1].out_of_scope),
        used_sample=files.is_sample,
        rules=tuple(changes[rule] for stage in path for rule in stage.paths if rule in changes),
        total=overall,
        causes=tuple(
            Cause(
                rule=name,
                rules=tuple(".".join(rule) for rule in stage.paths),
                delta=shares.get(name, Decimal(0)),
                payments_moved=len(moves),
            )
            for name, stage, moves in zip(names, path, moved, strict=True)
        ),
        participants=tuple(_change(name, [name], names, sums) for name in everyone),
        deadlines=deadlines,
        payments=payments,
        document_counts=tuple(counts),
        documents=tuple(documents),
        guarantees=tuple(effects.guarantee_changes(*runs)),
        runs=runs,
        warnings=tuple(dict.fromkeys([*runs[0].warnings, *runs[1].warnings])),
    )


def _change(
    label: str, members: list[str], causes: list[str], sums: Sequence[Figures]
) -> ParticipantChange:
    taxable = [total(each[name][0] for name in members) for each in sums]
    vat = [total(each[name][1] for name in members) for each in sums]
    nets = [x + y for x, y in zip(taxable, vat, strict=True)]
    return ParticipantChange(
        participant=label,
        net_a=nets[0],
        net_b=nets[-1],
        delta=nets[-1] - nets[0],
        taxable_a=taxable[0],
        taxable_b=taxable[-1],
        vat_a=vat[0],
        vat_b=vat[-1],
        causes=tuple(
            Share(rule=rule, delta=after - before)
            for rule, (before, after) in zip(causes, pairwise(nets), strict=True)
            if after != before
        ),
    )


class _Settler:
    """Settles one set of files under many rulebooks, reading them again only if it must."""

    def __init__(
        self, space: Workspace, files: Files, as_of: date | None, reading: Reading
    ) -> None:
        self._space = space
        self._files = files
        self._as_of = as_of
        self._reading = reading
        self._read: list[tuple[object, Inputs]] = []

    def settle(self, book: Book) -> Outcome:
        rules = book.rules
        declared = [rules.inputs.get(name) for name in ("trades", "participants", "events")]
        manner = (declared, rules.layouts, rules.spellings, rules.timezone)
        inputs = next((inputs for known, inputs in self._read if known == manner), None)
        if inputs is None:
            inputs = read_inputs(book, self._space, self._files, self._as_of, self._reading)
            self._read.append((manner, inputs))
        return settle_inputs(book, self._space, inputs)
