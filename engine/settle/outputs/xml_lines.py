"""The part of a template that lists trades, as SQL that gives the XML of each line."""

from settle.billing.layouts.filling import ESCAPES, escaped
from settle.billing.lines.build import Lines
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.expressions.sql import WIDE, Operand, Translator, column, constant, to_sql
from settle.expressions.syntax import Formula
from settle.expressions.text import Placeholder
from settle.expressions.typecheck import kind_of
from settle.expressions.values import Base
from settle.rulebook.checks.templates import row_names
from settle.rulebook.facts import Facts
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.templates import Block, Slot, Template

# No XML holds this character. A line that cannot be written gives its formula and its
# trade, each between two of them.
FAULT = "\x01"


def lines_query(space: Workspace, rulebook: Rulebook, template: Template, lines: Lines) -> str:
    kinds = row_names(rulebook.rules, "line", summed=False)
    kinds |= {name: parameter.kind for name, parameter in rulebook.parameters.items()}

    types = {f"line.{name}": kind for name, kind, *_ in space.rows(f"DESCRIBE FROM {lines.source}")}

    def operand(name: str) -> Operand:
        if name in types:
            return column(identifier(name.removeprefix("line.")), types[name])
        return constant(Facts(rulebook)(name))

    def guarded(formula: Formula, sql: str) -> str:
        for hazard in Translator(operand, WIDE).operand(formula.term).hazards:
            said = literal(f"{FAULT}{formula}{FAULT}")
            fault = f"concat({said}, {identifier(rulebook.rules.trades.key)}, {literal(FAULT)})"
            sql = f"CASE WHEN {hazard.when} THEN {fault} ELSE {sql} END"
        return sql

    def placeholder(each: Placeholder) -> str:
        base = kind_of(each.formula, lambda name, _: kinds[name]).base
        sql = each.to_sql(operand, base)
        for character, escape in ESCAPES.items() if base is Base.TEXT else ():
            sql = f"replace({sql}, {literal(character)}, {literal(escape)})"
        return guarded(each.formula, sql)

    def stretch(block: Block) -> str:
        pieces = []
        for piece in block.pieces:
            if isinstance(piece, str):
                pieces.append(literal(piece))
            elif isinstance(piece, Block):
                pieces.append(stretch(piece))
            elif isinstance(piece, Slot):
                pieces += [
                    literal(escaped(each)) if isinstance(each, str) else placeholder(each)
                    for each in piece.text.pieces
                ]
        text = f"concat({', '.join(pieces)})"
        if block.condition:
            test = to_sql(block.condition.term, operand)
            return guarded(block.condition, f"CASE WHEN {test} THEN {text} ELSE '' END")
        return text

    assert template.lines
    return f"SELECT {stretch(template.lines)} FROM {lines.source}"
