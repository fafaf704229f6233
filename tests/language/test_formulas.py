"""Named formulas, wherever a value may stand. Each figure is worked out beside it."""

import pytest

import settle
from settle.rulebook.load import load
from support import TRADES, D, day, only, refused, where

STEPPED = """
    parameters: {floor: {looked_up_on: flow_date, before: 10, dated: {2016-05-20: 30}}}
    formulas:
      worth: quantity * price
      excess: price - floor
    tables:
      factor:
        when: [price]
        gives: number
        rows:
          low: [below floor, 1]
          middle: {cells: [at least floor and below 100, 1 + 1% * excess], assumed: A line.}
          high: [at least 100, 2]
    charges: {purchases: {amount: worth * factor}}
"""
THREE = "1,A,MGP,BID,2016-05-10,1,20\n2,A,MGP,BID,2016-05-21,1,20\n3,A,MGP,BID,2016-05-21,1,100"


def invoiced(run, charge):
    return [each.taxable for each in where(run.documents, charge=charge, kind="invoice")]


def test_a_table_on_a_price_has_formulas_for_bounds_and_results(desk):
    run = desk.run(THREE, desk.revision(STEPPED), out="run")
    # 20 × 1.10, then 20 × 1 under the higher floor, and 100 × 2.
    assert invoiced(run, "purchases") == [242]
    steps = [step.text for step in only(settle.explain("run", trade="1")).steps]
    assert "excess is price - floor: for this trade, 10" in steps
    (row,) = [text for text in steps if text.startswith("factor")]
    assert "by row middle" in row
    assert row.endswith("for this trade, 1.1")
    assert not any("excess" in s.text for s in only(settle.explain("run", trade="3")).steps)
    assert only(run.assumptions, rule="tables.factor").reason == "A line."


def test_bounds_that_move_are_checked_for_each_trade(desk):
    revision = desk.revision(STEPPED.replace("2016-05-20: 30", "2016-05-20: 300"))
    assert "more than one, matches the trade 3" in str(refused(desk.run, THREE, revision))


def test_vat_can_follow_a_price(desk):
    revision = desk.revision(
        """
        tables: {by_price: {when: price, rows: {low: [below 50, V2], high: [at least 50, V1]}}}
        charges: {purchases: {vat: by_price}}
        """
    )
    assert only(desk.run(THREE, revision).documents, kind="invoice").vat == 4 + 21


def test_a_parameter_may_be_a_formula_and_be_read_on_another_day(desk):
    revision = desk.revision(
        """
        parameters:
          mte_fee: 50% * msd_fee
          levy: {before: 1, dated: {2015-01-01: "2 * value_on(levy, tax_point - 1 year)"}}
        charges: {purchases: {amount: "quantity * value_on(levy, flow_date)"}}
        """
    )
    run = desk.run("1,A,MTE,BID,2016-05-10,100,1", revision)
    assert (invoiced(run, "fees"), invoiced(run, "purchases")) == ([2], [400])


def test_a_deadline_takes_a_formula_or_a_published_day(desk):
    revision = desk.revision(
        """
        parameters: {notice: {before: 2, dated: {2016-06-01: 3}}}
        deadlines:
          late_payment: {working_days: notice + 1}
          pro_forma: {dates: {2016-05: 2016-06-09}}
          told: {dates: {2016-05: 2016-06-10}}
        """
    )
    book = load(revision)
    may, june = (book.period("month", day(each)) for each in ("2016-05-01", "2016-06-01"))
    found = [
        str(book.schedule.deadline(name, period).date)
        for name in ("late_payment", "pro_forma")
        for period in (may, june)
    ]
    # Debtors pay on Thursday 21 July and on Monday 22 August.
    assert found == ["2016-07-26", "2016-08-26", "2016-06-09", "2016-07-14"]
    assert "no published day for 2016-06" in str(refused(book.schedule.deadline, "told", june))


TARIFFS = """
    lookups:
      tariffs:
        key: [participant, starts]
        latest: starts
        valid_until: ends
        match: {starts: flow_date}
        columns:
          participant: participant
          starts: date
          ends: {type: date, optional: yes}
          tariff: number
    charges:
      purchases: {amount: quantity * (tariff otherwise 1000)}
      mte_fees: {rate: tariff otherwise 1000}
"""


def test_a_lookup_takes_the_row_that_is_valid_on_the_day(desk):
    rows = "A,2016-01-01,,1\nA,2016-05-15,2016-05-20,10\nB,2016-05-12,,100"
    tariffs = desk.table("tariffs.csv", rows, "participant,starts,ends,tariff")
    trades = "\n".join(f"{n},A,MTE,BID,2016-05-{n},1,1" for n in (14, 15, 20, 21))
    run = desk.run(trades, desk.revision(TARIFFS), inputs={"tariffs": tariffs})
    assert invoiced(run, "purchases") == invoiced(run, "fees") == [1 + 10 + 10 + 1000]


@pytest.mark.parametrize(
    "charge",
    [
        "mte_fees: {where: market is MTE and flow_date > admitted_on + 6 months}",
        "mte_fees: {volume: if flow_date > admitted_on then quantity else 0}",
        "rent: {from: participants, where: admitted_on < period_end, amount: 5, like: access_fee,"
        " dated: removed, document: fees}",
    ],
)
def test_an_empty_cell_that_excuses_from_a_fee_is_warned_of(desk, charge):
    trade = "1,A,MTE,BID,2016-05-10,100,1"
    (warning,) = desk.run(trade, desk.revision(f"charges:\n  {charge}")).warnings
    assert warning.message.startswith("admitted_on is empty for A")
    provided = charge.replace("admitted_on", "(admitted_on otherwise 2099-01-01)")
    assert not desk.run(trade, desk.revision(f"charges:\n  {provided}")).warnings


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("formulas: {a: b + 1, b: a}\ncharges: {mte_fees: {rate: a}}", "circle"),
        ("formulas: {a: t}\ntotals: {t: {sum: a}}\ncharges: {mte_fees: {rate: a}}", "circle"),
        ("totals: {t: {sum: amount, of: mte_fees}}\ncharges: {mte_fees: {rate: t}}", "circle"),
        ("formulas: {a: price}\ncharges: {mte_fees: {rate: a}}", "a depends on price"),
        ("formulas: {a: prize, b: a, c: b}\ncharges: {purchases: {amount: c}}", "called prize"),
        ("totals: {t: {sum: quantity, by: zone}}\ncharges: {mte_fees: {rate: t}}", "on zone"),
        ("formulas: {idle: 1}", "No rule uses idle"),
        ("deadlines: {pro_forma: {dates: {2016-5: 2016-06-09}}}", "not a period"),
    ],
)
def test_one_mistake_gives_one_problem(desk, text, said):
    text += "\ninputs: {trades: {columns: {zone: {type: text, optional: yes}}}}"
    assert said in only(settle.check(desk.revision(text))).message


def test_a_formula_named_often_is_worked_out_once(desk):
    chain = "\n".join(f"  f{n + 1}: max(f{n}, f{n}) + f{n} - f{n}" for n in range(15))
    revision = desk.revision(
        f"formulas:\n  f0: price\n{chain}\ncharges: {{purchases: {{amount: f15}}}}"
    )
    assert invoiced(desk.run(THREE, revision, header=TRADES), "purchases") == [D(140)]


def test_a_gap_at_a_dated_bound_is_found_without_trades(desk):
    text = """
        parameters: {floor: {before: 10, dated: {2016-05-20: 30}}}
        tables: {code: {when: price, rows: {low: [below floor, V2], high: [above floor, V1]}}}
        charges: {purchases: {vat: code}}
    """
    problem = only(settle.check(desk.revision(text)))
    assert problem.message == "No row of code matches when price is floor."
