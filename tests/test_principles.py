"""The three things that are never traded away, as far as reading the source can hold them."""

import ast
import re
from collections import Counter

import pytest

from support import ROOT

SOURCES = sorted([*(ROOT / "engine").rglob("*.py"), *(ROOT / "cli").rglob("*.py")])


@pytest.mark.parametrize(
    "forbidden",
    [
        r"\b(GME|MGP|MI|MTE|MCV|CDE|MPEG|PCE|MSD|BID|OFF|BIR|Terna|Fattura|Linea|Ital\w+|V[3-8]|A[267]|W0)\b",
        r"(?i)tr0[48]|10:30|vat_standard|flow_date|single_buyer|debtor_payment",
        r"\b(float|eval|exec)\(",
        r"\.(now|today|utcnow)\(|\btime\.time\(|^import random",
        r"^\s*(import|from) (socket|urllib|http|requests|subprocess)\b",
    ],
    ids=["market", "rule", "float or code", "clock", "network"],
)
def test_the_source_holds_no(forbidden):
    pattern = re.compile(forbidden, re.MULTILINE)
    assert len(SOURCES) > 50
    assert [
        f"{path.name}: {hit[0]}"
        for path in SOURCES
        # The workbench binds a socket to the loopback address.
        if not ("socket" in forbidden and path.name == "server.py")
        # The command line says which day it is, for one warning that changes no result.
        if not ("today" in forbidden and path.match("settle_cli/commands/run.py"))
        for hit in pattern.finditer(path.read_text("utf-8"))
    ] == []


def test_the_source_holds_no_float_literal():
    """errors.py has one, for how alike two names must be."""
    constants = [
        node.value
        for path in SOURCES
        if path.name != "errors.py"
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant)
    ]
    assert [value for value in constants if isinstance(value, float)] == []


def test_every_class_says_what_it_is():
    assert [
        f"{path.name}: {node.name}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ClassDef) and not ast.get_docstring(node)
    ] == []


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []
