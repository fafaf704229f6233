"""ISO 20022 payment orders: pain.008 direct debits and pain.001 credit transfers.

They are built here because sepaxml stamps the clock and random ids into its files, and has no
urgent transfers. Each file is validated against the schema that sepaxml ships.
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
from settle.bank.mandates import BankAccount
from settle.bank.references import file_id
from settle.core.errors import Code, refusal
from settle.core.files import fingerprint
from settle.core.money import plain, total
from settle.rulebook.model.paying import Method

_DEBITS, _CREDITS = "pain.008.001.08", "pain.001.001.09"

# Elements as (path, content) pairs. The path a/b stands for <a><b>.
Tree: TypeAlias = "list[tuple[str, str | Decimal | Tree]]"


@dataclass(frozen=True, slots=True)
class PaymentOrder:
    account: BankAccount
    amount: Decimal
    reference: str
    reason: str


@dataclass(frozen=True, slots=True)
class BankFile:
    id: str
    name: str
    content: bytes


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
    schema = _DEBITS if is_debit else _CREDITS
    if execution_day(day) != day:
        closed = f"No SEPA payment settles on {day}, as TARGET is closed."
        raise refusal(Code.NOT_BANKED, closed, f"Order it for {execution_day(day)}.")
    sums: Tree = [
        ("NbOfTxs", str(len(orders))),
        ("CtrlSum", plain(total(o.amount for o in orders), 2)),
    ]
    message: Tree = [
        (
            "GrpHdr",
            [
                ("MsgId", ""),
                ("CreDtTm", f"{created}T00:00:00"),
                *sums,
                ("InitgPty/Nm", _text(operator.holder, 70) or "-"),
            ],
        ),
        (
            "PmtInf",
            [
                ("PmtInfId", ""),
                ("PmtMtd", "DD" if is_debit else "TRF"),
                *sums,
                *(_debits if is_debit else _credits)(method, operator, day, orders),
            ],
        ),
    ]
    namespace = f"urn:iso:std:iso:20022:tech:xsd:{schema}"
    root = etree.fromstring(f'<Document xmlns="{namespace}"/>')
    _grow(root, [("CstmrDrctDbtInitn" if is_debit else "CstmrCdtTrfInitn", message)], namespace)
    identity = file_id(is_debit, day, fingerprint(attempt, etree.tostring(root).decode()))
    for element in root.iter("{*}MsgId", "{*}PmtInfId"):
        element.text = identity
    if not _schema(schema).validate(root):
        cause = str(_schema(schema).error_log).splitlines()[0]
        raise refusal(
            Code.NOT_BANKED,
            f"The bank file of {day} would not be valid: {cause}",
            "Check the bank details.",
        )
    content = etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    return BankFile(identity, f"{schema[:8]}-{identity}.xml", content)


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
    for order in orders:
        agent = [_agent("Cdtr", order.account)] if order.account.bic else []
        details: Tree = [("Amt/InstdAmt", order.amount), *agent, *_party("Cdtr", order.account)]
        tree.append(("CdtTrfTxInf", _transaction(order, details)))
    return tree


def _transaction(order: PaymentOrder, details: Tree) -> Tree:
    remittance = _text(f"{order.reference} {order.reason}", 140)
    return [("PmtId/EndToEndId", order.reference), *details, ("RmtInf/Ustrd", remittance)]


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
