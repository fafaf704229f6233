"""Charges on corrections. Each is invoiced once, beside its memo, and is settled with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from settle.billing.context import Context
from settle.billing.delay import LateSum, RateNotKnownError, price
from settle.billing.documents.document import TracedDocument
from settle.billing.documents.register import Dating, Register
from settle.billing.records import Heading
from settle.billing.settlements import closing_day
from settle.core.errors import Code, Problem, refusal
from settle.core.files import fingerprint
from settle.core.messages import PeriodName, say
from settle.core.steps import Step
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.billing import Charge


@dataclass(slots=True)
class CorrectionFees:
    """Issues what the corrections of open settlements bring. `warnings` say what must wait."""

    context: Context
    register: Register
    warnings: dict[Problem, None] = field(default_factory=dict)

    def issue(self, documents: Sequence[TracedDocument]) -> None:
        """`documents` are all of the settlements that are not fixed."""
        issued = {each.tag for each in documents}
        for memo in documents:
            for charge in self._charges_on(memo):
                tag = f"{fingerprint(memo.id)[:12]} {charge.name}"
                if tag not in issued:
                    self._issue(charge, memo, tag)

    def _charges_on(self, memo: TracedDocument) -> Iterator[Charge]:
        period, name, _ = memo.heading
        rules = self.context.rulebook.at(period, name).rules
        charges = (each for each in rules.charges.values() if each.from_ == "corrections")
        rule = rules.documents.get(name)
        if memo.tag or not (memo.netting and rule) or memo.on_account:
            return
        is_late = (memo.is_carried and not memo.since) or memo.netting != rule.netting
        yield from charges if memo.corrects or is_late else ()

    def _issue(self, charge: Charge, memo: TracedDocument, tag: str) -> None:
        context, (period, name, participant) = self.context, memo.heading
        era = context.rulebook.at(period, name)
        netting = era.rules.documents[name].netting
        owed = memo.payable if memo.owed_by == "participant" else -memo.payable
        late = LateSum(
            amount=owed,
            netting=netting,
            due=self._due(memo, netting, period, is_debt=memo.owed_by == "participant"),
            day=self._due(memo, memo.netting, memo.settles_in, is_debt=owed > 0),
            facts_on=lambda day, own: context.facts(participant, period, day, own, document=name),
        )
        try:
            amount, steps = price(era, charge, late)
        except RateNotKnownError as error:
            self._wait(memo, error.problems[0])
            return
        if not amount:
            return
        day = max(memo.date, context.inputs.as_of or date.min) if memo.issued else memo.date
        facts = late.facts(day)
        code, rate = facts.vat(charge.vat)
        cause = Step(say("It is for the correction {document}", document=memo.id))
        heading = Heading(period, charge.goes_on, participant)
        sign = 1 if era.rules.documents[charge.goes_on].owed_by == "participant" else -1
        statement = self.register.single_line(
            heading, tag, day, (code, rate), sign * amount, (cause, *steps, *facts.steps)
        )
        dating = Dating(
            day=day,
            settles_in=memo.settles_in,
            netting=memo.netting,
            since=memo.since,
            settlement=memo.settlement,
            era=era,
        )
        self.register.issue(statement, "invoice", dating)

    def _due(self, memo: TracedDocument, netting: str, period: Period, is_debt: bool) -> date:
        rule = self.context.rulebook.at(period).rules.netting[netting]
        facts = self.context.facts(memo.heading.participant, period, memo.tax_point)
        since = memo.since if period == memo.settles_in and netting == memo.netting else None
        return facts.deadline((rule.collect if is_debt else rule.pay).due, period, since).date

    def _wait(self, memo: TracedDocument, cause: Problem) -> None:
        """For the rate, as long as the memo's settlement can take another document."""
        as_of, rulebook = self.context.inputs.as_of, self.context.rulebook
        message = say(
            "A correction of {period} bears interest at a rate that is not known for every day.",
            period=PeriodName(memo.heading.period.label),
        )
        if not as_of or as_of >= closing_day(rulebook, memo.netting, memo.settles_in, memo.since):
            raise refusal(Code.DATED_HOLE, message, cause.remedy, cause.at)
        self.warnings[Problem(Code.PENDING, message, cause.remedy, cause.at, warning=True)] = None
