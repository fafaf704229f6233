"""Checks of templates."""

import re
from collections.abc import Iterable

from settle.core.errors import Code
from settle.core.messages import say
from settle.expressions.syntax import Formula
from settle.expressions.text import Text
from settle.expressions.values import Base, Kind
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.model import Rules
from settle.rulebook.model.billing import DocumentRule
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.template_files import layouts_of
from settle.rulebook.templates import (
    Assertion,
    Block,
    Definition,
    Expectation,
    FileName,
    Slot,
    Template,
)
from settle.rulebook.vocabulary import DATE, DATES, DOCUMENT_KINDS, NUMBER, RATE, TEXT

# The folders that a run keeps for itself.
_TAKEN = ("sepa", "sources")
_SUMS = {"quantity": NUMBER, "taxable": NUMBER}


def document_names(rules: Rules, fields: Iterable[str]) -> dict[str, Kind]:
    """What a template may use anywhere but in lines that are not summed."""
    party = dict(rules.participants.kinds)
    party |= {f"{name}.alpha3": TEXT for name in rules.participants.of_type("country")}
    for name in rules.participants.of_type("vat_number"):
        party |= {f"{name}.country": TEXT, f"{name}.national": TEXT}
    own = {
        **dict.fromkeys(fields, TEXT),
        **dict.fromkeys(("id", "number", "period", "corrects", "note"), TEXT),
        **dict.fromkeys(("currency", "vat_text"), TEXT),
        **dict.fromkeys(("date", "invoice_date", *DATES), DATE),
        **dict.fromkeys((*_SUMS, "vat", "total", "payable", "part", "parts"), NUMBER),
        "kind": Kind(Base.TEXT, DOCUMENT_KINDS),
        "number.year": NUMBER,
        "number.sequence": NUMBER,
        "corrects.number": TEXT,
        "corrects.date": DATE,
    }
    # A field of the same name takes the place of one of these.
    spare = dict.fromkeys(("is_draft", "is_early", "is_gathered", "self_billed"), Kind(Base.YES_NO))
    spare |= dict.fromkeys(("section", "series", "registered_as"), TEXT)
    spare |= {"serial": NUMBER, "registered_on": DATE}
    return (
        _prefixed("issuer", party)
        | _prefixed("recipient", party)
        | _prefixed("document", spare | own)
    )


def row_names(rules: Rules, each: str, summed: bool) -> dict[str, Kind]:
    """What a template may use inside the part that repeats for `each`."""
    texts = ["text", *(name for code in rules.vat_codes.values() for name in code.fields)]
    vat = {**dict.fromkeys(texts, TEXT), "code": TEXT, "rate": RATE, "first_tax_point": DATE}
    of_code = {f"vat_{name}": kind for name, kind in vat.items()}
    if each == "vat":
        names = vat | _SUMS | {"amount": NUMBER, "total": NUMBER}
    elif each == "subtotal":
        names = of_code | dict.fromkeys(rules.subtotals_by, TEXT) | _SUMS
    else:
        names = {**of_code, "position": NUMBER} if summed else {}
        names |= {**rules.trades.kinds, "vat_code": TEXT, "vat_rate": RATE, "amount": NUMBER}
    return _prefixed(each, names)


def _prefixed(prefix: str, names: dict[str, Kind]) -> dict[str, Kind]:
    return {f"{prefix}.{name}": kind for name, kind in names.items()}


def check_template(checker: Checker, document: DocumentRule) -> None:
    """Check each layout of a document against the names that this document gives it."""
    # A book that was not read from files writes none, but its documents are still vetted.
    if not (
        checker.rulebook.sources or any(t.can_refuse for t in checker.rulebook.templates.values())
    ):
        return
    for rule in checker.rules.templates.values():
        _check_rule(checker, rule)
    for code in checker.rules.vat_codes.values():
        for text in code.fields.values():
            checker.text(text, Scope({**DATES, "rate": RATE}))
    scope = checker.of_participant(document_names(checker.rules, document.fields))
    for template in layouts_of(checker.rulebook.templates, document.template):
        checker.condition(template.where, scope)
        _TemplateChecker(checker, template).check(template.body, scope)


def _check_rule(checker: Checker, rule: TemplateRule) -> None:
    templates = checker.rules.templates
    named = [name for name, each in templates.items() if not each.alongside]
    checker.names(rule, "alongside", named, say("template of a document"))
    for name in rule.carries:
        columns = checker.rules.participants.columns
        checker.exists(name, columns, say("column of the participants"), rule.place("carries"))
    if template := checker.rulebook.templates.get(rule.name):
        folder = template.folder
        if not re.fullmatch("[A-Za-z0-9_-]{1,40}", folder) or folder.lower() in _TAKEN:
            message = say(
                "The files of {name} cannot go to a folder called '{folder}'.",
                name=rule.name,
                folder=folder,
            )
            remedy = say(
                "Give 'folder' a name of letters and digits that a run does not use already."
            )
            checker.problems.error(Code.WRONG_TYPE, message, remedy, rule.place("folder"))


class _TemplateChecker:
    """Checks each piece of one template against the names that are known where it stands."""

    def __init__(self, checker: Checker, template: Template) -> None:
        self._checker = checker
        self._rules = checker.rules
        self._template = template

    def check(self, block: Block, scope: Scope) -> None:
        checker, known = self._checker, dict(scope.known)
        if block.lists_trades:
            self._check_trades(block)
            known = {}
        for name in block.by or ():
            assert block.at
            checker.exists(name, self._rules.trades.columns, say("column of the trades"), block.at)
        if block.each:
            known |= row_names(self._rules, block.each, not block.lists_trades)
        # Definitions join `known` as they come, and so hold to the end of this block.
        scope = Scope(known, tables=scope.tables and not block.lists_trades)
        checker.condition(block.condition, scope)
        for piece in block.pieces:
            match piece:
                case Slot(text) | FileName(text) | Expectation(_, text):
                    checker.text(text, scope)
                case Assertion(that, message):
                    checker.condition(that, scope)
                    checker.text(message, scope)
                case Definition(name):
                    with checker.trying():
                        known[name] = self._defined(piece, scope)
                    if name not in known:
                        checker.broken.add(name)
                case Block():
                    self.check(piece, scope)

    def _defined(self, definition: Definition, scope: Scope) -> Kind:
        checker, name, value = self._checker, definition.name, definition.value
        if name in scope.known or name in self._rules.parameters or name in self._rules.tables:
            message = say("Something else is called {name} already.", name=name)
            checker.problems.error(
                Code.NAME_CLASH, message, say("Choose another name."), definition.at
            )
        if definition.each:
            lines = self._template.lines
            if definition.each == "line" and (lines is None or lines.lists_trades):
                message = say("A sum over the lines needs lines that are summed.")
                remedy = say("Add settle:by to the element that lists them, or sum each subtotal.")
                checker.problems.error(Code.BAD_TEMPLATE, message, remedy, definition.at)
            scope = Scope({**scope.known, **row_names(self._rules, definition.each, True)})
        checker.condition(definition.condition, scope)
        if isinstance(value, Text):
            checker.text(value, scope)
            return TEXT
        assert isinstance(value, Formula)
        if definition.each:
            checker.number(value, scope)
        return checker.kind(value, scope)

    def _check_trades(self, block: Block) -> None:
        """Trades are written by the database, which only fills in and leaves out."""
        for piece in block.walk():
            if isinstance(piece, Definition | Assertion) or (
                isinstance(piece, Slot)
                and (piece.demands or any(each.is_serial for each in piece.text.placeholders))
            ):
                message = say("Lines that are not summed can hold only placeholders and settle:if.")
                remedy = say(
                    "Sum them with settle:by, which may name the trade's id to keep each apart."
                )
                self._checker.problems.error(Code.BAD_TEMPLATE, message, remedy, block.at)
