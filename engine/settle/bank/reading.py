"""Every document in a file from the bank: camt.052, 053 and 054, CBI statements and pain.002."""

import codecs
import re

from lxml.etree import _Element

from settle.bank.accounts import read_statement
from settle.bank.elements import BankValues, find
from settle.bank.payees import read_payee_checks
from settle.bank.records import BankReport
from settle.bank.rejections import read_status
from settle.core import limits
from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.files import decode, local_name, marked_encoding, parse_xml
from settle.core.messages import say
from settle.core.money import exact
from settle.inputs.unpack import Member
from settle.rulebook.model import Rules

_DECLARATION = r"\ufeff?<\?xml\s[^>]*\?>"


@exact
def read_report(member: Member, rules: Rules) -> BankReport:
    if member.path.stat().st_size > limits.WHOLE_XML_BYTES:
        message = say("The bank file is larger than {limit} bytes.", limit=limits.WHOLE_XML_BYTES)
        raise refusal(
            Code.LIMIT, message, say("Ask the bank for a shorter span."), Location(member.shown)
        )
    root = _parse(member.path.read_bytes(), member.shown)
    values = BankValues(member.shown, rules)
    accounts = [
        each
        for each in root.iter("{*}Stmt", "{*}Rpt", "{*}Ntfctn")
        if find(each, "Acct", "Ntry") or _parent_name(each).startswith(("BkToCstmr", "CBI"))
    ]
    reports = [each for each in root.iter("*") if _is_status_report(each)]
    read = {*accounts, *reports}
    holders = {holder for each in read for holder in each.iterancestors()}
    unread = [each for each in root.iter("{*}Document") if each not in holders]
    unread += [each for each in root.iter("{*}Ntry") if each.getparent() not in read]
    if unread or not read:
        raise refusal(
            Code.UNREADABLE,
            say("This XML is not a bank statement, notification or status report."),
            say("Give camt.052, camt.053, camt.054, pain.002 or a CBI statement in XML."),
            values.place(unread[0]) if unread else Location(member.shown),
        )
    statuses = [read_status(each, values) for each in reports]
    return BankReport(
        tuple(read_statement(each, values) for each in accounts),
        tuple(each for status in statuses for each in status.rejections),
        tuple(each for status in statuses for each in status.warnings),
        tuple(each for status in statuses for each in status.executed),
        tuple(each for report in reports for each in read_payee_checks(report, values)),
    )


def _parent_name(element: _Element) -> str:
    parent = element.getparent()
    return "" if parent is None else local_name(parent)


def _is_status_report(element: _Element) -> bool:
    name = local_name(element)
    if name.startswith("CBI"):
        return bool(find(element, "OrgnlGrpInfAndSts"))
    return name == "CstmrPmtStsRpt" or name.startswith("pain.002")


def _parse(content: bytes, shown: str) -> _Element:
    try:
        return parse_xml(content, shown)
    except SettleError as error:
        if b"<!DOCTYPE" in content:
            raise
        # Downloads are often joined end to end, or saved again in another encoding than they name.
        try:
            joined = re.sub(_DECLARATION, lambda m: "\n" * m[0].count("\n"), _decoded(content))
            root = parse_xml(f"<joined>{joined}</joined>".encode(), shown)
        except UnicodeError:
            raise error from None
        if any(
            (each or "").strip("\ufeff \t\r\n") for each in (root.text, *(e.tail for e in root))
        ):
            raise
        return root


def _decoded(content: bytes) -> str:
    if marked_encoding(content) not in (None, "utf-8-sig"):
        return decode(content)
    documents = re.split(rb"(?=<\?xml\s)", content.replace(codecs.BOM_UTF8, b""))
    return "".join(map(decode, documents))
