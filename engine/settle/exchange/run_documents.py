"""The documents of a finished run, as what invoices from elsewhere are held against."""

import csv
from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from lxml import etree
from lxml.etree import _Element

from settle.billing.layouts.parties import party
from settle.core.errors import Code, Location, Problems, refusal
from settle.core.files import digest_of, shipped
from settle.core.messages import say
from settle.core.money import ZERO, rounded
from settle.exchange.records import Discrepancy, Reconciliation
from settle.exchange.slots import StatedValues, open_document
from settle.expressions.values import Value
from settle.outputs.folder import MANIFEST, read_stored
from settle.outputs.statement_facts import STATEMENTS
from settle.outputs.stored import StoredRun
from settle.rulebook.load import from_copies
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.template_parser import parse_template
from settle.rulebook.templates import Template

_HEADER_BYTES = 1 << 16


class RunDocuments:
    """A run's documents.

    `templates` are their own, by file. `other_layouts` are the rest, by their root.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._run = StoredRun(folder)
        self.stored = {
            key: each
            for key, each in self._run.documents.items()
            if self._run.has(f"xml/{key}.xml")
        }
        if not self.stored:
            message = say("This run has no XML documents to compare with.")
            remedy = say("Run again without --no-xml.")
            raise refusal(Code.USAGE, message, remedy, Location(str(folder)))
        kept = {f"xml_templates/{path.name}" for path in folder.glob("sources/xml_templates/*")}
        used = {each["template"] for each in self.stored.values()} - {""}
        templates = {
            name: parse_template(
                self._run.intact(f"sources/{name}").read_bytes(),
                Location(name, name=name),
                Problems(),
            )
            for name in sorted(used | {name for name in kept if name.lower().endswith(".xml")})
        }
        self.templates = {name: each for name, each in templates.items() if name in used}
        others = [_for_reading(each) for name, each in templates.items() if name not in used]
        # Of several with one root, it is the one that says what it expects that is for reading.
        others.sort(key=lambda each: bool(each.expectations))
        self.other_layouts = {each.root: each for each in others}
        self.header = cache(self._read_header)
        self.details = cache(self._read_details)
        self._stated = cache(self._read_stated)

    def sums_for(self, identity: str, claimed: Decimal) -> dict[str, Value]:
        """A document's sums in proportion to the total that a file claims, as a memo's is less."""
        stored = self.stored[identity]
        whole, decimals = Decimal(stored["total"]), self._rulebook.rules.money.decimals

        def share(amount: Decimal) -> Decimal:
            return rounded(amount * claimed / whole, decimals, "half_up") if whole else ZERO

        return {
            "document.currency": str(self._facts.get("currency", "")),
            "document.total": claimed,
            "document.vat": share(Decimal(stored["vat"])),
            "document.payable": claimed - share(whole - Decimal(stored.get("payable", whole))),
        }

    @cached_property
    def _facts(self) -> dict[str, Any]:
        """What the run keeps for statements. The oldest folders have none."""
        if not self._run.has(STATEMENTS):
            return {}
        self._run.intact(STATEMENTS)
        return read_stored(self._folder, STATEMENTS)

    def wrote(self, file: Path) -> bool:
        """Whether a file is one of the run's own, wherever it has been copied to."""
        names = self._outputs.get(file.name, ())
        return bool(names) and file.is_file() and digest_of(file) in names

    @cached_property
    def _outputs(self) -> dict[str, set[str]]:
        digests = defaultdict(set)
        for name, digest in read_stored(self._folder, MANIFEST).get("outputs", {}).items():
            digests[Path(name).name].add(digest)
        return digests

    def document_in(self, file: Path) -> str:
        """The document that one of the run's own files holds in another layout."""
        return (self.wrote(file) and self._run.document_in(file.name)) or ""

    def grounds(self, code: str) -> dict[str, str]:
        """The fixed fields of a VAT code that the other layouts show in their summaries."""
        shown = {
            name
            for layout in self.other_layouts.values()
            for block in layout.repeats
            for slot in block.slots
            for name in slot.names
        }
        fields = self._vat_fields.get(code, {})
        return {name: text for name, text in fields.items() if f"vat.{name}" in shown}

    @cached_property
    def _rulebook(self) -> Rulebook:
        rulebook = read_stored(self._folder, MANIFEST)["rulebook"]
        for name in rulebook["files"]:
            self._run.intact(f"sources/{name}")
        return from_copies(self._folder / "sources", list(rulebook["files"]), rulebook["set"])

    @cached_property
    def _vat_fields(self) -> dict[str, dict[str, str]]:
        """What the rulebook says of each VAT code besides its rate, where that never varies."""
        texts = defaultdict(set)
        for era in self._rulebook.eras:
            for code, rule in era.rules.vat_codes.items():
                for name, text in rule.fields.items():
                    texts[code, name].add(None if text.placeholders else text.fill(str))
        fields: dict[str, dict[str, str]] = defaultdict(dict)
        for (code, name), (only, *others) in texts.items():
            if only and not others:
                fields[code][name] = only
        return fields

    def template(self, identity: str) -> Template:
        return self.templates[self.stored[identity]["template"]]

    def whole(self, identity: str) -> _Element:
        return open_document(self._run.intact(f"xml/{identity}.xml"))

    def is_notification(self, identity: str) -> bool:
        return bool(self.stored[identity]["kind"] == "notification")

    def corrects(self, identity: str) -> bool:
        return identity in self._corrections

    @cached_property
    def _corrections(self) -> set[str]:
        with self._run.intact("documents.csv").open(encoding="utf-8", newline="") as table:
            rows = list(csv.DictReader(table))
        return {row["document"] for row in rows if row["corrects"] or "memo" in row["kind"]}

    def days_to_invoice(self, identity: str) -> tuple[date, date]:
        """The start of a document's period, and the later of its date and its tax point."""
        stored = self.stored[identity]
        day = date.fromisoformat(stored["date"])
        start = self._stated(identity).get("document.period_start")
        taxed = self._facts.get("documents", {}).get(identity, {}).get("tax_point", stored["date"])
        first = min(start, day) if isinstance(start, date) else date.min
        return first, max(day, date.fromisoformat(taxed))

    def is_shared(self, identity: str, detail: str) -> bool:
        """Whether another participant has the same code, as the members of a VAT group do."""
        code, name = self.details(identity).get(detail), detail.partition(".")[2]
        everyone = self._facts.get("participants", {}).values()
        return sum(any(row.get(name) == code for _, row in rows) for rows in everyone) > 1

    def _read_details(self, identity: str) -> dict[str, str]:
        """Its parties as it shows them, with what else the run knows, such as their accounts."""
        stored = self.stored[identity]
        day = str(self.days_to_invoice(identity)[1])
        own: dict[str, str] = {}
        for since, row in self._facts.get("participants", {}).get(stored["participant"], ()):
            own = row if not own or (since or "") <= day else own
        parties = {"participant": own, "operator": self._facts.get("operator", {})}
        details = {
            f"{'recipient' if side == stored['owed_by'] else 'issuer'}.{name}": value
            for side, known in parties.items()
            for name, value in known.items()
        }
        details |= {name: str(value) for name, value in self._stated(identity).items()}
        return details | self._countries_of_numbers(details)

    def _countries_of_numbers(self, details: dict[str, str]) -> dict[str, str]:
        rules, found = self._rulebook.rules, dict[str, str]()
        for role in ("issuer", "recipient"):
            own = {name: details.get(f"{role}.{name}") for name in rules.participants.columns}
            names = [f"{role}.{name}.country" for name in rules.participants.of_type("vat_number")]
            shown = party(rules, role, own, names)
            found |= {name: str(shown[name]) for name in names if shown[name]}
        return found

    def _read_stated(self, identity: str) -> dict[str, Any]:
        return StatedValues(self.template(identity), self.header(identity), identity).header

    def verdict(
        self, file: Path, identity: str, found: list[Discrepancy], taxable: Decimal, vat: Decimal
    ) -> Reconciliation:
        document = self.stored[identity]
        memo = (
            ("credit_memo" if (taxable + vat or taxable) < 0 else "debit_memo")
            if taxable or vat
            else ""
        )
        issuer = "participant" if document["owed_by"] == "operator" else "operator"
        return Reconciliation(
            file=str(file),
            status="differs" if found else "agrees",
            document=identity,
            participant=document["participant"],
            memo=memo,
            owed_by=issuer if memo else "",
            taxable=taxable,
            vat=vat,
            discrepancies=tuple(found),
        )

    def _read_header(self, identity: str) -> _Element:
        with (self._folder / "xml" / f"{identity}.xml").open("rb") as file:
            parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True)
            return etree.fromstring(file.read(_HEADER_BYTES), parser)


def _for_reading(kept: Template) -> Template:
    """An older run's copy of a shipped layout does not say what it expects of a received file."""
    path = shipped("xml_templates") / Path(kept.source).name
    if kept.expectations or not path.is_file():
        return kept
    current = parse_template(path.read_bytes(), Location(kept.source), Problems())
    return current if current.root == kept.root else kept
