"""ISO 20022 bank files as events: camt.053 and camt.054 entries, and pain.002 rejections."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

from lxml.etree import _Element

from settle.core import limits
from settle.core.errors import Code, Location, refusal
from settle.core.files import line_of, local_name, parse_xml
from settle.core.money import total
from settle.inputs.events import PAYMENT_SENT, Event
from settle.inputs.unpack import Member
from settle.rulebook.model import Rules
from settle.rulebook.vocabulary import Happening

_REFERENCES = ("Refs/EndToEndId", "RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Ustrd")


def read_bank_file(member: Member, rules: Rules) -> list[Event]:
    at = Location(member.shown)
    if member.path.stat().st_size > limits.WHOLE_XML_BYTES:
        message = f"The bank file is larger than {limits.WHOLE_XML_BYTES:,} bytes."
        raise refusal(Code.LIMIT, message, "Ask the bank for a shorter span.", at)
    root = parse_xml(member.path.read_bytes(), member.shown)
    reader = _BankReader(member.shown, rules)
    for body in root.iter("*"):
        if local_name(body) in ("BkToCstmrStmt", "BkToCstmrDbtCdtNtfctn"):
            return [event for entry in _all(body, "*/Ntry") for event in reader.entry(entry)]
        if local_name(body) == "CstmrPmtStsRpt":
            return list(reader.rejections(body))
    message = "This XML is not a bank statement, notification or status report."
    raise refusal(Code.UNREADABLE, message, "Give camt.053, camt.054 or pain.002.", at)


def _all(element: _Element, *paths: str) -> list[_Element]:
    """Versions of a message differ in namespace, but hardly in the paths that matter here."""
    return [found for path in paths for found in element.findall("{*}" + path.replace("/", "/{*}"))]


def _texts(element: _Element, *paths: str) -> list[str]:
    return [text for found in _all(element, *paths) if (text := (found.text or "").strip())]


def _text(element: _Element, *paths: str) -> str:
    return next(iter(_texts(element, *paths)), "")


class _BankReader:
    def __init__(self, shown: str, rules: Rules) -> None:
        self._shown = shown
        self._currency = rules.currency
        self._decimals = rules.rounding.decimals
        self._zone = ZoneInfo(rules.timezone)

    def entry(self, entry: _Element) -> list[Event]:
        """One event for each payment in an entry, provided that they add up to it."""
        details = _all(entry, "NtryDtls/TxDtls")
        whole = self._event(entry, details[0] if len(details) == 1 else entry, entry)
        if len(details) < 2:
            batch = _text(entry, "NtryDtls/Btch/PmtInfId", "NtryDtls/Btch/MsgId", "AddtlNtryInf")
            return [replace(whole, reference=whole.reference or batch)]
        if all(_all(detail, "Amt", "AmtDtls/TxAmt/Amt") for detail in details):
            parts = [self._event(entry, detail, detail) for detail in details]
            signed = total(
                (part.amount or 0) * Decimal(1 if _is_credit(detail, entry) else -1)
                for part, detail in zip(parts, details, strict=True)
            )
            if signed == (whole.amount or 0) * (1 if _is_credit(entry, entry) else -1):
                return parts
        references = dict.fromkeys(_text(detail, *_REFERENCES) for detail in details)
        doubt = f"its {len(details)} payments do not add up to the entry"
        doubt = f"{whole.doubt}, and {doubt}" if whole.doubt else doubt
        return [replace(whole, reference=" ".join(references), doubt=doubt)]

    def rejections(self, report: _Element) -> Iterator[Event]:
        day, clock = self._moment(report, "GrpHdr/CreDtTm")

        def rejected(element: _Element, reference: str) -> Event:
            amounts = _all(element, "OrgnlTxRef/Amt/InstdAmt")
            return Event(
                date=day,
                time=clock,
                kind=Happening.DEBIT_FAILED,
                amount=self._amount(amounts[0]) if amounts else None,
                reference=_text(element, reference),
                at=self._place(element),
            )

        # The narrowest level that names a rejection says which payments it covers.
        found = []
        for batch in _all(report, "OrgnlPmtInfAndSts"):
            status = _text(batch, "PmtInfSts") or _text(report, "OrgnlGrpInfAndSts/GrpSts")
            payments = _all(batch, "TxInfAndSts")
            found += [
                rejected(payment, "OrgnlEndToEndId")
                for payment in payments
                if (_text(payment, "TxSts") or status) == "RJCT"
            ]
            if status == "RJCT" and not payments:
                found.append(rejected(batch, "OrgnlPmtInfId"))
        yield from found
        for group in _all(report, "OrgnlGrpInfAndSts"):
            if _text(group, "GrpSts") == "RJCT" and not found:
                yield rejected(group, "OrgnlMsgId")

    def _event(self, entry: _Element, detail: _Element, holder: _Element) -> Event:
        amounts = _all(holder, "Amt", "AmtDtls/TxAmt/Amt")
        if not amounts:
            at = self._place(holder)
            raise refusal(Code.BAD_VALUE, "The entry has no amount.", "Export it again.", at)
        amount, currency = self._amount(amounts[0]), amounts[0].get("Ccy")
        is_credit = _is_credit(holder, entry)
        is_return = _text(entry, "RvslInd") in ("true", "1") or bool(_all(detail, "RtrInf"))
        doubts = {
            "it is not booked yet": _text(entry, "Sts/Cd", "Sts") != "BOOK",
            f"it is in {currency}": currency != self._currency,
            "it has too many decimals": amount != round(amount, self._decimals),
            "it is a payout that came back": is_credit and is_return,
        }
        day, clock = self._moment(entry, "BookgDt/DtTm", "BookgDt/Dt", "ValDt/DtTm", "ValDt/Dt")
        outgoing = Happening.DEBIT_FAILED if is_return else PAYMENT_SENT
        references = [text for text in _texts(detail, *_REFERENCES) if text != "NOTPROVIDED"]
        return Event(
            date=day,
            time=clock,
            kind=Happening.PAYMENT_RECEIVED if is_credit else outgoing,
            amount=amount,
            reference=" ".join(references)[: limits.FIELD_LENGTH],
            doubt=", and ".join(doubt for doubt, holds in doubts.items() if holds),
            at=self._place(holder),
        )

    def _amount(self, element: _Element) -> Decimal:
        text = (element.text or "").strip()
        if not re.fullmatch(r"[0-9]{1,18}(\.[0-9]{0,5})?|\.[0-9]{1,5}", text):
            message = f"'{text[:40]}' is not an amount."
            raise refusal(Code.BAD_VALUE, message, "Export it again.", self._place(element))
        return Decimal(text)

    def _moment(self, element: _Element, *paths: str) -> tuple[date, time | None]:
        parent = element.getparent()
        text = _text(element, *paths) or _text(element if parent is None else parent, "CreDtTm")
        try:
            if "T" not in text:
                return date.fromisoformat(text[:10]), None
            moment = datetime.fromisoformat(text)
            local = moment.astimezone(self._zone) if moment.tzinfo else moment
        except (ValueError, OverflowError) as error:
            message = f"'{text[:40]}' is not a date."
            raise refusal(
                Code.BAD_VALUE, message, "Export it again.", self._place(element)
            ) from error
        return local.date(), local.time()

    def _place(self, element: _Element) -> Location:
        return Location(self._shown, line_of(element))


def _is_credit(holder: _Element, entry: _Element) -> bool:
    return (_text(holder, "CdtDbtInd") or _text(entry, "CdtDbtInd")) == "CRDT"
