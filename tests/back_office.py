"""A back office with a ledger, and the files that its bank sends it.

Under tr08-d7 the week of 4 July 2016 is fixed on Monday 11th, debited on Tuesday 12th and paid out
on Friday 15th. Late money counts until the 19th, and is paid out on the 22nd.
"""

from dataclasses import dataclass, field
from decimal import Decimal

from lxml import etree

import settle
from support import EVENTS, TRADES, Desk

OURS = "IT55Z9999999999000000000001"
IBANS = {
    "A": "IT71Z9999999999000000000101",
    "B": "IT44Z9999999999000000000102",
    "C": "IT17Z9999999999000000000103",
    "D": "DE71999999990000000106",
}
# Germans pay no VAT here, which keeps the arithmetic in plain sight.
PEOPLE = "participant,name,country,iban,mandate_id,mandate_date\n" + "".join(
    f"{name},{name},DE,{iban},M{name},2016-01-01\n" for name, iban in IBANS.items()
)
OPERATOR = {"operator_iban": OURS, "operator_creditor_id": "IT81ZZZ0000099999999990"}
WEEK = "1,A,MGP,BID,2016-07-05,1,200\n2,B,MGP,BID,2016-07-05,1,500\n3,C,MGP,OFF,2016-07-05,1,700"
ISO = "urn:iso:std:iso:20022:tech:xsd"


@dataclass
class BackOffice:
    desk: Desk
    rulebook: object = "tr08-d7"
    people: str = PEOPLE
    parameters: dict = field(default_factory=dict)
    ledger: object = "ledger"
    references: dict = field(default_factory=dict)
    runs: int = 0

    def run(self, as_of, trades="", *bank, events=None, folder=False, **options):
        """In `events` and the bank's files, {A} stands for the reference of A's first position."""
        self.runs += 1
        files = [
            self.desk.write(f"bank{self.runs}-{n}.xml", text.format(**self.references))
            for n, text in enumerate(bank)
        ]
        if events is not None:
            files.append(self.desk.table("events.csv", events.format(**self.references), EVENTS))
        run = settle.run(
            self.rulebook,
            trades=self.desk.table("trades.csv", trades, TRADES) if trades else [],
            participants=self.desk.table("people.csv", self.people),
            events=files,
            as_of=as_of,
            ledger=self.ledger,
            parameters=(OPERATOR if "d7" in str(self.rulebook) else {}) | self.parameters,
            **{"out": f"run{self.runs}" if folder else None, "xml": False} | options,
        )
        for position in run.positions:
            self.references.setdefault(position.participant, position.reference)
        for order in run.orders:
            self.references.setdefault(order.file[14:16], order.file[14:-4])
        return run

    def status(self, as_of):
        return settle.status(self.ledger, as_of=as_of)


def instructions(run):
    """What the bank reads in a run's files: day, whose account, and what it adds to ours."""
    holders = {iban: name for name, iban in IBANS.items()}
    found = []
    for path in sorted((run.folder / "sepa").glob("*.xml")):
        root = etree.parse(path).getroot()
        is_debit = "pain.008" in path.name
        ours, theirs = ("CdtrAcct", "DbtrAcct") if is_debit else ("DbtrAcct", "CdtrAcct")
        assert root.findtext(f".//{{*}}{ours}//{{*}}IBAN") == OURS
        day = root.findtext(".//{*}ReqdColltnDt") or root.findtext(".//{*}ReqdExctnDt/{*}Dt")
        for each in root.iter("{*}DrctDbtTxInf", "{*}CdtTrfTxInf"):
            amount = Decimal(each.findtext(".//{*}InstdAmt"))
            holder = holders[each.findtext(f"{{*}}{theirs}//{{*}}IBAN")]
            found.append((day, holder, amount if is_debit else -amount))
    return sorted(found)


def ordered(run):
    """The same, from the run's own table."""
    return [(str(each.date), each.participant, -each.amount) for each in run.orders if each.file]


def item(reference, amount=None, returned=False):
    stated = f'<AmtDtls><InstdAmt><Amt Ccy="EUR">{amount}</Amt></InstdAmt></AmtDtls>'
    return (
        f"<TxDtls><Refs><EndToEndId>{reference}</EndToEndId></Refs>{stated if amount else ''}"
        f"{'<RtrInf><Rsn><Cd>AC04</Cd></Rsn></RtrInf>' * returned}</TxDtls>"
    )


def lump(file):
    return f"<Btch><PmtInfId>{file}</PmtInfId></Btch>"


def entry(day, amount, details="", ref="", more=""):
    return (
        f"<Ntry>{_signed(amount)}{more}<Sts>BOOK</Sts><BookgDt><Dt>{day}</Dt></BookgDt>"
        f"<AcctSvcrRef>{ref}</AcctSvcrRef><NtryDtls>{details}</NtryDtls></Ntry>"
    )


def statement(*entries, balances=(), account=OURS):
    stated = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>{_signed(amount)}"
        f"<Dt><Dt>{day}</Dt></Dt></Bal>"
        for code, (day, amount) in zip(("OPBD", "CLBD"), balances, strict=False)
    )
    return (
        f'<Document xmlns="{ISO}:camt.053.001.02"><BkToCstmrStmt><Stmt>'
        f"<Acct><Id><IBAN>{account}</IBAN></Id></Acct>{stated}{''.join(entries)}"
        "</Stmt></BkToCstmrStmt></Document>"
    )


def notification(*entries):
    text = statement(*entries).replace("053", "054", 1)
    return text.replace("BkToCstmrStmt", "BkToCstmrDbtCdtNtfctn").replace("Stmt>", "Ntfctn>")


def rejection(day, file, reference="", reason="FF01"):
    why = f"<StsRsnInf><Rsn><Cd>{reason}</Cd></Rsn></StsRsnInf>"
    whole = f"<GrpSts>RJCT</GrpSts>{why}"
    one = (
        f"<OrgnlPmtInfAndSts><TxInfAndSts><OrgnlEndToEndId>{reference}</OrgnlEndToEndId>"
        f"<TxSts>RJCT</TxSts>{why}</TxInfAndSts></OrgnlPmtInfAndSts>"
    )
    return (
        f'<Document xmlns="{ISO}:pain.002.001.10"><CstmrPmtStsRpt>'
        f"<GrpHdr><CreDtTm>{day}T18:00:00</CreDtTm></GrpHdr><OrgnlGrpInfAndSts>"
        f"<OrgnlMsgId>{file}</OrgnlMsgId>{'' if reference else whole}</OrgnlGrpInfAndSts>"
        f"{one if reference else ''}</CstmrPmtStsRpt></Document>"
    )


def _signed(amount):
    side = "DBIT" if Decimal(amount) < 0 else "CRDT"
    return f'<Amt Ccy="EUR">{abs(Decimal(amount))}</Amt><CdtDbtInd>{side}</CdtDbtInd>'


COLLECTED = statement(entry("2016-07-12", 700, item("{A}", 200) + item("{B}", 500), "N1"))
