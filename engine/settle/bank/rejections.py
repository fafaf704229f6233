"""A pain.002 status report as the rejections in it, of a whole file or of single payments."""

import re

from lxml.etree import _Element

from settle.bank.elements import BankValues, code, find, reference, text, texts
from settle.bank.records import BankReport, PayeeResult, Rejection
from settle.bank.references import file_ids
from settle.core.errors import Code, Problem
from settle.core.messages import say

_REFUSED = ("RJCT", "CANC")
_SETTLED = {"ACSC", "ACCC"}
_KNOWN = re.compile("|".join(["AC[A-Z]{2}|PART|PATC|PDNG|RCVD", *_REFUSED, *PayeeResult]))
_DUPLICATES = {"DU01", "DU02", "DU03", "DU04", "DU05", "DUPL", "AM05", "RF01"}
_SAYS_DUPLICATE = re.compile(r"dupli[ck]|doppel|doublon", re.IGNORECASE)
_REMEDY = say("Ask the bank which payments it refused, and record each in an events file.")


def read_status(report: _Element, values: BankValues) -> BankReport:
    day, clock = values.created(report)
    group = next(iter(find(report, "OrgnlGrpInfAndSts")), report)
    rejections, warnings = [], []

    def reject(levels: list[_Element], payment: str = "") -> None:
        """`levels` are the elements that speak of it, from the narrowest."""
        told = next((level for level in levels if find(level, "StsRsnInf")), levels[0])
        codes = texts(told, "StsRsnInf/Rsn/Cd", "StsRsnInf/Rsn/Prtry", "StsRsnInf/StsRsn/Cd")
        reason = " ".join([*codes, *texts(told, "StsRsnInf/AddtlInf")])
        rejections.append(
            Rejection(
                date=day,
                time=clock,
                file=file_reported(levels),
                reference=payment,
                amount=values.amount(levels[0], "OrgnlTxRef/Amt/InstdAmt"),
                reason=reason[:200],
                is_duplicate=bool(
                    _DUPLICATES & {each.upper() for each in codes} or _SAYS_DUPLICATE.search(reason)
                ),
                at=values.place(levels[0]),
            )
        )

    def warn(element: _Element, message: str) -> None:
        warnings.append(Problem(Code.STATEMENT, message, _REMEDY, values.place(element), True))

    for stated in report.iter("{*}GrpSts", "{*}PmtInfSts", "{*}TxSts"):
        if (word := (stated.text or "").strip()) and not _KNOWN.fullmatch(word.upper()):
            warn(
                stated,
                say("The status '{word}' is not known, and is not acted on.", word=word[:40]),
            )
    for batch in find(report, "OrgnlPmtInfAndSts") or [report]:
        levels = [group] if batch is report else [batch, group]
        status = code(batch, "PmtInfSts") or code(group, "GrpSts")
        payments = find(batch, "TxInfAndSts")
        # In a file that is accepted in part, a payment listed with only a reason is refused.
        refused = [
            each
            for each in payments
            if (code(each, "TxSts") or status) in _REFUSED
            or (status == "PART" and not code(each, "TxSts") and find(each, "StsRsnInf"))
        ]
        size = _count(levels, "OrgnlNbOfTxs")
        counted = _refused_count(levels)
        if status in _REFUSED and (not payments or (size and counted == size > len(refused))):
            reject(levels)
            continue
        for payment in refused:
            if name := payment_reported(payment):
                reject([payment, *levels], name)
            else:
                warn(payment, say("The bank refused a payment without saying which."))
        if status in _REFUSED and len(refused) == len(payments) and size != len(refused):
            warn(
                levels[0],
                say(
                    "The bank marks the file as refused, but lists {count} of its payments. Only "
                    "those listed are taken as refused.",
                    count=len(refused),
                ),
            )
        elif counted > len(refused) or (status == "PART" and not payments):
            warn(
                levels[0], say("The bank refused a part of the file, and does not list all of it.")
            )
    states = {code(each, "PmtInfSts") for each in find(report, "OrgnlPmtInfAndSts")}
    is_executed = not rejections and bool({code(group, "GrpSts"), *states} & _SETTLED)
    ids = (
        file_ids(" ".join(texts(report, "*/OrgnlMsgId", "*/OrgnlPmtInfId"))) if is_executed else ()
    )
    return BankReport(rejections=tuple(rejections), warnings=tuple(warnings), executed=tuple(ids))


def file_reported(levels: list[_Element]) -> str:
    """The file that some levels of a report speak of. They come from the narrowest."""
    ids = [each for level in levels[::-1] for each in texts(level, "OrgnlMsgId", "OrgnlPmtInfId")]
    # A bank's portal may put our batch in a message of its own.
    return next(iter(file_ids(" ".join(ids)) or ids), "")


def payment_reported(payment: _Element) -> str:
    return reference(payment, "OrgnlEndToEndId", "OrgnlInstrId", "OrgnlTxRef/RmtInf/Ustrd")


def _count(elements: list[_Element], path: str) -> int:
    written = next(filter(None, (text(each, path) for each in elements)), "")
    return int(written) if re.fullmatch(r"[0-9]{1,15}", written) else 0


def _refused_count(levels: list[_Element]) -> int:
    tallies = [each for level in levels for each in find(level, "NbOfTxsPerSts")]
    return _count([each for each in tallies if code(each, "DtldSts") in _REFUSED], "DtldNbOfTxs")
