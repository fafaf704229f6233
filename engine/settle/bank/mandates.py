"""Whether bank details and mandates are good enough to put a payment in a bank file."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.bank.countries import abi_of, country_of, is_in_sepa, needs_details, takes_debits
from settle.bank.references import is_identifier
from settle.core.errors import Code, refusal
from settle.core.messages import say
from settle.expressions.evaluate import evaluate
from settle.inputs.reader import Record
from settle.rulebook.dates.periods import add_months
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import Method, Sepa
from settle.rulebook.rulebook import Rulebook

_LARGEST_PAYMENT = Decimal("999999999.99")
_SHAPES = {
    "iban": r"[A-Z]{2}[0-9]{2}[A-Z0-9]{1,30}",
    "bic": r"[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?",
    "creditor_id": r"[A-Z]{2}[0-9]{2}[A-Z0-9]{4,31}",
    "cuc": r"[A-Z0-9]{8}",
}


@dataclass(frozen=True, slots=True)
class PostalAddress:
    """An address in the parts that a bank asks for."""

    street: str
    postcode: str
    city: str
    province: str
    country: str


@dataclass(frozen=True, slots=True)
class BankAccount:
    """An account, its holder, and the codes under which it is debited or gives orders."""

    holder: str
    iban: str
    bic: str
    creditor_id: str = ""
    mandate_id: str = ""
    mandate_date: date | None = None
    last_collection: date | None = None
    address: PostalAddress | None = None
    cuc: str = ""


def compact(identifier: object) -> str:
    """An IBAN, BIC or creditor id without the spaces, dashes and label that it was pasted with."""
    text = unicodedata.normalize("NFKC", str(identifier or "")).upper()
    return re.sub(r"[\W_]", "", re.sub(r"^\s*(IBAN|BIC\b)", "", text))


def is_valid(kind: str, identifier: str) -> bool:
    from stdnum import bic, iban
    from stdnum.eu import at_02

    # stdnum judges a value that it has cleaned, but the bank gets this one.
    if not re.fullmatch(_SHAPES[kind], identifier):
        return False
    if kind == "cuc":
        return True
    if kind == "iban":
        # The national check digits inside an IBAN are the bank's business, not SEPA's.
        return bool(iban.is_valid(identifier, check_country=False))
    return bool((bic if kind == "bic" else at_02).is_valid(identifier))


def operator_account(rulebook: Rulebook, sepa: Sepa) -> BankAccount:
    """The operator's details. One that is wrong is an error; one that is missing is empty."""
    details = {}
    for kind in _SHAPES:
        formula = getattr(sepa, kind)
        details[kind] = compact(formula and evaluate(formula, Facts(rulebook)))
        if details[kind] and not is_valid(kind, details[kind]):
            parameter = rulebook.rules.parameters.get(formula.text)
            message = say(
                "The operator's {kind} '{value}' is not valid.", kind=kind, value=details[kind]
            )
            at = parameter.place("value") if parameter else formula.at
            raise refusal(Code.BAD_VALUE, message, say("Copy it again from the bank's papers."), at)
    return BankAccount(
        rulebook.rules.operator["name"],
        details["iban"],
        details["bic"],
        details["creditor_id"],
        address=_address(rulebook.rules.operator),
        cuc=details["cuc"],
    )


def participant_account(record: Record) -> BankAccount:
    signed, used = record["mandate_date"], record["last_collection"]
    return BankAccount(
        str(record["name"]),
        compact(record["iban"]),
        compact(record["bic"]),
        # The debtor's bank knows the mandate by this very id, so it is never cleaned.
        mandate_id=str(record["mandate_id"] or "").strip(),
        mandate_date=signed if isinstance(signed, date) else None,
        last_collection=used if isinstance(used, date) else None,
        address=_address(record),
    )


def _address(details: Mapping[str, object]) -> PostalAddress | None:
    """A bank takes an address only with its town and country."""
    address = PostalAddress(
        *(
            str(details.get(part) or "").strip()
            for part in ("street", "postcode", "city", "province", "country")
        )
    )
    is_whole = re.search(r"\w", address.city) and re.fullmatch(r"[A-Z]{2}", address.country)
    return address if is_whole else None


def obstacles_to(
    rulebook: Rulebook,
    operator: BankAccount,
    account: BankAccount,
    amount: Decimal,
    day: date,
    last_collection: date | None = None,
    method: Method | None = None,
) -> list[str]:
    """Why a payment on `day` cannot go in a bank file. An `amount` below zero is a debit.

    The later of `last_collection` and the account's own keeps the mandate alive.
    """
    sepa, currency = rulebook.rules.sepa, rulebook.rules.currency
    if sepa is None:
        return [say("the rulebook has no sepa section")]
    reasons = _account_obstacles(operator, account, day, is_debit=amount < 0)
    if amount < 0:
        reasons += _mandate_obstacles(sepa, account, day, last_collection)
    if method and method.format == "cbi":
        reasons += _cbi_obstacles(sepa, operator)
    return reasons + _holding(
        {
            say("{parameter} is not set", parameter=str(sepa.iban)): not operator.iban,
            say("{parameter} is not set", parameter=str(sepa.creditor_id)): amount < 0
            and not operator.creditor_id,
            say("SEPA carries no {currency}", currency=currency): currency != "EUR",
            say("it is more than SEPA allows"): abs(amount) > _LARGEST_PAYMENT,
            say("it is not a whole number of cents"): amount != round(amount, 2),
        }
    )


def _cbi_obstacles(sepa: Sepa, operator: BankAccount) -> list[str]:
    if not operator.cuc:
        return [say("{parameter} is not set", parameter=str(sepa.cuc))]
    if operator.iban and not abi_of(operator.iban):
        return [say("the operator's account is not at a bank that takes CBI files")]
    return []


def _account_obstacles(
    operator: BankAccount, account: BankAccount, day: date, is_debit: bool
) -> list[str]:
    faults = _holding(
        {
            say("it has no IBAN"): not account.iban,
            say("its IBAN {iban} is not valid", iban=account.iban): account.iban
            and not is_valid("iban", account.iban),
            say("its BIC {bic} is not valid", bic=account.bic): account.bic
            and not is_valid("bic", account.bic),
        }
    )
    if faults:
        return faults
    sides = {say("its account"): account, say("the operator's account"): operator}
    countries = {
        whose: country_of(each.iban, each.bic) for whose, each in sides.items() if each.iban
    }
    for whose, country in countries.items():
        if not is_in_sepa(country, day):
            return [
                say("{whose} is in {country}, which is outside SEPA", whose=whose, country=country)
            ]
        if is_debit and not takes_debits(country):
            return [say("accounts in {country} take no direct debits", country=country)]
    if account.bic:
        lacking = "" if account.address else say("its city and country")
    else:
        lacking = say("its BIC") if account.address else say("its BIC, and its city and country")
    for whose, country in countries.items():
        if lacking and needs_details(country, day):
            return [
                say(
                    "{whose} is in {country}, outside the EEA, so the bank needs {lacking}",
                    whose=whose,
                    country=country,
                    lacking=lacking,
                )
            ]
    return []


def _mandate_obstacles(sepa: Sepa, account: BankAccount, day: date, used: date | None) -> list[str]:
    mandate, signed = account.mandate_id, account.mandate_date
    last_used = max(signed or day, account.last_collection or date.min, used or date.min)
    lapses = add_months(min(last_used, day), sepa.mandate_months)
    return _holding(
        {
            say("it has no mandate"): not (mandate and signed),
            say("SEPA does not allow its mandate id"): mandate and not is_identifier(mandate),
            say("its mandate is signed only on {signed}", signed=signed): signed and signed > day,
            say("its mandate lapsed on {lapses}", lapses=lapses): lapses < day,
        }
    )


def _holding(reasons: Mapping[str, object]) -> list[str]:
    return [reason for reason, holds in reasons.items() if holds]
