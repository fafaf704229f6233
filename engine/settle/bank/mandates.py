"""Whether bank details and mandates are good enough to put a payment in a bank file."""

import re
from dataclasses import dataclass
from datetime import date

from settle.core.errors import Code, refusal
from settle.expressions.evaluate import evaluate
from settle.inputs.reader import Record
from settle.rulebook.book import Book
from settle.rulebook.dates.periods import add_months
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import Sepa

MANDATE_ID = re.compile(r"[A-Za-z0-9/?:().,'+ -]{1,35}")


@dataclass(frozen=True, slots=True)
class BankAccount:
    holder: str
    iban: str
    bic: str
    creditor_id: str = ""
    mandate_id: str = ""
    mandate_date: date | None = None
    last_collection: date | None = None


def compact(identifier: object) -> str:
    return re.sub(r"[\s.-]", "", str(identifier or "")).upper()


def is_valid(kind: str, identifier: str) -> bool:
    from stdnum import bic, iban
    from stdnum.eu import at_02

    if kind == "iban":
        # The national check digits inside an IBAN are the bank's business, not SEPA's.
        return bool(iban.is_valid(identifier, check_country=False))
    return bool((bic if kind == "bic" else at_02).is_valid(identifier))


def operator_account(book: Book, sepa: Sepa) -> BankAccount:
    """The operator's details. One that is wrong is an error; one that is missing is empty."""
    details = {}
    for kind in ("iban", "bic", "creditor_id"):
        formula = getattr(sepa, kind)
        details[kind] = compact(evaluate(formula, Facts(book)))
        if details[kind] and not is_valid(kind, details[kind]):
            parameter = book.rules.parameters.get(formula.text)
            message = f"The operator's {kind} '{details[kind]}' is not valid."
            at = parameter.place("value") if parameter else formula.at
            raise refusal(Code.BAD_VALUE, message, "Copy it again from the bank's papers.", at)
    return BankAccount(
        book.rules.operator["name"], details["iban"], details["bic"], details["creditor_id"]
    )


def participant_account(record: Record) -> BankAccount:
    signed, used = record["mandate_date"], record["last_collection"]
    return BankAccount(
        str(record["name"]),
        compact(record["iban"]),
        compact(record["bic"]),
        mandate_id=str(record["mandate_id"] or ""),
        mandate_date=signed if isinstance(signed, date) else None,
        last_collection=used if isinstance(used, date) else None,
    )


def obstacles(sepa: Sepa, account: BankAccount, debited_on: date | None) -> list[str]:
    """Why a participant's payment cannot go in a bank file. `debited_on` is None for a credit."""
    reasons: dict[str, object] = {
        "it has no IBAN": not account.iban,
        f"its IBAN {account.iban} is not valid": account.iban
        and not is_valid("iban", account.iban),
        f"its BIC {account.bic} is not valid": account.bic and not is_valid("bic", account.bic),
    }
    if debited_on:
        mandate, signed = account.mandate_id, account.mandate_date
        last_used = max(signed or debited_on, account.last_collection or date.min)
        lapses = add_months(last_used, sepa.mandate_months)
        reasons |= {
            "it has no mandate": not (mandate and signed),
            "SEPA does not allow its mandate id": mandate and not MANDATE_ID.fullmatch(mandate),
            f"its mandate is signed only on {signed}": signed and signed > debited_on,
            f"its mandate lapsed on {lapses}": lapses < debited_on,
        }
    return [reason for reason, holds in reasons.items() if holds]
