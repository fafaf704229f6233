"""The funds: what they pay within their yearly caps, and what they get back."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

from settle.clearing.commitments import Draw, Working
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books
from settle.core.messages import RuleName, say
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.model.paying import Fund


def cap_facts(rule: str, day: date) -> str:
    return f"cap {rule} {day}"


def draw(
    books: Books, fund: Fund, debtor: SubAccount, wanted: Decimal, day: date, reason: str
) -> tuple[Decimal, tuple[Step, ...]]:
    """Take as much of `wanted` as the fund's cap for the year allows."""
    if wanted <= 0:
        return ZERO, ()
    cap = books.worked(debtor, cap_facts(fund.path, day), lambda: _cap(fund, debtor, day))
    used = total(d.of_cap for d in books.draws if (d.rule, d.year) == (fund.path, day.year))
    amount = min(wanted, max(cap.amount - used, ZERO)) if cap else wanted
    if amount:
        drawn = Draw(
            day=day,
            fund=fund.name,
            rule=fund.path,
            position=debtor.reference,
            participant=debtor.participant,
            period=debtor.terms.position.period.label,
            amount=amount,
            of_cap=amount,
            year=day.year,
            requested_in=(debtor.enforced_on or day).year,
            is_recovery=False,
            reason=reason,
            cap=cap.amount if cap else None,
        )
        books.draws.append(drawn)
    text = say(
        "{fund} pays {amount} of the {wanted} needed for {reason}",
        fund=RuleName(f"funds.{fund.name}"),
        amount=amount,
        wanted=wanted,
        reason=reason,
    )
    if cap is None:
        return amount, (fund.step(text),)
    within = say(
        "{text}, with {left} of its cap for {year} left",
        text=text,
        left=cap.amount - used,
        year=str(day.year),
    )
    return amount, (*cap.steps, fund.step(within))


def _cap(fund: Fund, debtor: SubAccount, day: date) -> Working | None:
    if fund.yearly_cap is None:
        return None
    rulebook = debtor.terms.rulebook
    facts = Facts(rulebook, on_day(day))
    return Working(rulebook.rules.money(number(fund.yearly_cap, facts)), facts.steps)


def recover(books: Books, debtor: SubAccount, amount: Decimal, day: date) -> None:
    """Refund the funds in their order, whichever of this defaulter's debts they paid for."""
    procedure = debtor.terms.procedure
    if not (procedure and amount and any(d.position == debtor.reference for d in books.draws)):
        return
    for fund in (procedure.funds[name] for name in procedure.refund):
        outlays: dict[tuple[str, int], list[Draw]] = defaultdict(list)
        for each in books.draws:
            if (each.participant, each.rule) == (debtor.participant, fund.path):
                outlays[each.position, each.year].append(each)
        for own in outlays.values():
            share = min(amount, total(each.amount for each in own))
            if share > 0:
                amount -= share
                books.draws.append(_recovery(fund, own[0], share, day))


def _recovery(fund: Fund, drawn: Draw, amount: Decimal, day: date) -> Draw:
    of_cap, reason = -amount, say("recovered")
    if fund.restored != "always" and day.year > drawn.requested_in:
        of_cap = ZERO
        reason = say(
            "{amount} is recovered after {year}, too late to restore it",
            amount=amount,
            year=str(drawn.requested_in),
        )
    return replace(drawn, day=day, amount=-amount, of_cap=of_cap, is_recovery=True, reason=reason)
