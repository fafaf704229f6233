"""Netting documents into one position for each participant and settlement."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.settlements import SettlementKey, fixing_day
from settle.clearing.parts import cuts
from settle.core.errors import Code, refusal, suggest
from settle.core.files import fingerprint
from settle.core.messages import PeriodName, RuleName, say
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.expressions.evaluate import evaluate
from settle.results import Position
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.paying import NEXT_POSITION, Netting
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.shorthand import parts_of


@dataclass(frozen=True, slots=True)
class TracedPosition:
    """One participant's documents in one settlement, netted.

    `period` and `netting` give the settlement's deadlines. `reference` goes to the bank.
    """

    key: SettlementKey
    period: Period
    netting: str
    participant: str
    reference: str
    documents: tuple[TracedDocument, ...]
    brought_forward: Decimal = ZERO
    carried_forward: Decimal = ZERO
    steps: tuple[Step, ...] = field(default=(), repr=False)
    receivable: Decimal = field(init=False)
    payable: Decimal = field(init=False)

    def __post_init__(self) -> None:
        for side, party in (("receivable", "operator"), ("payable", "participant")):
            owed = total(each.payable for each in self.documents if each.owed_by == party)
            object.__setattr__(self, side, owed)

    @property
    def net(self) -> Decimal:
        return self.receivable - self.payable

    @property
    def settled(self) -> Decimal:
        """What is to be paid now."""
        return self.net + self.brought_forward - self.carried_forward

    @property
    def periods(self) -> list[Period]:
        return sorted({document.heading.period for document in self.documents})

    @property
    def members(self) -> frozenset[str]:
        """The participant that pays, and those whose documents it pays for."""
        return frozenset([self.participant, *(each.heading.participant for each in self.documents)])

    @property
    def known_on(self) -> date:
        """The day from which its participant can know of it."""
        return min((document.date for document in self.documents), default=self.period.end)

    def is_named_by(self, label: str, day: date) -> bool:
        """Whether an event of a day can mean it by a period's label, which may be empty."""
        # A document that only a later event or correction brings about cannot have been meant.
        known = [d for d in self.documents if d.date <= day or not (d.since or d.is_carried)]
        if self.documents and not known:
            return False
        periods = [self.period, *(d.heading.period for d in known), *(d.settles_in for d in known)]
        return not label or any(period.label == label for period in periods)

    def record(self) -> Position:
        return Position(
            participant=self.participant,
            period=self.period.label,
            receivable=self.receivable,
            payable=self.payable,
            net=self.net,
            netting=self.key.netting,
            periods=" ".join(period.label for period in self.periods),
            reference=self.reference,
            brought_forward=self.brought_forward,
            carried_forward=self.carried_forward,
        )


def reference_of(rulebook: Rulebook, key: SettlementKey, participant: str) -> str:
    """The same in every run, and within what a bank's reference field allows."""
    names = [
        rulebook.rules.book,
        key.netting,
        participant,
        *map(str, filter(None, [key.supplement])),
    ]
    return f"S{key.day:%Y%m%d}{fingerprint(*names)[:12].upper()}"


def net_documents(context: Context, documents: Iterable[TracedDocument]) -> list[TracedPosition]:
    rulebook = context.rulebook
    settlements: dict[SettlementKey, list[TracedDocument]] = defaultdict(list)
    for document in documents:
        if document.settlement:
            settlements[document.settlement].append(document)
    positions = []
    for key, members in sorted(settlements.items()):
        period, netting = _naming(rulebook, members)
        rule = rulebook.at(period).rules.netting[netting]
        groups: dict[str, list[TracedDocument]] = defaultdict(list)
        steps: dict[str, dict[Step, None]] = defaultdict(dict)
        for document in members:
            payer = document.heading.participant
            if rule.through and (payer := _payer(context, rule, document)) != document.heading[2]:
                text = say(
                    "{who} is netted and paid through {payer}",
                    who=document.heading.participant,
                    payer=payer,
                )
                steps[payer][rule.step(text, "through")] = None
            groups[payer].append(document)
        positions += [
            TracedPosition(
                key,
                period,
                netting,
                payer,
                reference_of(rulebook, key, payer),
                tuple(own),
                steps=tuple(steps.get(payer, ())),
            )
            for payer, own in sorted(groups.items())
        ]
    return positions


def _naming(rulebook: Rulebook, documents: Sequence[TracedDocument]) -> tuple[Period, str]:
    """A cycle is named for the first of its own periods that it settles."""

    def rank(is_carried: bool, period: Period, netting: str) -> tuple[object, ...]:
        era = rulebook.at(period)
        if netting not in era.rules.netting or period.kind not in era.rules.periods:
            raise unknown_netting(rulebook, netting, period)
        cycle = era.rules.netting[netting].cycle
        is_guest = bool(cycle) and period.kind != era.schedule.kinds_with(cycle)[0]
        return is_carried, is_guest, period, netting

    hosts = {(each.is_carried, each.settles_in, each.netting) for each in documents}
    return min(hosts, key=lambda host: rank(*host))[1:]


def unknown_netting(rulebook: Rulebook, netting: str, period: Period) -> Exception:
    return refusal(
        Code.LEDGER,
        say(
            "The ledger has yet to settle {netting} of {period}, which {rulebook} does not know.",
            netting=RuleName(f"netting.{netting}"),
            period=PeriodName(period.label),
            rulebook=rulebook.rules.id,
        ),
        say("Keep the old rules for those days: give the revision an 'in_force_from' day."),
    )


def _payer(context: Context, rule: Netting, document: TracedDocument) -> str:
    assert rule.through is not None
    known, chain = context.inputs.participants.records, [document.heading.participant]
    while True:
        facts = context.facts(chain[-1], document.settles_in, document.tax_point)
        named = str(evaluate(rule.through, facts) or chain[-1]).strip()
        if named == chain[-1]:
            return named
        if named not in known:
            message = say(
                "{who} pays through {payer}, who is not a participant.", who=chain[-1], payer=named
            )
            remedy = suggest(named, known, say("Add it to the participants file."))
            raise refusal(Code.UNKNOWN_NAME, message, remedy, rule.place("through"))
        if named in chain:
            circle = named
            for who in reversed(chain):
                circle = say("{who} pays through {payer}", who=who, payer=circle)
            message = say("{circle}, so nobody pays.", circle=circle)
            remedy = say("Leave {column} empty for the one that does.", column=rule.through)
            raise refusal(Code.CIRCULAR, message, remedy, rule.place("through"))
        chain.append(named)


def carry_forward(
    context: Context,
    positions: Sequence[TracedPosition],
    carried: Mapping[tuple[str, str], Decimal],
    rank: Callable[[SettlementKey], tuple[object, ...]],
) -> list[TracedPosition]:
    """Pass what is carried on to each participant's next position, in the order of `rank`."""
    waiting, changed = dict(carried), {}
    for position in sorted(positions, key=lambda each: rank(each.key)):
        rule = context.rulebook.at(position.period).rules.netting[position.netting]
        owner = (position.participant, position.key.netting)
        brought, kept, steps = waiting.pop(owner, ZERO), ZERO, list(position.steps)
        if brought:
            steps.append(rule.step(say("{amount} is brought forward", amount=brought)))
        owed = position.net + brought
        leg = rule.pay if owed > 0 else rule.collect
        if parts := [each for each in parts_of(rule, leg) if each.due == NEXT_POSITION]:
            period, whole = position.period, abs(owed)
            facts = context.facts(position.participant, period, period.end, {"amount": whole})
            for cut in cuts(parts, whole, facts, context.rulebook.at(period).rules.money):
                waiting[owner] = kept = kept + cut.amount.copy_sign(owed)
                steps += [*cut.steps, cut.part.step(say("That is carried forward"))]
        if brought or kept:
            changed[position.reference] = replace(
                position, brought_forward=brought, carried_forward=kept, steps=tuple(steps)
            )
    return [changed.get(position.reference, position) for position in positions]


def day_of_fixing(rulebook: Rulebook, positions: Sequence[TracedPosition]) -> date:
    """For the positions of one settlement."""
    documents = [document for position in positions for document in position.documents]
    since = max((document.since for document in documents if document.since), default=None)
    dated = max((document.date for document in documents), default=date.min)
    return fixing_day(rulebook, positions[0].netting, positions[0].period, since, dated)
