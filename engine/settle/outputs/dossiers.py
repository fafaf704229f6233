"""All that a run folder holds about each participant, and nothing about any other."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from settle.clearing.journal import PRESUMED
from settle.core.errors import Code, refusal, suggest
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.core.workspace import Workspace
from settle.outputs.folder import MANIFEST, read_stored
from settle.outputs.statement_facts import STATEMENTS, market_facts, vat_wording
from settle.outputs.stored import StoredRun
from settle.outputs.stored_lines import Listing, StoredLines
from settle.rulebook.facts import on_day
from settle.rulebook.load import from_copies
from settle.rulebook.rulebook import Rulebook


class StatedVat(NamedTuple):
    """A document's taxable sum and VAT under one code.

    `vat` is None where an older folder has it only for the document as a whole.
    """

    code: str
    rate: Decimal
    wording: str
    taxable: Decimal
    vat: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class StatedDocument:
    """A document as a statement shows it.

    `traced` is its entry in reasons.json, and `facts` that in statements.json.
    """

    id: str
    traced: Mapping[str, Any]
    facts: Mapping[str, Any]
    is_draft: bool
    is_own_invoice: bool
    corrects: str
    vat: list[StatedVat]
    listing: Listing | None
    # The references of the positions that settle it.
    settled_in: list[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class StatedPayment:
    """A payment of one participant's. It `is_debited` if the operator is to draw it.

    `remark` names what is unusual about it. It is None in an older folder, which has only `reason`.
    """

    position: str
    date: date
    time: time | None
    amount: Decimal
    method: str
    reason: str
    remark: str | None
    status: str
    purpose: str
    reference: str
    is_debited: bool

    @property
    def is_open(self) -> bool:
        return self.status in ("due", "late")


@dataclass(frozen=True, slots=True, kw_only=True)
class StatedPosition:
    """A net position as a statement shows it.

    `others` is the sum of the documents of those who pay through this participant.
    """

    netting: str
    period: str
    documents: list[str]
    others: Decimal
    brought_forward: Decimal
    carried_forward: Decimal
    settled: Decimal
    is_provisional: bool


@dataclass(slots=True)
class Dossier:
    """All that a run holds about one participant.

    `payers` gives, for a position that is another participant's, that one's name.

    `pending` has its rows of pending.csv.
    """

    participant: str
    details: list[tuple[str, dict[str, str]]]
    documents: dict[str, StatedDocument] = field(default_factory=dict)
    positions: dict[str, StatedPosition] = field(default_factory=dict)
    payments: list[StatedPayment] = field(default_factory=list)
    payers: dict[str, str] = field(default_factory=dict)
    pending: list[dict[str, str]] = field(default_factory=list)

    def details_on(self, day: date | str = date.max) -> dict[str, str]:
        holding = [each for since, each in self.details if since <= str(day)]
        return {"name": self.participant} | (holding[-1] if holding else {})


class Dossiers:
    """Reads a run folder into a dossier for each participant.

    `facts` are as statements.json has them. An older folder has only those of its rulebook.
    """

    def __init__(self, folder: Path) -> None:
        self.run = run = StoredRun(folder)
        self._rulebook: Rulebook | None = None
        if run.has(STATEMENTS):
            run.intact(STATEMENTS)
            self.facts = read_stored(folder, STATEMENTS)
        else:
            manifest = read_stored(folder, MANIFEST)
            rulebook = manifest["rulebook"]
            for name in rulebook["files"]:
                run.intact(f"sources/{name}")
            self._rulebook = from_copies(
                folder / "sources", list(rulebook["files"]), rulebook["set"]
            )
            older: dict[str, Any] = {name: {} for name in ("participants", "documents", "due")}
            self.facts = {
                **market_facts(self._rulebook),
                **older,
                "as_of": manifest["options"]["as_of"],
            }

    @property
    def is_older(self) -> bool:
        return self._rulebook is not None

    def read(self, space: Workspace, participant: str | None = None) -> list[Dossier]:
        """Of one participant, or of all that have a document or a position."""
        reasons, details = self.run.reasons, self.facts["participants"]
        entries = (*reasons["documents"].values(), *reasons["positions"].values())
        names = sorted({each["participant"] for each in entries})
        if participant is not None:
            participant = _named(participant, names, [*details])
            names = [participant]
        dossiers = {name: Dossier(name, details.get(name, [])) for name in names}
        self._add_documents(dossiers, StoredLines(self.run, space, self.facts, participant))
        self._add_positions(dossiers)
        self._add_payments(dossiers)
        for row in self._table("pending.csv"):
            if dossier := dossiers.get(row["participant"]):
                dossier.pending.append(row)
        return list(dossiers.values())

    def _table(self, name: str) -> list[dict[str, str]]:
        if not self.run.has(name):
            return []
        with self.run.intact(name).open(encoding="utf-8", newline="") as file:
            return [{n: _unguarded(v) for n, v in row.items()} for row in csv.DictReader(file)]

    def _add_documents(self, dossiers: dict[str, Dossier], lines: StoredLines) -> None:
        traces = self.run.documents
        settling: dict[str, str] = {}
        for reference, position in self.run.reasons["positions"].items():
            settling |= dict.fromkeys(position["documents"], reference)
        # A notification and its invoice state the same, and only one of them is netted.
        twins = {_amounts(traces[name]): each for name, each in settling.items() if name in traces}
        for row in self._table("documents.csv"):
            name, traced = row["document"], traces[row["document"]]
            if not (dossier := dossiers.get(traced["participant"])):
                continue
            facts = self.facts["documents"].get(name, {})
            gathers = "gathers" in facts or name.endswith("_deferred")
            listing = None if gathers or row["corrects"] else lines.of(traced)
            found = [settling.get(name) or traced["late_charge_on"] or twins.get(_amounts(traced))]
            if gathers:
                found = [*map(settling.get, facts.get("gathers", ()))]
            dossier.documents[name] = StatedDocument(
                id=name,
                traced=traced,
                facts=facts,
                is_draft=row["status"] != "issued",
                is_own_invoice=row["issuer"] == "participant",
                corrects=row["corrects"],
                vat=self._vat(traced, facts, listing),
                listing=listing,
                settled_in=[each for each in dict.fromkeys(found) if each],
            )

    def _vat(
        self, traced: Mapping[str, Any], facts: Mapping[str, Any], listing: Listing | None
    ) -> list[StatedVat]:
        if not self._rulebook:
            return [
                StatedVat(code, Decimal(rate), wording, Decimal(taxable), Decimal(vat))
                for code, rate, wording, taxable, vat in facts["vat"]
            ]
        sums, day = listing.by_vat() if listing else {}, on_day(date.fromisoformat(traced["date"]))
        return [
            StatedVat(
                code,
                rate,
                vat_wording(self._rulebook, code, rate, day),
                taxable,
                Decimal(traced["vat"]) if len(sums) == 1 else None,
            )
            for (code, rate), taxable in sums.items()
        ]

    def _add_positions(self, dossiers: dict[str, Dossier]) -> None:
        traces = self.run.documents
        drafts = {
            row["document"] for row in self._table("documents.csv") if row["status"] != "issued"
        }
        for row in self._table("positions.csv"):
            reference = row["reference"]
            traced = self.run.reasons["positions"][reference]
            payer, members = traced["participant"], traced["documents"]
            for owner in {traces[name]["participant"] for name in members} - {payer}:
                if owner in dossiers:
                    known = Dossier(payer, self.facts["participants"].get(payer, []))
                    dossiers[owner].payers[reference] = known.details_on()["name"]
            if dossier := dossiers.get(payer):
                own = [name for name in members if name in dossier.documents]
                net, brought, carried = (
                    Decimal(row.get(name) or ZERO)
                    for name in ("net", "brought_forward", "carried_forward")
                )
                dossier.positions[reference] = StatedPosition(
                    netting=row["netting"],
                    period=row["period"],
                    documents=own,
                    others=net - total(in_its_favour(traces[name]) for name in own),
                    brought_forward=brought,
                    carried_forward=carried,
                    settled=net + brought - carried,
                    is_provisional=not drafts.isdisjoint(members),
                )

    def _add_payments(self, dossiers: dict[str, Dossier]) -> None:
        left_out = {row["reference"] for row in self._table("sepa/not_included.csv")}
        failed = {
            (row["participant"], row["period"])
            for row in self._table("events.csv")
            if (row["event"], row["status"]) == ("debit_failed", "applied")
        }
        rows = self._table("payments.csv")
        for row, traced in zip(rows, self.run.reasons["payments"], strict=True):
            if dossier := dossiers.get(row["participant"]):
                is_debit = self.facts["methods"].get(row["method"]) == "sepa_direct_debit"
                own = dossier.details_on(row["date"])
                obstacles = [
                    row["status"] != "due",
                    row["reference"] in left_out,
                    row["purpose"] == "balance" and (row["participant"], row["period"]) in failed,
                    not (self.is_older or own.keys() >= {"iban", "mandate_id"}),
                ]
                dossier.payments.append(
                    StatedPayment(
                        position=traced["position"],
                        date=date.fromisoformat(row["date"]),
                        time=time.fromisoformat(row["time"]) if row["time"] else None,
                        amount=Decimal(row["amount"]),
                        method=row["method"],
                        reason=row["reason"],
                        remark=traced.get("remark"),
                        status=PRESUMED if row.get("presumed") == "yes" else row["status"],
                        purpose=row["purpose"],
                        reference=row["reference"],
                        is_debited=is_debit and not any(obstacles),
                    )
                )


def in_its_favour(document: Mapping[str, Any]) -> Decimal:
    """What a document of reasons.json adds to its participant's position."""
    return Decimal(document.get("payable", document["total"])) * (
        1 if document["owed_by"] == "operator" else -1
    )


def _amounts(document: Mapping[str, Any]) -> tuple[object, ...]:
    names = ("participant", "charge", "period", "section", "total")
    return (*(document.get(name) for name in names), *document["part"])


def _named(participant: str, names: list[str], known: list[str]) -> str:
    alike = [name for name in names if name.strip().casefold() == participant.strip().casefold()]
    if participant in names or len(alike) == 1:
        return participant if participant in names else alike[0]
    if participant in known:
        message = say(
            "{participant} has no document and no payment in this run.", participant=participant
        )
        raise refusal(Code.UNKNOWN_NAME, message, say("Name the folder of another run."))
    message = say("There is no participant {participant} in this run.", participant=participant)
    raise refusal(
        Code.UNKNOWN_NAME, message, suggest(participant, names, say("See positions.csv."))
    )


def _unguarded(text: str) -> str:
    return text[1:] if re.match(r"'+[-=+@\t\r]", text) else text
