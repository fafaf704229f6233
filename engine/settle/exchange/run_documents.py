"""The documents of a finished run, as what invoices from elsewhere are held against."""

from collections import defaultdict
from decimal import Decimal
from functools import cache, cached_property
from pathlib import Path

from lxml import etree
from lxml.etree import _Element

from settle.core.errors import Code, Location, Problems, refusal
from settle.exchange.records import Discrepancy, Reconciliation
from settle.exchange.slots import open_document
from settle.outputs.folder import MANIFEST, read_stored
from settle.outputs.stored import StoredRun
from settle.rulebook.load import from_copies
from settle.rulebook.template_parser import parse_template
from settle.rulebook.templates import Template

_HEADER_BYTES = 1 << 16


class RunDocuments:
    """`templates` are the documents' own, by file. `other_layouts` are the rest, by their root."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._run = StoredRun(folder)
        self.stored = {
            key: each
            for key, each in self._run.documents.items()
            if self._run.has(f"xml/{key}.xml")
        }
        if not self.stored:
            message = "This run has no XML documents to compare with."
            raise refusal(Code.USAGE, message, "Run again without --no-xml.", Location(str(folder)))
        kept = {f"xml_templates/{path.name}" for path in folder.glob("sources/xml_templates/*")}
        used = {each["template"] for each in self.stored.values()} - {""}
        templates = {
            name: parse_template(
                self._run.intact(f"sources/{name}").read_bytes(), Location(name), Problems()
            )
            for name in sorted(used | {name for name in kept if name.lower().endswith(".xml")})
        }
        self.templates = {name: each for name, each in templates.items() if name in used}
        self.other_layouts = {
            each.root: each for name, each in templates.items() if name not in used
        }
        self.header = cache(self._read_header)

    @cached_property
    def vat_fields(self) -> dict[str, dict[str, str]]:
        """What the rulebook says of each VAT code besides its rate, where that never varies."""
        rulebook = read_stored(self._folder, MANIFEST)["rulebook"]
        for name in rulebook["files"]:
            self._run.intact(f"sources/{name}")
        loaded = from_copies(self._folder / "sources", list(rulebook["files"]), rulebook["set"])
        texts = defaultdict(set)
        for era in loaded.eras:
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
