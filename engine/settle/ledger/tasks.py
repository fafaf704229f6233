"""What is to be done, read off a run that is made and not kept."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from settle.clearing.entitlements.accounts import OrderState
from settle.clearing.journal import EntryKind, Nominal
from settle.clearing.orders.filing import method_for_files
from settle.clearing.positions import day_of_fixing
from settle.core.messages import Amount, say, say_counted
from settle.ledger.bookmark import Task
from settle.runs.pipeline import Outcome


def tasks_of(outcome: Outcome, today: date) -> Iterator[Task]:
    yield from _to_order(outcome, today)
    yield from _to_withhold(outcome, today)
    yield from _to_follow_up(outcome, today)
    yield from _to_mend(outcome, today)
    yield from _to_send_again(outcome, today)
    yield from _to_run(outcome, today)


def _to_order(outcome: Outcome, today: date) -> Iterator[Task]:
    """What the run would hand out, and what an earlier one has for the clerk to key in."""
    filing, accounts = outcome.filing, outcome.clearing.books.accounts.values()
    followed = {e.order.reference: (a, e) for a in accounts for e in (*a.debits, *a.payouts)}
    for new in (*(each for file in filing.files for each in file.orders), *filing.keyed_in):
        reason = followed[new.reference][1].order.reason
        text = say("{reason}: run settle, which orders it for {day}", reason=reason, day=new.date)
        yield Task(
            date=today,
            participant=new.participant,
            amount=new.amount,
            reference=new.reference,
            task=text,
        )
    for account, each in followed.values():
        order = each.order
        is_current = each.state is OrderState.HANDED_OUT and max(order.day, order.made_on) >= today
        if is_current and not method_for_files(account, order):
            yield Task(
                date=max(order.day, today),
                participant=order.participant,
                amount=order.amount,
                reference=order.reference,
                task=say(
                    "{reason}: it is ordered, so see that it is keyed in", reason=order.reason
                ),
            )


def _to_withhold(outcome: Outcome, today: date) -> Iterator[Task]:
    new = {each.entry for each in outcome.differences}
    for entry in outcome.clearing.books.entries:
        if entry.kind is EntryKind.WITHHOLDING and (entry in new or entry.day == today):
            amount = next(
                -each.amount for each in entry.postings if each.nominal is Nominal.SET_OFF
            )
            text = say(
                "{reason}: {amount} is withheld against a debt, and is not to be paid",
                reason=entry.text,
                amount=Amount(amount),
            )
            yield Task(
                date=today, participant=entry.participant, reference=entry.position, task=text
            )


def _to_follow_up(outcome: Outcome, today: date) -> Iterator[Task]:
    for each in outcome.cashflow.outstanding:
        payment = each.row.payment
        if each.is_ordered:
            continue
        text = say("{reason}: {advice}", reason=payment.reason, advice=each.advice)
        if each.is_uncertain:
            # A sum in the column of amounts might be keyed in.
            text = say("{text} ({amount} is still owed)", text=text, amount=Amount(payment.amount))
        yield Task(
            date=each.act_on or today,
            participant=payment.participant,
            amount=None if each.is_uncertain else payment.amount,
            reference=payment.reference,
            task=text,
        )


def _to_mend(outcome: Outcome, today: date) -> Iterator[Task]:
    books = outcome.clearing.books
    for order in outcome.filing.left_out:
        yield Task(
            date=today,
            participant=order.participant,
            amount=order.amount,
            reference=order.reference,
            task=say("In no bank file, as {cause}", cause=order.cause),
        )
    waiting = say("Interest waits for its rate: add that to the rulebook")
    doubted = say("Its money is in doubt: settle the unmatched entry of the bank's")
    texts = {(account, waiting): None for account, _ in books.pending}
    texts |= {(each, doubted): None for each in books.accounts.values() if each.doubts}
    for account, text in texts:
        yield Task(
            date=today, participant=account.participant, reference=account.reference, task=text
        )


def _to_send_again(outcome: Outcome, today: date) -> Iterator[Task]:
    for each in outcome.rejections:
        if each.document is None or each.due is None or (each.issue and each.due < today):
            continue
        if each.is_new:
            text = say("It was rejected: run settle, and send it again by {day}", day=each.due)
        elif each.issue:
            text = say("It was rejected: {detail}", detail=each.result.detail)
        else:
            text = say(
                "It was rejected, and must be sent again by {day}, but {detail}",
                day=each.due,
                detail=each.result.detail,
            )
        yield Task(
            date=today,
            participant=each.document.heading.participant,
            reference=each.document.number,
            task=text,
        )


def _to_run(outcome: Outcome, today: date) -> Iterator[Task]:
    days = Counter(today if each.issued else each.date for each in outcome.new)
    for day, count in sorted(days.items()):
        text = say_counted(
            "Run settle, to issue {count} document",
            "Run settle, to issue {count} documents",
            count=count,
        )
        yield Task(date=day, task=text)
    for settlement in outcome.clearing.books.givens.settlements:
        first, positions = settlement.positions[0], [each.position for each in settlement.positions]
        if first.notice is None:
            yield Task(
                date=max(day_of_fixing(outcome.context.rulebook, positions), today),
                task=say("Run settle, to fix the positions of {subject}", subject=first.subject),
            )
