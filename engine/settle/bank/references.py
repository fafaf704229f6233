"""The ids and references that go to a bank, and come back from it."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from settle.core.files import fingerprint

_FILE = re.compile(r"(DD|CT)-([0-9]{8})-[0-9A-F]{8}")
_PAYMENT = re.compile(r"[A-Z][0-9]{8}[0-9A-F]{12}")
_IDENTIFIER = re.compile(r"(?!/|.*//|.*/$)[A-Za-z0-9/?:().,'+ -]{1,35}")


def file_id(is_debit: bool, day: date, digest: str) -> str:
    """The id of a bank file, by which a bank may report on all its payments at once."""
    return f"{'DD' if is_debit else 'CT'}-{day:%Y%m%d}-{digest[:8].upper()}"


def released_file_id(
    method_name: str, is_debit: bool, day: date, orders: Iterable[tuple[str, Decimal]]
) -> str:
    """The id that version 0.1 gave a file of these references and amounts, in this order."""
    payments = (f"{reference} {abs(amount)}" for reference, amount in orders)
    return file_id(is_debit, day, fingerprint(method_name, *payments))


def file_ids(text: str) -> list[str]:
    """The ids of our files in a bank's text, however it has wrapped or spaced them."""
    return list(dict.fromkeys(match[0] for match in _FILE.finditer(_unwrapped(text))))


def file_named(text: str) -> str:
    """The id of our file in `text`, if it holds just one."""
    found = file_ids(text)
    return found[0] if len(found) == 1 else ""


def day_of_file(identity: str) -> date | None:
    try:
        return date.fromisoformat(match[2]) if (match := _FILE.fullmatch(identity)) else None
    except ValueError:
        return None


def names_a_payment(text: str) -> bool:
    return bool(_PAYMENT.search(_unwrapped(text)))


def is_identifier(text: str) -> bool:
    """Whether SEPA allows it: basic Latin, no slash at either end, and no two together."""
    return bool(_IDENTIFIER.fullmatch(text))


def _unwrapped(text: str) -> str:
    return "".join(text.upper().split())
