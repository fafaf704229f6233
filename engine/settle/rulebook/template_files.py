"""Reading a template, and the files that go beside it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from settle.core import limits
from settle.core.errors import Code, Location, Problems
from settle.core.files import read_bytes, shipped
from settle.core.messages import say
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.sources import Source, find_file
from settle.rulebook.template_parser import parse_template
from settle.rulebook.templates import DEFAULT_FOLDER, Template


def read_template(rule: TemplateRule, files: dict[str, Source], problems: Problems) -> Template:
    def read(path: Path) -> Source:
        source = Source(f"xml_templates/{path.name}", read_bytes(path, limits.RULEBOOK_BYTES))
        if files.setdefault(source.name, source) != source:
            message = say("Two different files are called {name}.", name=path.name)
            problems.error(Code.NAME_CLASH, message, say("Rename one of them."), rule.place())
        return source

    path = find_file(rule.file, "xml_templates", (".xml",))
    source = read(path)
    shown = source.name if path.parent == shipped("xml_templates") else str(path)
    styles = (".xsl", ".xslt", ".css")
    beside = [find_file(file, "xml_templates", (".xsd", *styles)) for file in rule.beside]
    if rule.stylesheet:
        beside.append(find_file(rule.stylesheet, "xml_templates", styles))
    cited = beside[-1].name if rule.stylesheet else ""
    return replace(
        parse_template(source.content, Location(shown, name=source.name), problems, cited),
        folder=rule.folder or (rule.name if rule.alongside else DEFAULT_FOLDER),
        alongside=rule.alongside,
        where=rule.where,
        carries=rule.carries,
        sent_to=rule.sent_to,
        resend_within=rule.resend_within,
        beside={path.name: read(path).content for path in beside},
    )


def layouts_of(templates: Mapping[str, Template], name: str) -> list[Template]:
    """The template that a document names, and then those that are written alongside it."""
    if name not in templates:
        return []
    return [templates[name], *(each for each in templates.values() if each.alongside == name)]
