"""A statement, report or notification of one account: its bookings and its balances."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

from lxml.etree import _Element

from settle.bank.elements import BankValues, code, find, reference, text
from settle.bank.entries import read_entry
from settle.bank.mandates import compact, is_valid
from settle.bank.records import BankStatement, Booking
from settle.core.files import local_name
from settle.core.messages import Amount, say
from settle.core.money import total

_Balance = tuple[date, Decimal]


def read_statement(statement: _Element, values: BankValues) -> BankStatement:
    is_intraday = any(local_name(each).startswith("CBIIdy") for each in statement.iterancestors())
    is_final = local_name(statement) == "Stmt" and not is_intraday
    identity, entries = text(statement, "Id"), find(statement, "Ntry")
    bookings = [read_entry(entry, values) for entry in entries]
    opening, closing = _balances(statement, is_final, bookings, values)
    doubt = ""
    if opening and closing:
        reached = opening[1] + total(each.amount for each in bookings if each.is_on_account)
        if reached != closing[1]:
            doubt = say(
                "its entries lead from {opening} to {reached}, but its closing "
                "balance is {closing}",
                opening=Amount(opening[1]),
                reached=Amount(reached),
                closing=Amount(closing[1]),
            )
    names = [reference(entry, "NtryRef") for entry in entries]
    uses = Counter(names)
    bookings = [
        replace(booking, bank_reference=name)
        if not booking.bank_reference and uses[name] == 1 and _identifies(name, identity, booking)
        else booking
        for booking, name in zip(bookings, names, strict=True)
    ]
    shared = _shared_references(bookings, all_count=bool(opening and closing and not doubt))
    sequence = text(statement, "ElctrncSeqNb", "LglSeqNb")
    return BankStatement(
        id=identity,
        account=compact(text(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id")),
        is_final=is_final,
        sequence=int(sequence) if re.fullmatch(r"[0-9]{1,18}", sequence) else None,
        opening=opening,
        closing=closing,
        bookings=tuple(
            replace(each, bank_reference="") if each.bank_reference in shared else each
            for each in bookings
        ),
        doubt=doubt,
        at=values.place(statement),
    )


def _identifies(name: str, statement: str, booking: Booking) -> bool:
    """Many banks use NtryRef for a row's number, an account or our own reference."""
    is_row = re.fullmatch(r"0*[0-9]{0,8}", name) or (len(statement) > 3 and statement in name)
    is_ours = name == booking.file or any(name in item.reference for item in booking.items)
    return not (is_row or is_ours or is_valid("iban", compact(name)))


def _shared_references(bookings: list[Booking], all_count: bool) -> set[str]:
    """References that identify nothing, as the bank gave them to several bookings."""
    uses = defaultdict(list)
    for each in bookings:
        if each.is_booked:
            uses[each.bank_reference].append(replace(each, time=None))
    return {name for name, same in uses.items() if len(same if all_count else set(same)) > 1}


def _balances(
    statement: _Element, is_final: bool, bookings: list[Booking], values: BankValues
) -> tuple[_Balance | None, _Balance | None]:
    found: dict[str, list[_Balance]] = defaultdict(list)
    for balance in find(statement, "Bal"):
        kind = code(balance, "Tp/CdOrPrtry/Cd", "Tp/Cd")
        amount = values.amount(balance, "Amt") if kind in ("OPBD", "PRCD", "CLBD", "ITBD") else None
        if amount is not None:
            dated = values.moment(balance, "Dt")
            latest = max((each.booked_on for each in bookings), default=None)
            day = dated[0] if dated else latest or values.created(statement)[0]
            found[kind].append((day, amount * values.sign(balance)))
    openings = sorted(found["OPBD"] or found["PRCD"], key=lambda each: each[0])
    closings = sorted(found["CLBD"], key=lambda each: each[0])
    # The pages of a long statement meet at interim balances. In a report during the day, such a
    # balance also counts entries that earlier reports gave.
    interim = found["ITBD"] if is_final else []
    if interim and not openings and (closings or interim[1:]):
        openings = [interim.pop(0)]
    closings = closings or interim
    return (openings[0] if openings else None), (closings[-1] if closings else None)
