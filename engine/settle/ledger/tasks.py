"""What a run leaves to be done, for `status` to show without a rulebook."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from settle.billing.documents.document import TracedDocument
from settle.clearing.journal import Deed
from settle.clearing.payments.cashflow import pending_interest
from settle.clearing.positions import day_of_fixing
from settle.core.errors import SettleError
from settle.core.steps import counted
from settle.expressions.evaluate import number
from settle.ledger.bookmark import FundCap, Task
from settle.ledger.history import History
from settle.rulebook.facts import Facts, on_day
from settle.runs.pipeline import Outcome


def tasks_left(history: History, outcome: Outcome, drafts: list[TracedDocument]) -> Iterator[Task]:
    books = outcome.money.books
    today = books.today or date.min
    # With no as-of date, a run does not read the settlements that only wait for their days.
    idle = {
        f"S{key.day:%Y%m%d}"
        for key, each in history.settlements.items()
        if each.is_open and key not in books.pools
    }
    yield from (task for task in history.bookmark.tasks if task.reference[:9] in idle)
    for each in outcome.cashflow.outstanding:
        payment = each.row.payment
        if each.act_on != date.max:
            text = f"{payment.reason}: {each.advice}"
            yield Task(
                date=each.act_on,
                participant=payment.participant,
                amount=payment.amount,
                reference=payment.reference,
                task=text,
            )
    for order in outcome.filing.left_out:
        text = f"In no bank file, as {order.cause}"
        yield Task(
            date=today,
            participant=order.participant,
            amount=order.amount,
            reference=order.reference,
            task=text,
        )
    for account in books.accounts():
        if pending_interest(account):
            text = "Interest waits for its rate: add that to the rulebook"
            yield Task(
                date=today, participant=account.participant, reference=account.reference, task=text
            )
        if account.of(Deed.DOUBT):
            text = "Its money is in doubt: settle the unmatched entry of the bank's"
            yield Task(
                date=today, participant=account.participant, reference=account.reference, task=text
            )
    for day, count in sorted(Counter(each.date for each in drafts).items()):
        yield Task(date=day, task=f"Run settle, to issue {counted(count, 'document')}")
    for pool in books.pools.values():
        if not pool.is_fixed:
            day = day_of_fixing(outcome.context.rulebook, [a.terms.position for a in pool.accounts])
            yield Task(
                date=day,
                task=f"Run settle, to fix the positions of {pool.accounts[0].terms.subject}",
            )


def fund_caps(outcome: Outcome) -> Iterator[FundCap]:
    rulebook, books = outcome.context.rulebook, outcome.money.books
    day = books.today or max((period.end for period in outcome.context.periods), default=date.min)
    facts = Facts(rulebook, on_day(day))
    for fund in (each for rule in rulebook.rules.defaults.values() for each in rule.funds.values()):
        try:
            yield FundCap(fund.name, number(fund.yearly_cap, facts) if fund.yearly_cap else None)
        except SettleError:
            # A cap that is not known for this day matters only if the fund is drawn on.
            yield FundCap(fund.name, None)
