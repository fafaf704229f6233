"""Messages are keys with arguments, and each has its Italian."""

import ast
import json
import pickle
from datetime import date, time
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir

import settle
from settle.core.catalogues import catalogue_of
from settle.core.messages import (
    Amount,
    Listed,
    Percent,
    PeriodName,
    RuleName,
    restored_message,
    say,
    say_counted,
    stored_message,
)
from settle.reports.wording import Wording, texts_of
from support import ROOT, D


def keys_in_source(folder):
    keywords = {"say": (1,), "say_counted": (1, 2)}
    for _, _, found, _, _ in extract_from_dir(ROOT / folder, keywords=keywords):
        yield found if isinstance(found, tuple) else (found,)
    if folder == "engine":
        keys = every_key(settle.rulebook_keys())
        yield from ((key.description,) for _, key in keys if key.description)


def every_key(key, name=""):
    yield name, key
    inner = [*key.keys.items(), *((name, each) for each in (key.names, key.member) if each)]
    for own, each in inner:
        yield from every_key(each, own)


def test_every_key_of_a_rulebook_and_every_choice_has_a_label():
    labels = texts_of("keys")["it"]
    keys = list(every_key(settle.rulebook_keys()))
    assert {name for name, _ in keys} - labels["keys"].keys() == {""}
    assert {choice for _, key in keys for choice in key.choices} - labels["choices"].keys() == set()


def holes(pattern):
    return {name for _, name, _, _ in Formatter().parse(pattern) if name}


@pytest.mark.parametrize("folder", ["engine", "cli/settle_cli"])
def test_every_message_has_its_italian_and_no_translation_is_left_over(folder):
    english = {forms[0]: forms for forms in keys_in_source(folder)}
    italian = catalogue_of("it", ROOT / folder)
    assert sorted(english.keys() - italian.keys()) == []
    assert sorted(italian.keys() - english.keys() - {""}) == []
    for key, forms in english.items():
        assert len(italian[key]) == len(forms), key
        assert all(italian[key]), key
        assert holes(italian[key][-1]) == holes(forms[-1]), key


# What speaks to a person, and the places of its texts among its arguments.
SPEAKERS = {
    "Problem": slice(1, 3),
    "refusal": slice(0, 3),
    "error": slice(0, 3),
    "warn": slice(0, 3),
    "usage": slice(0, 2),
    "suggest": slice(2, 3),
    "Step": slice(0, 1),
    "step": slice(0, 1),
    "announce": slice(0, 1),
    "note": slice(0, 1),
}


def is_plain_text(node, assigned):
    """Whether it gives words with no key. `assigned` has the values that each name is given."""
    match node:
        case ast.Constant(str(text)):
            return any(map(str.isalpha, text))
        case ast.JoinedStr() | ast.Call(ast.Attribute(ast.Constant(), "join" | "format")):
            return True
        case ast.BinOp(left, ast.Add(), right):
            return any(
                isinstance(each, ast.Constant) or is_plain_text(each, assigned)
                for each in (left, right)
            )
        case ast.IfExp(_, one, other):
            return is_plain_text(one, assigned) or is_plain_text(other, assigned)
        case ast.BoolOp(_, values):
            return any(is_plain_text(each, assigned) for each in values)
        case ast.Name(name):
            others = {**assigned, name: []}
            return any(is_plain_text(each, others) for each in assigned.get(name, []))
    return False


def assignments(statements):
    assigned = {}
    for each in statements:
        if isinstance(each, ast.Assign):
            target, value = each.targets[0], each.value
            is_pairs = isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple)
            pairs = zip(target.elts, value.elts, strict=False) if is_pairs else [(target, value)]
            for name, given in pairs:
                assigned.setdefault(getattr(name, "id", ""), []).append(given)
    return assigned


def lines_with_plain_text(source):
    module, lines = ast.parse(source), set()
    constants = assignments(module.body)
    functions = [each for each in ast.walk(module) if isinstance(each, ast.FunctionDef)]
    for scope in (module, *functions):
        nodes = list(ast.walk(scope))
        assigned = {} if scope is module else constants | assignments(nodes)
        for call in (each for each in nodes if isinstance(each, ast.Call)):
            if place := SPEAKERS.get(getattr(call.func, "id", getattr(call.func, "attr", ""))):
                named = [k.value for k in call.keywords if k.arg in ("message", "remedy", "text")]
                if any(is_plain_text(each, assigned) for each in [*call.args[place], *named]):
                    lines.add(call.lineno)
    return sorted(lines)


def test_plain_text_is_found_however_it_is_passed():
    source = """
REMEDY = "Mend it."
def check(x):
    Problem(Code.USAGE, "Wrong.", say("Mend it."))
    problems.warn(Code.USAGE, say("Wrong."), REMEDY)
    message, at = f"{x} is wrong.", None
    refusal(Code.USAGE, message, "", at)
    rule.step(say("Right") if x else "; ".join(x))
    Step(text=say("Right") + ".")
    Step(say("Right"), "tables.fee")
    problems.error(Code.USAGE, say("Wrong."), "")
"""
    assert lines_with_plain_text(source) == [4, 5, 7, 8, 9]


def test_nothing_speaks_to_a_person_in_plain_text():
    paths = [*(ROOT / "engine").rglob("*.py"), *(ROOT / "cli/settle_cli").rglob("*.py")]
    found = [
        f"{path.relative_to(ROOT).as_posix()}:{line}"
        for path in sorted(paths)
        for line in lines_with_plain_text(path.read_text("utf-8"))
    ]
    assert found == []


def sample():
    return say_counted(
        "{count} debt of {what}",
        "{count} debts of {what}",
        count=1200,
        what=Listed(
            [
                say("{sum} at {rate}", sum=Amount("1234.50"), rate=Percent("0.025")),
                say("{rule} of {period}", rule=RuleName("netting.b"), period=PeriodName("2016-07")),
                say("{day} {at}", day=date(2016, 7, 1), at=time(10, 30)),
                D("1000.00"),
            ]
        ),
    )


def test_a_message_is_its_own_english():
    expected = "1,200 debts of 1,234.50 at 2.5%, b of 2016-07, 2016-07-01 10:30 and 1000.00"
    assert sample() == expected


def test_a_stored_message_keeps_the_kinds_of_its_arguments():
    expected = "1.200 debts of 1.234,50 at 2,5%, b of luglio 2016, 1 lug 2016 10:30 e 1.000,00"
    from_json = restored_message(json.loads(json.dumps(stored_message(sample()))))
    for copy in (from_json, pickle.loads(pickle.dumps(sample()))):
        assert Wording("it").message(copy) == expected
