"""Reading a template, and the files that go beside it."""

from dataclasses import replace
from pathlib import Path

from settle.core import limits
from settle.core.errors import Code, Location, Problems
from settle.core.files import read_bytes, shipped
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.sources import Source, find_file
from settle.rulebook.templates import Template, parse_template


def read_template(rule: TemplateRule, files: dict[str, Source], problems: Problems) -> Template:
    def read(path: Path) -> Source:
        source = Source(f"xml_templates/{path.name}", read_bytes(path, limits.RULEBOOK_BYTES))
        if files.setdefault(source.name, source) != source:
            message = f"Two different files are called {path.name}."
            problems.error(Code.NAME_CLASH, message, "Rename one of them.", rule.place())
        return source

    path = find_file(rule.file, "xml_templates", (".xml",))
    source = read(path)
    shown = source.name if path.parent == shipped("xml_templates") else str(path)
    template = parse_template(source.content, Location(shown, name=source.name), problems)
    beside = [find_file(f, "xml_templates", (".xsd", ".xsl", ".xslt", ".css")) for f in rule.beside]
    return replace(template, beside={path.name: read(path).content for path in beside})
