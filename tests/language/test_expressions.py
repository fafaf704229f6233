"""The two evaluators must agree with each other, and with exact fractions."""

import math
import random
from collections import Counter
from datetime import date
from decimal import localcontext
from fractions import Fraction

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from settle.core.errors import Location, SettleError
from settle.core.money import apportion, rounded
from settle.core.sql import literal
from settle.expressions.evaluate import evaluate
from settle.expressions.sql import (
    NARROW,
    WIDE,
    Operand,
    Translator,
    column,
    constant,
    rounded_sql,
    to_sql,
)
from settle.expressions.syntax import parse
from settle.expressions.text import parse_text
from settle.expressions.values import Base
from support import D, refused

HERE = Location("test")
DATABASE = duckdb.connect()


def numbers(places, limit=10**6):
    return st.integers(-limit * 10**places, limit * 10**places).map(lambda n: D(n).scaleb(-places))


def in_sql(sql):
    return DATABASE.execute(f"SELECT {sql}").fetchone()[0]


def figure(value, places):
    return Operand(f"{literal(value)}::DECIMAL(38,{places})", places)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 + 3 * 4 - 1", 13),
        ("10 - 2 - 3", 5),
        ("-(2 - 5) * 10%", D("0.3")),
        ("nothing + 1", None),
        ("nothing otherwise 2 + 1", 3),
        ("nothing < 1 or nothing >= 1", False),
        ("nothing is empty and word is not empty", True),
        ("nothing not in [1, -2]", True),
        ("word is NO and not word in [yes_, no_]", True),
        ("word in members", True),
        ("if 1 > 2 then 1 else if 1 = 1.0 then 2 else 3", 2),
        ("min(nothing, 1)", None),
        ("max(-2, abs(-1))", 1),
        ("2012-03-01 - 1 day", date(2012, 2, 29)),
        ('"it\'s" = word', False),
        ("2015-08-31 + 6 months", date(2016, 2, 29)),
        ("2016-02-29 - (3 - 2) years + 1 day", date(2015, 3, 1)),
        ("2016-03-01 - 2016-02-01 + 0.5", D("29.5")),
        ("year(2016-05-22) + month(2016-05-22) * day(2016-05-22) - weekday(2016-05-22)", 2119),
        ("end_of_month(date(2015, 13, 32))", date(2016, 2, 29)),
        ("max(2016-01-01, 2016-03-01, 2016-02-01)", date(2016, 3, 1)),
        ("2016-01-01 + nothing days", None),
        ("2016-01-01 - nothing", None),
    ],
)
def test_meaning(text, expected):
    values = {"nothing": None, "word": "NO", "members": frozenset({"NO", "SE"})}
    formula = parse(text, HERE)
    assert evaluate(formula, values.__getitem__) == expected
    assert in_sql(to_sql(formula.term, lambda name: constant(values[name]))) == expected


MODES = ["half_up", "half_even", "down", "up"]
SCALES = {"q": 3, "p": 6, "c": 2, "n": 0}
SHAPES = [
    "({} + {})",
    "({} - {})",
    "({} * {})",
    "min({}, {})",
    "max({}, abs({}))",
    "({} otherwise {})",
    "(if {} < {} then {} else {})",
    "(if {} = {} or {} in [0, 0.5] then {} else empty)",
    "(if n > 0 and {} >= {} then {} else 1.25)",
    "round({} / {}, DECIMALS, MODE)",
    "round({} / 12 * {} - {} / 0.7, DECIMALS, MODE)",
]


def random_formula(chance, depth):
    if not depth or chance.random() < 0.2:
        return chance.choice([*SCALES, *SCALES, "0.045", "21%", "3", "3000", "empty"])
    shape = chance.choice(SHAPES).replace("MODE", chance.choice(MODES))
    shape = shape.replace("DECIMALS", chance.choice("0246"))
    return shape.format(*(random_formula(chance, depth - 1) for _ in range(4)))


def random_figure(chance, scale):
    if chance.random() < 0.15:
        return chance.choice([None, D(0), D(2)])
    return D(chance.randint(-(10 ** (scale + 3)), 10 ** (scale + 3))).scaleb(-scale)


def in_python(formula, row, mode):
    try:
        with localcontext(prec=80):
            value = evaluate(formula, row.__getitem__)
    except SettleError:
        return "divides by zero"
    return value if value is None else rounded(value, 4, mode)


def test_random_formulas_give_the_same_in_python_and_in_narrow_and_wide_sql():
    chance, compared = random.Random(1), Counter()
    rows = [{name: random_figure(chance, n) for name, n in SCALES.items()} for _ in range(25)]
    types = {name: f"DECIMAL({12 + scale},{scale})" for name, scale in SCALES.items()}
    DATABASE.execute(f"CREATE TABLE figures ({', '.join(map(' '.join, types.items()))})")
    DATABASE.executemany("INSERT INTO figures VALUES (?, ?, ?, ?)", [[*r.values()] for r in rows])
    for _ in range(150):
        formula, mode = parse(random_formula(chance, 2), HERE), chance.choice(MODES)
        expected = [in_python(formula, row, mode) for row in rows]
        for digits in (NARROW, WIDE):
            sql = Translator(lambda name: column(name, types[name]), digits).operand(formula.term)
            faulty = " OR ".join(["false", *(hazard.when for hazard in sql.hazards)])
            try:
                found = DATABASE.execute(
                    f"SELECT {faulty}, {rounded_sql(sql, 4, mode)} FROM figures"
                ).fetchall()
            except (duckdb.OutOfRangeException, duckdb.ConversionException, duckdb.BinderException):
                continue
            assert not any(isinstance(value, float) for _, value in found)
            assert ["divides by zero" if bad else v for bad, v in found] == expected, formula.text
            compared[digits] += 1
    assert compared[NARROW] > 100
    assert compared[WIDE] == 150


def whole(fraction, mode):
    size = abs(fraction)
    ways = {
        "half_up": math.floor(size + Fraction(1, 2)),
        "half_even": round(size),
        "down": math.floor(size),
        "up": math.ceil(size),
    }
    return ways[mode] if fraction > 0 else -ways[mode]


@pytest.mark.parametrize("mode", MODES)
def test_a_quotient_is_rounded_once_from_its_exact_value(mode):
    formula = parse(f"round(a / b * 3, 1, {mode})", HERE)
    sql = to_sql(formula.term, lambda name: column(name, "DECIMAL(2,0)"))
    pairs = "range(-30, 31) x(a), (VALUES (-60), (-7), (3), (12), (40)) y(b)"
    for a, b, found in DATABASE.execute(f"SELECT a, b, {sql} FROM {pairs}").fetchall():
        expected = D(whole(Fraction(a, b) * 30, mode)).scaleb(-1)
        assert evaluate(formula, {"a": D(a), "b": D(b)}.__getitem__) == found == expected


@pytest.mark.parametrize(
    "text",
    [
        "a / 12",
        "round(a / 12, 2)",
        "round(a / 12, 13, up)",
        "round(a / 12, 2, nearest)",
        "round(min(a / 12, 1), 2, up)",
        "round(a / (1 / b), 2, up)",
    ],
)
def test_a_division_needs_a_rounding_of_its_own(text):
    assert "round(power / 12, 6, half_up)" in refused(parse, text, HERE).problems[0].remedy


@given(numbers(3, 3), st.sampled_from(MODES))
def test_rounding_agrees_with_fractions_on_and_near_ties(amount, mode):
    expected = D(whole(Fraction(amount) * 100, mode)).scaleb(-2)
    assert rounded(amount, 2, mode) == expected
    assert in_sql(rounded_sql(figure(amount, 3), 2, mode)) == expected


@given(
    st.sampled_from([0, 2, 5]).flatmap(lambda n: st.tuples(numbers(n, 2000), st.just(n))),
    st.sampled_from(["", ":0,##", ":0,000", ":0.00"]),
)
def test_numbers_are_written_alike_in_python_and_sql(number, style):
    (placeholder,) = parse_text(f"{{x{style}}}", HERE).placeholders
    text = placeholder.show(number[0])
    assert D(text.replace(",", ".")) == number[0]
    assert in_sql(placeholder.to_sql(lambda _: figure(*number), Base.NUMBER)) == text


@given(
    st.lists(st.integers(1, 10**6), min_size=1, max_size=8),
    st.lists(st.fractions(0, 1), max_size=6),
)
def test_shares_sum_exactly_never_shrink_and_end_on_the_credit(cents, steps):
    credits = [D(each).scaleb(-2) for each in cents]
    shares = [D(0)] * len(credits)
    for step in [*sorted(steps), 1]:
        pot = D(int(sum(cents) * step)).scaleb(-2)
        before, shares = shares, apportion(pot, credits, 2, shares)
        assert sum(shares) == pot
        assert all(
            old <= new <= credit for old, new, credit in zip(before, shares, credits, strict=True)
        )
    assert shares == credits


def test_the_alabama_paradox_takes_nothing_back():
    weights = [D(6), D(6), D(2)]
    assert apportion(D(10), weights, 0) == [4, 4, 2]
    assert apportion(D(11), weights, 0) == [5, 5, 1]
    assert apportion(D(11), weights, 0, at_least=[D(4), D(4), D(2)]) == [5, 4, 2]
