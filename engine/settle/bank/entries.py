"""One entry of a statement as a booking, with the payments in it told from the bank's charges."""

from dataclasses import dataclass
from decimal import Decimal

from lxml.etree import _Element

from settle.bank.elements import BankValues, code, find, reference, references, text, texts
from settle.bank.records import Booking, Item
from settle.bank.references import file_ids, names_a_payment
from settle.core import limits
from settle.core.messages import say
from settle.core.money import total

# Sub-families of the bank transaction code: unpaid, returned, reversed or recalled.
_RETURNS = {"UPDD", "UPCQ", "RRTN", "RPCR", "PRDD", "RCDD", "ARET", "AREV"}
# A return may differ from its payment by a fee that the bank does not state. More is no fee.
_LARGEST_UNSTATED_FEE = Decimal(100)
_WORDS = ("RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Ustrd", "RmtInf/Strd/AddtlRmtInf", "AddtlTxInf")
_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class _Part:
    """What an entry says of one payment. `inside` is the charge known to be within `booked`."""

    sign: int
    is_return: bool
    instructed: Decimal | None
    booked: Decimal | None
    charges: Decimal
    inside: Decimal


def read_entry(entry: _Element, values: BankValues) -> Booking:
    if not (stated := find(entry, "Amt")):
        raise values.fault(entry, say("The entry has no amount."))
    amount = values.number(stated[0]) * values.sign(entry)
    currency = stated[0].get("Ccy", values.currency)
    details = find(entry, "NtryDtls/TxDtls")
    counts = [int(n[:15]) for n in texts(entry, "NtryDtls/Btch/NbOfTxs") if n.isdecimal()]
    count = sum(counts) if counts else None
    files = file_ids(" ".join(str(each) for each in entry.itertext()))
    holders = details or [entry]
    parts = [_part(holder, entry, len(holders) == 1, values) for holder in holders]
    words = [_words(holder, entry, len(holders) == 1) for holder in holders]

    is_lump = len(holders) == 1 and bool(files) and not names_a_payment(words[0])
    lacks_parts = (count or 0) > len(holders) and parts[0].instructed is parts[0].booked is None
    is_lump = is_lump or (lacks_parts and len(files) == 1)
    if is_lump:
        parts = [_part(entry, entry, True, values, is_return=all(p.is_return for p in parts))]
    split = _split(amount, parts, _charges(entry, values)[0])
    amounts, charges = split or ([None] * len(parts), _ZERO)

    is_booked = code(entry, "Sts/Cd", "Sts/Prtry", "Sts") == "BOOK"
    is_ours = currency == values.currency
    uneven = say("its {count} payments do not add up to the entry", count=len(parts))
    doubts = {
        say("it is not booked yet"): not is_booked,
        say("it is in {currency}", currency=currency): not is_ours,
        say("it has too many decimals"): any(
            each != round(each, values.decimals) for each in (amount, *amounts) if each
        ),
        uneven if parts[1:] else say("its details give another amount"): is_ours and not split,
        say(
            "it lists {listed} of its {count} payments", listed=len(details), count=count
        ): lacks_parts and details and not is_lump,
        say("it names several of our files"): is_lump and len(files) > 1,
    }
    booking = values.moment(entry, "BookgDt", "ValDt") or (values.created(entry)[0], None)
    day, clock = values.moment(entry, "ValDt") or booking
    items = () if is_lump else tuple(map(_item, holders, words, parts, amounts))
    return Booking(
        date=day,
        time=(booking[1] or clock) if booking[0] == day else None,
        booked_on=booking[0],
        amount=amount,
        charges=charges,
        is_booked=is_booked,
        is_on_account=is_booked and is_ours,
        is_return=all(part.is_return for part in parts),
        bank_reference=reference(entry, "AcctSvcrRef"),
        file=files[0] if len(files) == 1 else "",
        count=count,
        items=items,
        doubt=_all_of([doubt for doubt, holds in doubts.items() if holds]),
        at=values.place(entry),
    )


def _all_of(doubts: list[str]) -> str:
    if len(doubts) < 2:
        return doubts[0] if doubts else ""
    return say("{first}, and {rest}", first=doubts[0], rest=_all_of(doubts[1:]))


def _item(holder: _Element, words: str, part: _Part, amount: Decimal | None) -> Item:
    return Item(
        reference=words[: limits.FIELD_LENGTH],
        end_to_end_id=reference(holder, "Refs/EndToEndId"),
        amount=amount,
        is_credit=part.sign > 0,
        is_return=part.is_return,
        reason=text(holder, "RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry"),
        bank_reference=reference(holder, "Refs/AcctSvcrRef"),
    )


def _words(holder: _Element, entry: _Element, is_alone: bool) -> str:
    """Where a payer may quote our reference. The bank's own notes count if nothing else does."""
    words = " ".join(references(holder, "Refs/EndToEndId", *_WORDS[:-1]))
    if names_a_payment(words):
        return words
    notes = texts(holder, _WORDS[-1]) + (texts(entry, "AddtlNtryInf") if is_alone else [])
    return " ".join([words, *notes]).strip()


def _is_return(element: _Element) -> bool:
    return (
        code(element, "RvslInd") in ("TRUE", "1")
        or any(len(each) for each in find(element, "RtrInf"))
        or code(element, "BkTxCd/Domn/Fmly/SubFmlyCd") in _RETURNS
        # SWIFT's code for a returned item, which some banks give in place of ISO's.
        or code(element, "BkTxCd/Prtry/Cd").startswith("NRTI")
    )


def _part(
    holder: _Element, entry: _Element, is_alone: bool, values: BankValues, is_return: bool = False
) -> _Part:
    is_return = is_return or _is_return(holder) or _is_return(entry)
    instructed = values.amount(holder, "AmtDtls/InstdAmt/Amt")
    if instructed is None and is_alone:
        instructed = values.amount(entry, "AmtDtls/InstdAmt/Amt")
    if holder is entry:
        batches = find(entry, "NtryDtls/Btch")
        booked = values.amount(batches[0], "TtlAmt") if len(batches) == 1 else None
    else:
        booked = values.amount(holder, "Amt", "AmtDtls/TxAmt/Amt")
    charged = entry if is_alone and not find(holder, "Chrgs") else holder
    if holder is entry and not find(entry, "Chrgs"):
        charged = next(iter(find(entry, "NtryDtls/TxDtls")), entry)
    charges, included = _charges(charged, values)
    sided = entry if is_alone or not find(holder, "CdtDbtInd") else holder
    # A return's charges are within its amount unless the bank says otherwise.
    inside = charges if is_return and instructed is None else included
    return _Part(values.sign(sided), is_return, instructed, booked, charges, inside)


def _charges(holder: _Element, values: BankValues) -> tuple[Decimal, Decimal]:
    """The charges that may be within the amount, and those that the bank says are."""
    possible = certain = _ZERO
    for block in find(holder, "Chrgs"):
        for record in find(block, "Rcrd") or [block]:
            amount = values.amount(record, "Amt", "TtlChrgsAndTaxAmt") or _ZERO
            included = code(record, "ChrgInclInd")
            possible += _ZERO if included in ("FALSE", "0") else amount
            certain += amount if included in ("TRUE", "1") else _ZERO
    return possible, certain


def _split(
    amount: Decimal, parts: list[_Part], on_entry: Decimal
) -> tuple[list[Decimal | None], Decimal] | None:
    """The payments and the charges that make up `amount`, or None if no reading adds up."""

    def charged(figures: list[Decimal]) -> Decimal:
        return total(p.sign * each for p, each in zip(parts, figures, strict=True)) - amount

    def first(*figures: Decimal | None) -> Decimal | None:
        return next((each for each in figures if each is not None), None)

    whole = abs(amount) if len(parts) == 1 else None
    given = [first(part.instructed, part.booked, whole) for part in parts]
    instructed = [each for each in given if each is not None]
    if len(instructed) < len(parts):
        return given, on_entry or total(part.charges for part in parts)
    booked = [
        first(part.booked, whole, each) or _ZERO
        for part, each in zip(parts, instructed, strict=True)
    ]
    on_parts = total(part.charges for part in parts)
    stated = {on_entry, on_parts, on_entry + on_parts} - {_ZERO}
    net = [each + p.sign * p.inside for p, each in zip(parts, booked, strict=True)]
    mixed = [part.instructed or each for part, each in zip(parts, net, strict=True)]
    for figures in (instructed, booked, mixed):
        if charged(figures) in stated and min(figures) >= 0:
            return [*figures], charged(figures)
    if all(part.is_return for part in parts) and (fee := charged(instructed)):
        fits = 0 < fee <= _LARGEST_UNSTATED_FEE * len(parts)
        return ([*instructed], fee) if fits else None
    if charged(booked) == 0 and min(net) >= 0:
        return [*net], charged(net)
    return ([*instructed], _ZERO) if charged(instructed) == 0 else None
