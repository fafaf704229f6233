"""The chain from inputs to a figure, read from what a finished run stored."""

import glob
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from settle.billing.lines.uses import ROW, VALUE
from settle.billing.words import values_in_words
from settle.clearing.journal import PRESUMED
from settle.core.errors import Code, Location, SettleError, refusal, suggest
from settle.core.messages import Amount, PeriodName, Quantity, RuleName, joined, say
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.explanations.numbers import with_marks
from settle.explanations.ordering import working_first
from settle.expressions.evaluate import evaluate
from settle.expressions.prose import in_words
from settle.expressions.syntax import parse
from settle.outputs.folder import LINES, REASONS, UNLISTED
from settle.outputs.stored import StoredRun
from settle.rulebook.vocabulary import LINE_COLUMNS

_DEFINING = ("formulas", "tables", "totals")
_NOT_INPUTS = (*LINE_COLUMNS, "file_row_number")
# The codes that a run stores for the kind of a document, who owes it, and a payment's status.
_TERMS = {
    "notification": say("notification"),
    "invoice": say("invoice"),
    "credit_memo": say("credit memo"),
    "debit_memo": say("debit memo"),
    "operator": say("owed by the operator"),
    "participant": say("owed by the participant"),
    "due": say("due"),
    "paid": say("paid"),
    "late": say("late"),
    "withheld": say("withheld"),
    PRESUMED: say("presumed"),
}


@dataclass(frozen=True, slots=True)
class Explanation:
    """A figure, and the steps that lead to it.

    `caveats` say why the run is not official. `settings` are the values that it was given, each
    with the rulebook's own. `labels` are what the rulebook calls its rules.
    """

    subject: str
    steps: tuple[Step, ...]
    caveats: tuple[str, ...] = ()
    settings: dict[str, tuple[str, str]] = field(default_factory=dict, hash=False)
    labels: Mapping[str, Mapping[str, str]] = field(
        default_factory=dict, repr=False, compare=False, metadata={"json": False}
    )


class Explainer:
    """Explains the trades, documents, positions and deadlines of one run folder."""

    def __init__(self, run: StoredRun) -> None:
        self._run = run
        self._reasons = run.reasons

    def trade(self, key: str) -> Iterator[Explanation]:
        lines, others = (self._rows(name, key) for name in (LINES, UNLISTED))
        if not (lines or others):
            raise _unknown(say("This run has no trade called {name}.", name=key), key, ())
        reasons = {tuple(entry[:3]): entry[3:] for entry in self._reasons["lines"]}
        sections = self._reasons.get("sections")
        for row in others:
            steps = self._why_unlisted(row.pop("rule"), row)
            subject = say("Trade {key} has no line of its own", key=key)
            yield Explanation(subject, (_inputs(row), *steps))
        for line in lines:
            row = _as_traded(line)
            charge, rule, period, amount = (
                row[name] for name in ("charge", "rule", "period", "amount")
            )
            # A line names its own formula where that of its era is not the latest.
            numbers, *own = reasons[row["statement"], rule, row["vat_code"]]
            formula = parse(own[0] if own else self._reasons["formulas"][rule], Location(REASONS))
            value = evaluate(formula, row.__getitem__) if row.keys() >= set(formula.names) else None
            value = line.get(f"{VALUE}amount") or value
            if isinstance(value, Decimal):
                rounded = say(
                    "{formula} = {exact}, which is rounded to {amount}",
                    formula=in_words(formula),
                    exact=Quantity(value),
                    amount=Amount(amount),
                )
            else:
                rounded = say(
                    "{formula} is rounded to {amount}",
                    formula=in_words(formula),
                    amount=Amount(amount),
                )
            heading = (charge, row[self._reasons["trade_participant"]], period)
            ends = self._reasons["parts"][row["statement"]]
            part = [bisect_right(ends, row["file_row_number"]) + 1, len(ends)]
            carriers = [
                Step(say("It counts towards {document}", document=self._title(identity)))
                for identity, each in self._run.documents.items()
                if (each["charge"], each["participant"], each["period"]) == heading
                and each["part"] in (part, [1, 1])
                and not (sections and each.get("section", "") != sections[row["statement"]])
            ]
            steps = (
                _inputs(row),
                *_for_one_trade(self._steps(numbers), line),
                *_dated_values(self._steps(numbers), line),
                Step(rounded),
            )
            subject = say(
                "Trade {key} is a line of {amount} under {document}, {period}",
                key=key,
                amount=Amount(amount),
                document=RuleName(f"documents.{charge}"),
                period=PeriodName(period),
            )
            yield Explanation(subject, working_first([*steps, *carriers]))

    def _why_unlisted(self, rule: str, trade: dict[str, Any]) -> tuple[Step, ...]:
        """In the words of the trade's own era."""
        for name, last, numbers in self._reasons.get("unlisted_by_era", ()):
            if name == rule and str(trade[self._reasons["trade_date"]]) <= last:
                return self._steps(numbers)
        return self._steps(self._reasons["unlisted"][rule])

    def document(self, name: str) -> Iterator[Explanation]:
        known = {
            each["number"]: identity
            for identity, each in self._run.documents.items()
            if each["number"]
        }
        known |= {identity: identity for identity in self._run.documents}
        file = Path(name).name
        identity = (
            known.get(name) or known.get(file.removesuffix(".xml")) or self._run.document_in(file)
        )
        if identity is None:
            raise _unknown(say("This run has no document called {name}.", name=name), name, known)
        yield self._document(identity)

    def participant(self, name: str, period: str | None) -> Iterator[Explanation]:
        positions = self._reasons["positions"]
        known = {position["participant"] for position in positions.values()}
        alike = [each for each in known if each.casefold() == name.strip().casefold()]
        if name not in known and len(alike) != 1:
            message = say("This run has no participant with a position called {name}.", name=name)
            raise _unknown(message, name, known)
        name = name if name in known else alike[0]
        for reference, position in positions.items():
            if position["participant"] != name or period not in (
                None,
                position["period"],
                *position["periods"],
            ):
                continue
            sums = [Step(self._title(identity)) for identity in position["documents"]]
            subject = say(
                "{who}, {period}: net {amount}",
                who=name,
                period=PeriodName(position["period"]),
                amount=Amount(position["net"]),
            )
            yield Explanation(subject, working_first([*sums, *self._steps(position["steps"])]))
            late = [
                identity
                for identity, each in self._run.documents.items()
                if each["late_charge_on"] == reference
            ]
            yield from map(self._document, [*position["documents"], *late])
            for payment in self._reasons["payments"]:
                if payment["position"] == reference:
                    yield self._payment(payment)

    def deadline(self, name: str, period: str | None) -> Iterator[Explanation]:
        known = {each["name"] for each in self._reasons["deadlines"]}
        if name not in known:
            # One that is counted from an event is explained with the payments that it dates.
            dated = [
                self._payment(payment)
                for payment in self._reasons["payments"]
                if any(step.rule == f"deadlines.{name}" for step in self._steps(payment["steps"]))
            ]
            if not dated:
                raise _unknown(
                    say("This run has no deadline called {name}.", name=name), name, known
                )
            yield from dated
        for each in self._reasons["deadlines"]:
            if each["name"] == name and period in (None, each["period"]):
                subject = say(
                    "{deadline} of {period} is on {day}",
                    deadline=RuleName(f"deadlines.{name}"),
                    period=PeriodName(each["period"]),
                    day=date.fromisoformat(each["date"]),
                )
                yield Explanation(subject, self._steps(each["steps"]))

    def _payment(self, payment: dict[str, Any]) -> Explanation:
        subject = say(
            "Payment of {amount} on {day} ({status}): {reason}",
            amount=Amount(payment["amount"]),
            day=date.fromisoformat(payment["date"]),
            status=_TERMS.get(payment["status"], payment["status"]),
            reason=self._run.said(payment["reason"]),
        )
        return Explanation(subject, working_first(self._steps(payment["steps"])))

    def _document(self, identity: str) -> Explanation:
        each = self._run.documents[identity]
        amounts = {name: Amount(each[name]) for name in ("taxable", "vat", "total")}
        total = Step(say("{taxable} taxable + {vat} VAT = {total}", **amounts))
        steps = working_first([*self._steps(each["steps"]), total])
        return Explanation(self._title(identity), steps)

    def _title(self, identity: str) -> str:
        each = self._run.documents[identity]
        return say(
            "{document} {kind} for {period}: {amount} {owed}",
            document=RuleName(f"documents.{each['charge']}"),
            kind=joined(" ", filter(None, [_TERMS[each["kind"]], each["number"]])),
            period=PeriodName(each["period"]),
            amount=Amount(each["total"]),
            owed=_TERMS[each["owed_by"]],
        )

    def _steps(self, numbers: Iterable[int]) -> tuple[Step, ...]:
        stored = (self._reasons["steps"][number] for number in numbers)
        said = self._run.said
        return tuple(
            Step(with_marks(said(text), rule), rule, source, said(ref), said(assumed))
            for text, rule, source, ref, assumed in stored
        )

    def _rows(self, name: str, key: str) -> list[dict[str, Any]]:
        """The rows of a Parquet file for one trade, each with its `file_row_number`."""
        import duckdb

        if not self._run.has(name):
            return []
        pattern = glob.escape(str(self._run.intact(name).resolve()))
        with duckdb.connect() as connection:
            found = connection.execute(
                "SELECT *, file_row_number "
                f"FROM read_parquet({literal(pattern)}, hive_partitioning = false) "
                f"WHERE {identifier(self._reasons['trade_key'])} = {literal(key)}"
            )
            names = [column[0] for column in found.description]
            return [dict(zip(names, row, strict=True)) for row in found.fetchall()]


def _as_traded(line: dict[str, Any]) -> dict[str, Any]:
    """Where a line shows something else than its trade, the trade's own value is beside it."""
    own = {k.removeprefix("trade."): v for k, v in line.items() if k.startswith("trade.")}
    shown = {name: value for name, value in line.items() if "." not in name}
    return shown | {name: value for name, value in own.items() if value is not None}


def _for_one_trade(steps: Iterable[Step], line: dict[str, Any]) -> Iterator[Step]:
    """Of the steps of all a document's lines, those of this one, with what each came to for it."""
    for step in steps:
        section, name, *rest = [*step.rule.split(".", 3), ""]
        if section not in _DEFINING or VALUE + name not in line:
            yield step
            continue
        value, row = line[VALUE + name], line.get(ROW + name)
        if row is not None and rest[1:2] != [row]:
            continue
        if value is not None:
            yield _with_value(step, step.text, value)


def _dated_values(steps: Iterable[Step], line: dict[str, Any]) -> Iterator[Step]:
    """Which of a parameter's values this line took."""
    rules = dict.fromkeys(step.rule for step in steps if step.rule.startswith("parameters."))
    for name in (rule.removeprefix("parameters.") for rule in rules):
        if (value := line.get(VALUE + name)) is not None:
            yield _with_value(Step(""), RuleName(f"parameters.{name}"), value)


def _with_value(step: Step, subject: str, value: Any) -> Step:
    shown = in_words({"true": True, "false": False}.get(value, value))
    return replace(step, text=say("{step}: for this trade, {value}", step=subject, value=shown))


def _inputs(row: dict[str, Any]) -> Step:
    shown = {
        name: value for name, value in row.items() if value is not None and name not in _NOT_INPUTS
    }
    return Step(say("The trade: {values}", values=values_in_words(shown.items())))


def _unknown(message: str, name: str, known: Iterable[str]) -> SettleError:
    remedy = suggest(name, known, say("Look it up in the run's CSV files."))
    return refusal(Code.UNKNOWN_NAME, message, remedy)
