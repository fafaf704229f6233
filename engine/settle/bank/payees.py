"""A pain.002 status report as the results of verifying payees' names against their accounts."""

from collections.abc import Iterator

from lxml.etree import _Element

from settle.bank.elements import BankValues, find, texts
from settle.bank.records import PayeeCheck, PayeeResult
from settle.bank.rejections import file_reported, payment_reported

_RESULTS = {each.value: each for each in PayeeResult}
# A bank gives the result as a status, or as the reason for another status.
_PLACES = ("TxSts", "PmtInfSts", "GrpSts", "StsRsnInf/Rsn/Cd", "StsRsnInf/Rsn/Prtry")


def read_payee_checks(report: _Element, values: BankValues) -> Iterator[PayeeCheck]:
    """A file's own result is given only where the payments that it lists do not account for it."""
    groups = find(report, "OrgnlGrpInfAndSts")
    for batch in find(report, "OrgnlPmtInfAndSts") or [report]:
        levels = [batch, *groups]
        listed = [
            check
            for payment in find(batch, "TxInfAndSts")
            if (check := _check([payment], levels, payment_reported(payment), values))
        ]
        yield from listed
        whole = _check(levels, levels, "", values)
        has_mismatch = any(each.result is not PayeeResult.MATCH for each in listed)
        if whole and not has_mismatch and not (listed and whole.result is PayeeResult.MATCH):
            yield whole


def _check(
    elements: list[_Element], levels: list[_Element], reference: str, values: BankValues
) -> PayeeCheck | None:
    """The result that the first of some elements gives, if any does."""
    for element in elements:
        for code in map(str.upper, texts(element, *_PLACES)):
            if code in _RESULTS:
                day, clock = values.created(levels[0])
                return PayeeCheck(
                    date=day,
                    time=clock,
                    file=file_reported(levels),
                    reference=reference,
                    result=_RESULTS[code],
                    note=" ".join(texts(element, "StsRsnInf/AddtlInf"))[:200],
                    at=values.place(element),
                )
    return None
