"""A bank that executes each file once, and reports as banks do. It shares no code with settle."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from lxml import etree

ACCOUNT = "IT55Z9999999999000000000001"
ISO = "urn:iso:std:iso:20022:tech:xsd"


@dataclass
class Transfer:
    """`amount` is what it adds to the operator's account."""

    participant: str
    reference: str
    amount: Decimal
    is_return: bool = False


@dataclass
class Booking:
    """One entry on the account, of one payment or of a whole file."""

    transfers: list
    file: str = ""
    charges: Decimal = Decimal(0)
    number: int = 0
    day: date | None = None

    @property
    def amount(self):
        return sum(each.amount for each in self.transfers) - self.charges


@dataclass
class Bank:
    """It refuses some files and debits, returns some payments, and reports on each day."""

    chance: object
    holders: dict
    on_failure: object
    seen: set
    balance: Decimal = Decimal(0)
    files: dict = field(default_factory=dict)
    references: set = field(default_factory=set)
    booked: list = field(default_factory=list)
    coming: dict = field(default_factory=lambda: defaultdict(list))
    reports: list = field(default_factory=list)
    # Each payment that it has refused: its reference, the day, and whether its whole file was.
    refused: list = field(default_factory=list)
    is_calm: bool = False

    def happens(self, percent):
        return not self.is_calm and self.chance.randrange(100) < percent

    def expect(self, day, participant, cents, reference=""):
        transfer = Transfer(participant, reference, Decimal(cents).scaleb(-2))
        self.coming[day].append(Booking([transfer]))

    def receive(self, content, today):
        root = etree.fromstring(content)
        identity = root.findtext(".//{*}MsgId")
        if identity in self.files:
            assert self.files[identity] == content, "one id, other bytes"
            self._reject(today, identity, reason="DU01")
            return
        self.files[identity] = content
        is_debit = identity.startswith("DD")
        asked = root.findtext(".//{*}ReqdColltnDt") or root.findtext(".//{*}ReqdExctnDt/{*}Dt")
        day = max(date.fromisoformat(asked), today + timedelta(1))
        assert not is_debit or date.fromisoformat(asked) > today, "a debit for a day that is past"
        transfers = []
        for each in root.iter("{*}DrctDbtTxInf", "{*}CdtTrfTxInf"):
            reference, amount = (
                each.findtext(".//{*}EndToEndId"),
                Decimal(each.findtext(".//{*}InstdAmt")),
            )
            assert reference not in self.references, "a payment in two files"
            self.references.add(reference)
            holder = self.holders[each.findtext(".//{*}IBAN")]
            transfers.append(Transfer(holder, reference, amount if is_debit else -amount))
        if self.happens(8):
            self.seen.add("file rejected")
            self._reject(today, identity, reason="FF01")
            self.refused += [(each.reference, today, True) for each in transfers]
            return
        for transfer in list(transfers):
            back = Transfer(transfer.participant, transfer.reference, -transfer.amount, True)
            if is_debit and self.happens(8):
                self.seen.add("debit rejected")
                transfers.remove(transfer)
                self._reject(today, identity, transfer.reference)
                self.refused.append((transfer.reference, today, False))
                self.on_failure(transfer, day)
            elif is_debit and self.happens(15):
                later = day + timedelta(self.chance.choice([1, 2, 3, 6]))
                self.seen.add("returned early" if (later - day).days < 4 else "returned late")
                self.coming[later].append(
                    Booking([back], charges=Decimal(self.chance.choice([0, 3])))
                )
                self.on_failure(transfer, later)
            elif not is_debit and self.happens(5):
                self.seen.add("payout returned")
                self.coming[day + timedelta(3)].append(Booking([back]))
        if transfers:
            self.coming[day].append(Booking(transfers, identity))

    def close(self, day):
        """Book the day's entries, and report them."""
        bookings, opening = self.coming.pop(day, []), self.balance
        listed, notified = [], []
        for booking in bookings:
            booking.number, booking.day = len(self.booked), day
            self.booked.append(booking)
            self.balance += booking.amount
            style = self.chance.choice(
                ["items", "lump", "both", "apart"] if booking.file else ["items", "twice"]
            )
            listed.append(_entry(day, booking, itemised=style in ("items", "twice")))
            if style in ("both", "twice"):
                notified.append(_entry(day, booking, itemised=True))
            if style == "apart":
                # Each payment is notified on its own, under a reference of its own.
                notified += [
                    _entry(day, Booking([each], number=f"{booking.number}/{n}"), itemised=True)
                    for n, each in enumerate(booking.transfers)
                ]
        account = f"<Id>{day}</Id><Acct><Id><IBAN>{ACCOUNT}</IBAN></Id></Acct>"
        if notified:
            body = f"<Ntfctn>{account}{''.join(notified)}</Ntfctn>"
            body = f"<BkToCstmrDbtCdtNtfctn>{body}</BkToCstmrDbtCdtNtfctn>"
            self.reports.append(f'<Document xmlns="{ISO}:camt.054.001.02">{body}</Document>')
        if listed:
            balances = _balance("OPBD", opening, day) + _balance("CLBD", self.balance, day)
            body = (
                f"<BkToCstmrStmt><Stmt>{account}{balances}{''.join(listed)}</Stmt></BkToCstmrStmt>"
            )
            self.reports.append(f'<Document xmlns="{ISO}:camt.053.001.02">{body}</Document>')

    def _reject(self, day, file, reference="", reason="AM04"):
        why = f"<StsRsnInf><Rsn><Cd>{reason}</Cd></Rsn></StsRsnInf>"
        whole = "" if reference else f"<GrpSts>RJCT</GrpSts>{why}"
        one = (
            f"<OrgnlPmtInfAndSts><OrgnlPmtInfId>{file}</OrgnlPmtInfId><TxInfAndSts>"
            f"<OrgnlEndToEndId>{reference}</OrgnlEndToEndId><TxSts>RJCT</TxSts>{why}"
            "</TxInfAndSts></OrgnlPmtInfAndSts>"
        )
        self.reports.append(
            f'<Document xmlns="{ISO}:pain.002.001.10"><CstmrPmtStsRpt>'
            f"<GrpHdr><CreDtTm>{day}T20:00:00</CreDtTm></GrpHdr>"
            f"<OrgnlGrpInfAndSts><OrgnlMsgId>{file}</OrgnlMsgId>{whole}</OrgnlGrpInfAndSts>"
            f"{one if reference else ''}</CstmrPmtStsRpt></Document>"
        )


def _signed(amount):
    side = "DBIT" if amount < 0 else "CRDT"
    return f'<Amt Ccy="EUR">{abs(amount)}</Amt><CdtDbtInd>{side}</CdtDbtInd>'


def _balance(kind, amount, day):
    code = f"<Tp><CdOrPrtry><Cd>{kind}</Cd></CdOrPrtry></Tp>"
    return f"<Bal>{code}{_signed(amount)}<Dt><Dt>{day}</Dt></Dt></Bal>"


def _entry(day, booking, itemised):
    details = f"<Btch><PmtInfId>{booking.file}</PmtInfId></Btch>" if booking.file else ""
    charges = f'<Chrgs><Amt Ccy="EUR">{booking.charges}</Amt></Chrgs>' if booking.charges else ""
    for each in booking.transfers if itemised else ():
        details += (
            f"<TxDtls><Refs><EndToEndId>{each.reference or 'NOTPROVIDED'}</EndToEndId></Refs>"
            f'<AmtDtls><InstdAmt><Amt Ccy="EUR">{abs(each.amount)}</Amt></InstdAmt></AmtDtls>'
            f"{charges}{'<RtrInf><Rsn><Cd>AC04</Cd></Rsn></RtrInf>' * each.is_return}</TxDtls>"
        )
    return (
        f"<Ntry>{_signed(booking.amount)}<Sts>BOOK</Sts><BookgDt><Dt>{day}</Dt></BookgDt>"
        f"<AcctSvcrRef>N{booking.number}</AcctSvcrRef><NtryDtls>{details}</NtryDtls></Ntry>"
    )
