"""The workbench is whole in each language, and reads dates and numbers as each writes them."""

import ast
import re
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir

import settle
from settle.core.catalogues import catalogue_of
from settle_workbench import speech
from settle_workbench.notation import DoubtError, Notation, members
from support import ROOT

PACKAGE = ROOT / "cli/settle_workbench"
# For each function that shows texts, which of its arguments they are.
SHOWN = {
    "tag": [1],
    "button": [0],
    "dialog": [0],
    "text_box": [0, 2],
    "choice_box": [0],
    "grid": [0],
    "labelled": [0],
    "notify": [0],
    "refusal": [0, 1],
    "GridColumn": [0],
    "Island": [2],
}
SHOWN_BY_NAME = ("title", "aria_label", "label", "placeholder", "hint")


@pytest.fixture(autouse=True)
def english_again():
    yield
    speech.speak("en")


def holes(pattern):
    return {name for _, name, _, _ in Formatter().parse(pattern) if name}


def test_every_text_has_its_italian_and_no_translation_is_left_over():
    found = extract_from_dir(PACKAGE, keywords={"say": (1,), "say_counted": (1, 2)})
    english = [each[2] if isinstance(each[2], tuple) else (each[2],) for each in found]
    italian = catalogue_of("it", PACKAGE)
    assert {forms[0] for forms in english} == italian.keys()
    for forms in english:
        assert [holes(each) for each in italian[forms[0]] if each] == list(map(holes, forms))


def test_no_text_is_shown_that_is_not_a_message():
    def bare(node):
        if isinstance(node, ast.Constant):
            return (
                [node.value] if re.search(r"(?<!\w)(?!Ctrl)\w[a-z]+", str(node.value or "")) else []
            )
        is_text = isinstance(node, ast.JoinedStr | ast.List | ast.IfExp)
        return [t for part in ast.iter_child_nodes(node) for t in bare(part)] if is_text else []

    shown = []
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call):
                name = ast.unparse(node.func).rpartition(".")[2]
                shown += [node.args[i] for i in SHOWN.get(name, ()) if i < len(node.args)]
                shown += [each.value for each in node.keywords if each.arg in SHOWN_BY_NAME]
            elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).endswith(".text"):
                shown.append(node.value)
    assert len(shown) > 200
    assert [text for node in shown for text in bare(node)] == []


@pytest.mark.parametrize(
    ("language", "holds", "typed", "stated"),
    [
        ("it", "date", "01/07/2016", "2016-07-01"),
        ("it", "date", "1.7.2016", "2016-07-01"),
        ("it", "date", "1° luglio 2016", "2016-07-01"),
        ("it", "date", "2016-07-01", "2016-07-01"),
        ("en", "date", "13/07/2016", "2016-07-13"),
        ("en", "date", "1 Jul 2016", "2016-07-01"),
        ("it", "value", "22,5%", "22.5%"),
        ("it", "value", "1,125 %", "1.125%"),
        ("it", "value", "0.045", "0.045"),
        ("it", "value", "-10.000,50", "-10000.50"),
        ("it", "value", "1.000.000", "1000000"),
        ("it", "value", "sì", "yes"),
        ("it", "value", "1.00.0", "1.00.0"),
        ("en", "value", "1,000,000.5", "1000000.5"),
        ("it", "formula", "(1,5 + x) * max(0,5; y2)", "(1.5 + x) * max(0.5, y2)"),
        ("it", "formula", 'd < 01/07/2016 and n is "1,5"', 'd < 2016-07-01 and n is "1,5"'),
        ("en", "formula", "round(x / 12,2,half_up)", "round(x / 12, 2,half_up)"),
        ("it", "cell", "almeno 1.000,5", "at least 1000.5"),
        ("it", "cell", "non NO", "not NO"),
        ("it", "time", "9.30", "9:30"),
        ("it", "yearly", "29 giugno", "29 June"),
        ("it", "yearly", "04/10", "4 October"),
        ("it", "text", "10.000", "10.000"),
    ],
)
def test_what_is_clear_is_taken(language, holds, typed, stated):
    speech.speak(language)
    assert Notation(holds).stated(typed) == stated


@pytest.mark.parametrize(
    ("language", "holds", "typed", "answers"),
    [
        ("it", "value", "10.000", ["10000", "10"]),
        ("en", "value", "10.000", ["10000", "10"]),
        ("it", "formula", "2 * 1,250", ["1250", "1.25"]),
        ("it", "formula", "max(1,5)", ["1.5", "1, 5"]),
        ("en", "formula", "max(x, 1,000)", ["1000", "1, 000"]),
        ("en", "date", "01/07/2016", ["2016-07-01", "2016-01-07"]),
        ("it", "date", "01/07/16", []),
        ("it", "date", "31/06/2016", []),
    ],
)
def test_what_is_not_is_asked_about(language, holds, typed, answers):
    speech.speak(language)
    notation = Notation(holds)
    with pytest.raises(DoubtError) as caught:
        notation.stated(typed)
    assert list(caught.value.answers) == answers
    for answer in answers:
        notation.meanings[caught.value.typed] = answer
        assert answer in notation.stated(typed)


@pytest.mark.parametrize("language", speech.LANGUAGES)
def test_whatever_a_field_shows_it_reads_back_unchanged(language):
    def texts(value):
        inner = value.values() if isinstance(value, dict) else value
        return [value] if isinstance(value, str) else [t for each in inner for t in texts(each)]

    speech.speak(language)
    shipped = settle.stated("gme-2026")
    formulas = [
        each.get(k, "") for each in shipped["charges"].values() for k in ("where", "amount")
    ]
    own = ["1.125", "10000", "-12345.678", "max(1.125, 2, x)", "min(1, 250)", "d > 2016-07-01"]
    cells = [
        t
        for table in shipped["tables"].values()
        for r in table["rows"].values()
        for t in texts(r["cells"])
    ]
    for holds, every in (("formula", [*own, *formulas]), ("cell", cells)):
        for stated in every:
            notation = Notation(holds)
            assert notation.stated(notation.shown(stated)) == " ".join(stated.split("\n"))


def test_a_list_is_parted_at_its_own_commas():
    assert members("a, max(b, 1); 1,5 ,c") == ["a", "max(b, 1)", "1,5", "c"]
