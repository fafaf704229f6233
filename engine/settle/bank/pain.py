"""Payment orders: pain.008 direct debits, and credit transfers as pain.001 or in CBI's format.

They are built here because sepaxml stamps the clock and random ids into its files, and has no
urgent transfers. An ISO file is validated against the schema that sepaxml ships. CBI's schema is
not ours to ship.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import TypeAlias

from lxml import etree
from text_unidecode import unidecode

from settle.bank.calendar import execution_day
from settle.bank.countries import abi_of
from settle.bank.mandates import BankAccount
from settle.bank.references import file_id
from settle.core.errors import Code, refusal
from settle.core.files import fingerprint
from settle.core.messages import say
from settle.core.money import plain, total
from settle.rulebook.model.paying import Method

_DEBITS, _CREDITS = "pain.008.001.08", "pain.001.001.09"
_CBI = "urn:CBI:xsd:CBIPaymentRequest.00.04.01"

# Elements as (path, content) pairs. The path a/b stands for <a><b>.
Tree: TypeAlias = "list[tuple[str, str | Decimal | Tree]]"


@dataclass(frozen=True, slots=True)
class PaymentOrder:
    """One payment to or from an account."""

    account: BankAccount
    amount: Decimal
    reference: str
    reason: str


@dataclass(frozen=True, slots=True)
class BankFile:
    """A file of orders, and the id by which the bank reports on it."""

    id: str
    name: str
    content: bytes


def goes_alone(method: Method) -> bool:
    """Whether each payment needs a file of its own, as CBI asks of an urgent one."""
    return method.format == "cbi" and method.urgent


def order_file(
    method: Method,
    operator: BankAccount,
    day: date,
    created: date,
    orders: Sequence[PaymentOrder],
    attempt: str = "",
) -> BankFile:
    """The file for one method and day, of orders that have no obstacle.

    Its id is a digest of all that it says. A bank refuses an id that it has seen, so orders that
    are sent again unchanged need another `attempt`.
    """
    is_debit = method.kind == "sepa_direct_debit"
    if execution_day(day) != day:
        closed = say("No SEPA payment settles on {day}, as TARGET is closed.", day=day)
        raise refusal(Code.NOT_BANKED, closed, say("Order it for {day}.", day=execution_day(day)))
    if method.format == "cbi":
        prefix, root = "cbi", _cbi_request(method, operator, day, created, orders)
    else:
        prefix = "pain.008" if is_debit else "pain.001"
        root = _iso_document(method, operator, day, created, orders)
    identity = file_id(is_debit, day, fingerprint(attempt, etree.tostring(root).decode()))
    for element in root.iter("{*}MsgId", "{*}PmtInfId"):
        element.text = identity
    if method.format != "cbi":
        _validate(root, _DEBITS if is_debit else _CREDITS, day)
    content = etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    return BankFile(identity, f"{prefix}-{identity}.xml", content)


def _iso_document(
    method: Method, operator: BankAccount, day: date, created: date, orders: Sequence[PaymentOrder]
) -> etree._Element:
    is_debit = method.kind == "sepa_direct_debit"
    payments = (_debits if is_debit else _credits)(method, operator, day, orders)
    batch: Tree = [("PmtInfId", ""), ("PmtMtd", "DD" if is_debit else "TRF"), *_sums(orders)]
    message: Tree = [_header(operator, created, orders, []), ("PmtInf", batch + payments)]
    namespace = f"urn:iso:std:iso:20022:tech:xsd:{_DEBITS if is_debit else _CREDITS}"
    root = etree.fromstring(f'<Document xmlns="{namespace}"/>')
    _grow(root, [("CstmrDrctDbtInitn" if is_debit else "CstmrCdtTrfInitn", message)], namespace)
    return root


def _cbi_request(
    method: Method, operator: BankAccount, day: date, created: date, orders: Sequence[PaymentOrder]
) -> etree._Element:
    assert len(orders) == 1 or not goes_alone(method)
    batch: Tree = [
        ("PmtInfId", ""),
        ("PmtMtd", "TRA" if method.urgent else "TRF"),
        ("PmtTpInf/SvcLvl/Cd", "URGP" if method.urgent else "SEPA"),
        ("ReqdExctnDt/Dt", str(day)),
        *_party("Dbtr", operator),
        ("DbtrAgt/FinInstnId/ClrSysMmbId/MmbId", abi_of(operator.iban)),
        ("ChrgBr", "SLEV"),
    ]
    for order in orders:
        # CBI asks for the kind of a domestic payment. This one is that of paying a supplier.
        details: Tree = [("PmtTpInf/CtgyPurp/Cd", "SUPP"), *_payee(order)]
        batch.append(("CdtTrfTxInf", _transaction(order, details, order.reference)))
    sender: Tree = [("Id/OrgId/Othr", [("Id", operator.cuc), ("Issr", "CBI")])]
    root = etree.fromstring(f'<CBIPaymentRequest xmlns="{_CBI}"/>')
    _grow(root, [_header(operator, created, orders, sender), ("PmtInf", batch)], _CBI)
    return root


def _header(
    operator: BankAccount, created: date, orders: Sequence[PaymentOrder], sender: Tree
) -> tuple[str, Tree]:
    party: Tree = [("Nm", _text(operator.holder, 70) or "-"), *sender]
    stamp: Tree = [("MsgId", ""), ("CreDtTm", f"{created}T00:00:00")]
    return "GrpHdr", [*stamp, *_sums(orders), ("InitgPty", party)]


def _sums(orders: Sequence[PaymentOrder]) -> Tree:
    amount = total(order.amount for order in orders)
    return [("NbOfTxs", str(len(orders))), ("CtrlSum", plain(amount, 2))]


def _validate(root: etree._Element, schema: str, day: date) -> None:
    if not _schema(schema).validate(root):
        cause = str(_schema(schema).error_log).splitlines()[0]
        message = say("The bank file of {day} would not be valid: {cause}", day=day, cause=cause)
        raise refusal(Code.NOT_BANKED, message, say("Check the bank details."))


def _debits(
    method: Method, operator: BankAccount, day: date, orders: Sequence[PaymentOrder]
) -> Tree:
    kind: Tree = [("SvcLvl/Cd", "SEPA"), ("LclInstrm/Cd", method.scheme), ("SeqTp", "RCUR")]
    scheme: Tree = [("Id", operator.creditor_id), ("SchmeNm/Prtry", "SEPA")]
    tree: Tree = [("PmtTpInf", kind), ("ReqdColltnDt", str(day)), *_party("Cdtr", operator)]
    tree += [_agent("Cdtr", operator), ("ChrgBr", "SLEV"), ("CdtrSchmeId/Id/PrvtId/Othr", scheme)]
    for order in orders:
        mandate: Tree = [
            ("MndtId", order.account.mandate_id),
            ("DtOfSgntr", str(order.account.mandate_date)),
        ]
        details: Tree = [
            ("InstdAmt", order.amount),
            ("DrctDbtTx/MndtRltdInf", mandate),
            _agent("Dbtr", order.account),
        ]
        tree.append(
            ("DrctDbtTxInf", _transaction(order, [*details, *_party("Dbtr", order.account)]))
        )
    return tree


def _credits(
    method: Method, operator: BankAccount, day: date, orders: Sequence[PaymentOrder]
) -> Tree:
    kind: Tree = (
        [("InstrPrty", "HIGH"), ("SvcLvl/Cd", "URGP")] if method.urgent else [("SvcLvl/Cd", "SEPA")]
    )
    tree: Tree = [("PmtTpInf", kind), ("ReqdExctnDt/Dt", str(day)), *_party("Dbtr", operator)]
    tree += [_agent("Dbtr", operator), ("ChrgBr", "SLEV")]
    return tree + [("CdtTrfTxInf", _transaction(order, _payee(order))) for order in orders]


def _payee(order: PaymentOrder) -> Tree:
    agent = [_agent("Cdtr", order.account)] if order.account.bic else []
    return [("Amt/InstdAmt", order.amount), *agent, *_party("Cdtr", order.account)]


def _transaction(order: PaymentOrder, details: Tree, instruction: str = "") -> Tree:
    ids: Tree = [("InstrId", instruction)] if instruction else []
    remittance = _text(f"{order.reference} {order.reason}", 140)
    ids.append(("EndToEndId", order.reference))
    return [("PmtId", ids), *details, ("RmtInf/Ustrd", remittance)]


def _party(role: str, account: BankAccount) -> Tree:
    party: Tree = [("Nm", _text(account.holder, 70) or "-")]
    if address := account.address:
        parts = {
            "StrtNm": _text(address.street, 70),
            "PstCd": _text(address.postcode, 16),
            "TwnNm": _text(address.city, 35) or "-",
            "CtrySubDvsn": _text(address.province, 35),
            "Ctry": address.country,
        }
        party.append(("PstlAdr", [(tag, part) for tag, part in parts.items() if part]))
    return [(role, party), (f"{role}Acct/Id/IBAN", account.iban)]


def _agent(role: str, account: BankAccount) -> tuple[str, str]:
    path = f"{role}Agt/FinInstnId"
    return (f"{path}/BICFI", account.bic) if account.bic else (f"{path}/Othr/Id", "NOTPROVIDED")


def _text(text: str, length: int) -> str:
    """Text in SEPA's basic Latin character set."""
    latin = re.sub(r"[^A-Za-z0-9/?:().,'+-]+", " ", unidecode(text).replace("&", "+"))
    return latin.strip()[:length].strip()


def _grow(parent: etree._Element, tree: Tree, namespace: str) -> None:
    for path, content in tree:
        element = parent
        for tag in path.split("/"):
            element = etree.SubElement(element, f"{{{namespace}}}{tag}")
        if isinstance(content, list):
            _grow(element, content, namespace)
        elif isinstance(content, Decimal):
            element.text = plain(content, 2)
            element.set("Ccy", "EUR")
        else:
            element.text = content


@cache
def _schema(name: str) -> etree.XMLSchema:
    return etree.XMLSchema(
        etree.fromstring((files("sepaxml") / "schemas" / f"{name}.xsd").read_bytes())
    )
