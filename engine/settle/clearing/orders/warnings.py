"""What a clerk must be told of orders that are in no file, or whose day has passed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from settle.clearing.orders.filing import Filing
from settle.core.errors import Code, Problem
from settle.core.messages import Amount, Listed, say, say_counted
from settle.results import BankOrder

_NAMED = 5


def filing_warnings(filing: Filing, today: date | None) -> Iterator[Problem]:
    causes: dict[str, list[BankOrder]] = defaultdict(list)
    for order in filing.left_out:
        causes[order.cause].append(order)
    remedy = say(
        "Complete the details and run again, or pay by other means and record that. "
        "See sepa/not_included.csv."
    )
    for cause, orders in causes.items():
        yield Problem(Code.NOT_BANKED, _left_out(orders, cause), remedy, warning=True)
    if filing.put_off:
        message = say_counted(
            "{count} debit can no longer reach the bank a business day ahead, so it is for {day}.",
            "{count} debits can no longer reach the bank a business day ahead, so they are for "
            "{day}.",
            count=len(filing.put_off),
            day=min(each.date for each in filing.put_off),
        )
        remedy = say(
            "Send the file at once, tell the debtors, and see the money in before paying out."
        )
        yield Problem(Code.NOTICE, message, remedy, warning=True)
    if late := [each.name for each in filing.files if today and each.orders[0].date < today]:
        message = say_counted(
            "{count} bank file, from {first} on, should have gone before {today}.",
            "{count} bank files, from {first} on, should have gone before {today}.",
            count=len(late),
            first=late[0],
            today=today,
        )
        remedy = say("Unless they have been paid by other means, send them at once.")
        yield Problem(Code.NOTICE, message, remedy, warning=True)


def _left_out(orders: list[BankOrder], cause: str) -> str:
    if len(orders) == 1:
        return say(
            "{who}: {amount} on {day} is in no bank file: {cause}.",
            who=orders[0].participant,
            amount=Amount(orders[0].amount),
            day=orders[0].date,
            cause=cause,
        )
    names = sorted({order.participant for order in orders})
    if len(names) > _NAMED + 1:
        names[_NAMED:] = [say("{count} others", count=len(names) - _NAMED)]
    return say(
        "{count} payments of {who} are in no bank file: {cause}.",
        count=len(orders),
        who=Listed(names),
        cause=cause,
    )
