"""The two ends of a comparison."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from settle.core.errors import Code, Problem, refusal
from settle.core.messages import say, say_counted
from settle.diffs.records import Diff, FileRead
from settle.diffs.settler import Settled
from settle.diffs.sides import Side
from settle.results import Run
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True)
class Ends:
    """The two things compared. `files` are the role, name and digest of what each has read."""

    labels: tuple[str, str]
    rulebooks: tuple[Rulebook, Rulebook]
    sides: tuple[Side, Side]
    runs: tuple[Run, Run]
    files: tuple[Iterable[tuple[str, str, str]], Iterable[tuple[str, str, str]]]
    # The days of delivery, in order.
    days: Sequence[date]

    @property
    def decimals(self) -> int:
        return max(rulebook.decimals for rulebook in self.rulebooks)

    def files_read(self) -> tuple[FileRead, ...]:
        sides: dict[tuple[str, str, str], str] = defaultdict(str)
        for side, rulebook, files in zip("ab", self.rulebooks, self.files, strict=True):
            sources = [("rulebook", each.name, each.digest) for each in rulebook.sources]
            for file in dict.fromkeys([*files, *sources]):
                sides[file] += side
        return tuple(
            FileRead(role=role, name=name, sha256=digest, sides=own)
            for (role, name, digest), own in sides.items()
        )

    def groups(self) -> dict[str, str]:
        """Who is a buyer and who a seller, under A or else under B."""
        old, new = map(Side.traded, self.sides, self.rulebooks)
        nets = [*new.items(), *old.items()]
        return {name: "seller" if net > 0 else "buyer" for name, net in nets if net}


def ends_of(a: Settled, b: Settled, paths: tuple[str, str]) -> Ends:
    ids = a.rulebook.rules.id, b.rulebook.rules.id
    inputs = [each.outcome.context.inputs for each in (a, b)]
    if a.run.used_sample and a.rulebook.rules.book != b.rulebook.rules.book and not inputs[1].days:
        message = say(
            "{b} is for another market, and settles none of the sample of {a}.", a=ids[0], b=ids[1]
        )
        raise refusal(
            Code.USAGE, message, say("Give the trades to compare them on, with --trades.")
        )
    x, y = ([(role, f.name, f.digest) for role, f in each.files.by_role] for each in inputs)
    return Ends(
        # Two files may have kept the same id.
        labels=ids if ids[0] != ids[1] else paths,
        rulebooks=(a.rulebook, b.rulebook),
        sides=(a.side, b.side),
        runs=(a.run, b.run),
        files=(x, y),
        days=sorted({*inputs[0].days, *inputs[1].days}),
    )


def with_trades_left_out(diff: Diff, a: Settled, b: Settled) -> Diff:
    """Count the trades that only one side can settle, and warn of them."""
    remedy = say("They count only on the other side, so their whole value shows as a change.")
    warnings = [
        Problem(
            Code.UNCLAIMED_TRADE,
            say_counted(
                "{rulebook} cannot settle {count} trade, as {reason}.",
                "{rulebook} cannot settle {count} trades, as {reason}.",
                count=each.trades,
                rulebook=label,
                reason=each.reason,
            ),
            remedy,
            warning=True,
        )
        for label, end in ((diff.a, a), (diff.b, b))
        for each in end.left_out
    ]
    return replace(
        diff,
        differs=diff.differs or bool(warnings),
        trades=a.trades,
        out_of_scope_a=diff.out_of_scope_a + a.trades - a.run.trades,
        out_of_scope_b=diff.out_of_scope_b + b.trades - b.run.trades,
        only_a=sum(each.trades for each in b.left_out),
        only_b=sum(each.trades for each in a.left_out),
        warnings=(*warnings, *diff.warnings),
    )


def refuse_two_currencies(a: Rulebook, b: Rulebook) -> None:
    if a.rules.currency != b.rules.currency:
        message = say("The two rulebooks have different currencies.")
        remedy = say("Compare rulebooks of one currency.")
        raise refusal(Code.USAGE, message, remedy, b.rules.place("currency"))
