"""Formulas, rules and a rulebook's own texts, as pages say them in each language."""

import json
import re

import pytest

import settle
from settle.core.errors import Location
from settle.core.messages import Message, restored_message, stored_message
from settle.expressions.prose import in_words
from settle.expressions.syntax import parse
from settle.reports.wording import Wording
from settle.rulebook.load import load
from settle.rulebook.words.outline import outline, within
from support import SHIPPED, only

LABELS = {"columns.quantity": {"it": "Quantità"}, "parameters.fee": {"it": "Corrispettivo"}}
TIMES, MINUS = "\N{MULTIPLICATION SIGN}", "\N{MINUS SIGN}"


@pytest.mark.parametrize(
    ("text", "english", "italian"),
    [
        (
            "abs(quantity) * fee",
            f"quantity without its sign {TIMES} fee",
            f"quantità in valore assoluto {TIMES} corrispettivo",
        ),
        (
            "min(quantity, 10000000) * 2.5%",
            f"(the lesser of quantity and 10,000,000) {TIMES} 2.5%",
            f"(il minore tra quantità e 10.000.000) {TIMES} 2,5%",
        ),
        ("a - (b - c)", f"a {MINUS} (b {MINUS} c)", f"a {MINUS} (b {MINUS} c)"),
        (
            "year(tax_point - 1 month) = 2026",
            f"(the year of the tax point {MINUS} 1 month) is 2026",
            f"(l’anno in cui cade il momento impositivo {MINUS} 1 mese) è 2026",
        ),
        (
            "a is X and (b > 1 or c not in [Y, Z])",
            "a is X and (b is above 1 or c is not Y or Z)",
            "a è X e (b supera 1 o c non è Y o Z)",
        ),
        (
            "round(quantity / 3, 2, down)",
            "quantity ÷ 3, rounded down to 2 decimals",
            "quantità ÷ 3, con arrotondamento per difetto a 2 decimali",
        ),
    ],
)
def test_a_formula_is_prose_on_a_page_and_as_written_for_programs(text, english, italian):
    words = in_words(parse(text, Location("here")))
    stored = restored_message(json.loads(json.dumps(stored_message(words))))
    assert stored == text
    assert Wording("en", labels=LABELS).shown(stored) == english
    assert Wording("it", labels=LABELS).shown(stored) == italian


@pytest.mark.parametrize("name", SHIPPED)
def test_every_text_of_a_shipped_rulebook_has_its_italian(name):
    texts = set()
    for era in load(name).eras:
        rules = era.rules
        texts |= {rules.title, rules.assumed, rules.refuse_earlier}
        for rule in within(list(outline(rules).values())):
            texts |= {rule.says, rule.assumed, rule.warns}
    italian = Wording("it")
    assert [text for text in texts if text and italian.shown(text) == text] == []


@pytest.mark.parametrize("name", ["gme-2026", "tr04-rev4"])
def test_show_is_whole_in_italian_and_opens_with_the_charges(name):
    book = settle.show(name)
    assert [rule.rule for rule in book.rules if not isinstance(rule.text, Message)] == []
    page = settle.page_of(book, language="it")
    assert page.sections[0].title == "Voci di addebito"
    cells = [cell for section in page.sections for row in section.grid.rows for cell in row[1:]]
    english = re.compile(r"\b(the|is|and|of|with|when)\b|abs\(|tax_point(?![:,])")
    # Other names for columns, and the wording of documents, are quoted as they are written.
    quoted = re.compile("altri nomi|I documenti riportano")
    prose = [line for cell in cells for line in cell.split("\n") if not quoted.search(line)]
    assert [line for line in prose if english.search(line)] == []


REVISION = """
id: mine
extends: tr04-rev4
title: Nuovo listino
parameters:
  fee_first: {value: 0.07, assumed: A guess.}
translations:
  title: {it: Nuovo listino, en: A new price list}
"""


def test_a_revision_gives_its_own_texts_in_other_languages(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text(REVISION, encoding="utf-8")
    book = settle.show(path)
    assert json.loads(settle.render(book, "json"))["title"] == "Nuovo listino"
    assert settle.page_of(book).title == "mine: A new price list"
    assert settle.page_of(book, language="it").title == "mine: Nuovo listino"
    # The inherited Italian is of the text that this one replaces.
    rewritten = only(book.assumptions, rule="parameters.fee_first").reason
    assert Wording("it").shown(rewritten) == "A guess."


def test_a_fault_in_a_rulebook_is_told_in_italian(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("id: mine\nextends: tr04-rev4\ncharges: {fees: {document: nowhere}}\n")
    with pytest.raises(settle.SettleError) as caught:
        settle.show(path)
    (problem,) = caught.value.problems
    italian = Wording("it")
    assert italian.shown(problem.message) == "Non esiste documento di nome nowhere."
    assert italian.shown(problem.remedy).startswith("Nomi noti qui: ")
