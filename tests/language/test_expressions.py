"""The two evaluators must agree with each other, and with exact fractions."""

import math
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from settle.core.errors import Location
from settle.core.money import apportion, rounded
from settle.core.sql import literal
from settle.expressions.evaluate import evaluate
from settle.expressions.sql import rounded_sql, to_sql
from settle.expressions.syntax import parse
from settle.expressions.text import parse_text
from settle.expressions.values import Base
from support import D

HERE = Location("test")
DATABASE = duckdb.connect()


def numbers(places, limit=10**6):
    return st.integers(-limit * 10**places, limit * 10**places).map(lambda n: D(n).scaleb(-places))


def in_sql(sql):
    return DATABASE.execute(f"SELECT {sql}").fetchone()[0]


def column(value, places):
    return f"{literal(value)}::DECIMAL(38,{places})"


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
    ],
)
def test_meaning(text, expected):
    values = {"nothing": None, "word": "NO", "members": frozenset({"NO", "SE"})}
    formula = parse(text, HERE)
    assert evaluate(formula, values.__getitem__) == expected
    assert in_sql(to_sql(formula.term, lambda name: literal(values[name]))) == expected


FORMULAS = st.recursive(
    st.sampled_from(["q", "p", "0.045", "21%", "3"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                "({} + {})",
                "({} - {})",
                "({} * {})",
                "min({}, {})",
                "max({}, abs({}))",
                "(if q < p then {} else {})",
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=3,
)


@given(
    FORMULAS, numbers(3), numbers(6, 4000), st.sampled_from(["half_up", "half_even", "down", "up"])
)
def test_sql_arithmetic_agrees_with_decimal(text, q, p, mode):
    formula = parse(f"{text} * 1.0", HERE)
    with localcontext(prec=80):
        expected = rounded(evaluate(formula, {"q": q, "p": p}.__getitem__), 2, mode)
    sql = to_sql(formula.term, {"q": column(q, 3), "p": column(p, 6)}.__getitem__)
    result = in_sql(rounded_sql(sql, 2, mode))
    assert isinstance(result, Decimal)
    assert result == expected


@given(numbers(3, 3), st.sampled_from(["half_up", "half_even", "down", "up"]))
def test_rounding_agrees_with_fractions_on_and_near_ties(amount, mode):
    cents = abs(Fraction(amount)) * 100
    ways = {
        "half_up": math.floor(cents + Fraction(1, 2)),
        "half_even": round(cents),
        "down": math.floor(cents),
        "up": math.ceil(cents),
    }
    expected = D(ways[mode]).scaleb(-2).copy_sign(amount)
    assert rounded(amount, 2, mode) == expected
    assert in_sql(rounded_sql(column(amount, 3), 2, mode)) == expected


@given(
    st.sampled_from([0, 2, 5]).flatmap(lambda n: st.tuples(numbers(n, 2000), st.just(n))),
    st.sampled_from(["", ":0,##", ":0,000", ":0.00"]),
)
def test_numbers_are_written_alike_in_python_and_sql(number, style):
    (placeholder,) = parse_text(f"{{x{style}}}", HERE).placeholders
    text = placeholder.show(number[0])
    assert D(text.replace(",", ".")) == number[0]
    assert in_sql(placeholder.to_sql(lambda _: column(*number), Base.NUMBER)) == text


@given(
    st.lists(st.integers(1, 10**6), min_size=1, max_size=8),
    st.lists(st.fractions(0, 1), max_size=6),
)
def test_shares_sum_exactly_never_shrink_and_end_on_the_credit(cents, steps):
    credits = [D(each).scaleb(-2) for each in cents]
    shares = [D(0)] * len(credits)
    for step in [*sorted(steps), 1]:
        whole = D(int(sum(cents) * step)).scaleb(-2)
        before, shares = shares, apportion(whole, credits, 2, shares)
        assert sum(shares) == whole
        assert all(
            old <= new <= credit for old, new, credit in zip(before, shares, credits, strict=True)
        )
    assert shares == credits


def test_the_alabama_paradox_takes_nothing_back():
    weights = [D(6), D(6), D(2)]
    assert apportion(D(10), weights, 0) == [4, 4, 2]
    assert apportion(D(11), weights, 0) == [5, 5, 1]
    assert apportion(D(11), weights, 0, at_least=[D(4), D(4), D(2)]) == [5, 4, 2]
