"""Sorting payments into bank files, and naming those that cannot go in one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from settle.bank.mandates import obstacles, operator_account, participant_account
from settle.core.errors import Code, Problem
from settle.core.money import grouped
from settle.inputs.reader import Record
from settle.outputs.folder import Staging
from settle.outputs.tabular import to_csv
from settle.rulebook.book import Book
from settle.settlement.results import Payment

_LARGEST_PAYMENT = Decimal("999999999.99")


@dataclass(frozen=True, slots=True, kw_only=True)
class Unbanked:
    """A row of sepa/not_included.csv."""

    date: date
    participant: str
    amount: Decimal
    method: str
    reference: str
    cause: str

    def warning(self) -> Problem:
        payment = f"{self.participant}: {grouped(self.amount)} on {self.date}"
        remedy = "Complete the details, or pay it by other means. See sepa/not_included.csv."
        return Problem(
            Code.NOT_BANKED, f"{payment} is in no bank file: {self.cause}.", remedy, warning=True
        )


def write_bank_files(
    staging: Staging, book: Book, participants: Mapping[str, Record], payments: Iterable[Payment]
) -> list[Unbanked]:
    """`payments` are in date order. Returns those that are left out."""
    rules, sepa = book.rules, book.rules.sepa
    methods = {
        name: method for name, method in rules.methods.items() if method.kind.startswith("sepa")
    }
    payments = [payment for payment in payments if payment.method in methods]
    if not (sepa and payments):
        return []
    from settle.bank.pain import PaymentOrder, bank_file

    operator = operator_account(book, sepa)
    accounts = {name: participant_account(record) for name, record in participants.items()}
    batches: dict[tuple[date, str], list[PaymentOrder]] = defaultdict(list)
    left_out = []
    for payment in payments:
        name, amount = payment.participant, abs(payment.amount)
        account, debited_on = accounts[name], payment.date if payment.amount < 0 else None
        others = {
            f"{sepa.iban} is not set": not operator.iban,
            f"{sepa.creditor_id} is not set": debited_on and not operator.creditor_id,
            "it is more than SEPA allows": amount > _LARGEST_PAYMENT,
        }
        causes = [*obstacles(sepa, account, debited_on), *(why for why in others if others[why])]
        if cause := "; ".join(causes):
            left_out.append(
                Unbanked(
                    date=payment.date,
                    participant=name,
                    amount=payment.amount,
                    method=payment.method,
                    reference=payment.reference,
                    cause=cause,
                )
            )
            continue
        batches[payment.date, payment.method].append(
            PaymentOrder(account, amount, payment.reference, payment.reason)
        )
        if debited_on:
            accounts[name] = replace(account, last_collection=debited_on)
    for (day, method), orders in batches.items():
        # A run reads no clock, so a file is dated the working day before it is executed.
        created = book.schedule.calendar().count(day, -1)
        name, content = bank_file(methods[method], operator, day, created, rules.currency, orders)
        staging.write(f"sepa/{name}", content)
    if left_out:
        staging.write("sepa/not_included.csv", to_csv(Unbanked, left_out))
    return left_out
