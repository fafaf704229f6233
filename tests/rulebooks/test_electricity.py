import pytest

from support import TRADES, D, only, payments_of, where


def invoice(run, charge="purchases"):
    return only(run.documents, charge=charge, kind="invoice")


@pytest.mark.parametrize(
    ("quantity", "price", "amount"),
    [
        ("1", "1.005", "1.01"),
        ("1", "-1.005", "-1.01"),
        ("1", "1.004999", "1.00"),
        ("0.001", "5", "0.01"),
        # Too large for 18 digits at the product's scale, so this takes the wide arithmetic.
        ("999999.999", "3999.999999", "3999999995.00"),
    ],
)
def test_a_line_is_rounded_once_with_halves_away_from_zero(desk, quantity, price, amount):
    assert invoice(desk.run(f"1,A,MGP,BID,2012-03-05,{quantity},{price}")).taxable == D(amount)


def test_vat_is_rounded_on_the_sum_and_not_on_each_line(desk):
    run = desk.run("\n".join(f"{n},IT,MGP,BID,2012-03-05,1,0.02" for n in range(10)))
    assert invoice(run).vat == D("0.04")


@pytest.mark.parametrize(
    ("volume", "fee"),
    [
        ("20000", None),
        ("20000.124", None),
        ("20000.125", "0.01"),
        ("1000000", "39200"),
        ("1000001", "39200.03"),
    ],
)
def test_the_spot_fee_is_marginal_and_zero_is_not_invoiced(desk, volume, fee):
    run = desk.run(f"1,A,MGP,BID,2012-03-05,{volume},1")
    assert [d.taxable for d in where(run.documents, charge="fees", kind="invoice")] == (
        [D(fee)] if fee else []
    )


def test_volume_is_absolute(desk):
    run = desk.run("1,A,MTE,BID,2012-03-05,-300,1\n2,A,MTE,OFF,2012-03-05,200,1")
    assert invoice(run, "fees").taxable == 5


@pytest.mark.parametrize(
    ("country", "delivered", "code"),
    [
        ("HR", "2013-04-30", "V5"),
        ("HR", "2013-05-01", "V4"),
        ("GB", "2020-10-31", "V4"),
        ("GB", "2020-11-01", "V5"),
    ],
)
def test_membership_of_the_eu_is_taken_on_the_invoice_date(desk, country, delivered, code):
    run = desk.run(
        f"1,X,MGP,BID,{delivered},1,1", participants=f"participant,name,country\nX,X,{country}"
    )
    assert invoice(run).vat_codes == code


@pytest.mark.parametrize(
    ("delivered", "vat"),
    [("2011-07-31", 20), ("2011-08-01", 21), ("2013-07-31", 21), ("2013-08-01", 22)],
)
def test_the_historical_rate_is_that_of_the_tax_point(desk, delivered, vat):
    assert invoice(desk.run(f"1,IT,MGP,BID,{delivered},1,100", "tr08-vat-history")).vat == vat


def test_sales_purchases_and_fees_make_one_balance_and_msd_is_paid_apart(desk):
    run = desk.run(
        """1,IT,MGP,OFF,2012-01-05,100,10
        2,IT,MTE,BID,2012-01-06,100,2
        3,IT,CDE,BID,2012-01-07,100,1
        4,IT,MSD,OFF,2012-01-08,100,500"""
    )
    # Sales 1,100; purchases 242 and 121; fees 1.21 and 5.45. MSD: 4 + 21%.
    balance = only(run.positions, netting="balance")
    assert (balance.receivable, balance.payable) == (1100, D("369.66"))
    assert payments_of(run, "IT") == [
        ("2012-03-22", D("730.34"), "due"),
        ("2012-03-22", D("-4.84"), "due"),
    ]


def test_the_yearly_fee_recurs_in_the_month_of_admission(desk):
    people = (
        "participant,name,country,admitted_on\nA,A,CH,2008-02-29\n"
        "B,B,CH,2012-03-01\nC,C,CH,2014-02-01"
    )
    run = desk.run("1,A,MGP,BID,2013-02-05,1,1", participants=people)
    fee = only(run.documents, charge="yearly_fee")
    assert (fee.participant, str(fee.date), fee.total) == ("A", "2013-03-05", 10000)
    assert where(run.documents, charge="access_fee") == []


def test_trades_out_of_scope_are_counted(desk, cli):
    files = desk.inputs("1,A,PCE,BID,2012-03-05,1,1\n2,A,MPEG,BID,2012-03-05,1,1")
    result = cli(
        "run",
        "-r",
        "tr08-rev5",
        "--trades",
        files["trades"],
        "--participants",
        files["participants"],
    )
    assert result.status == 0
    assert "nothing to settle" in result.out
    assert "2   Other platforms" in result.out


def test_postponed_weeks_and_a_month_share_one_balance(desk):
    run = desk.run(
        """1,A,MGP,BID,2016-05-24,1,100
        2,A,MI,OFF,2016-05-31,1,30
        3,A,MGP,BID,2016-06-21,1,7
        4,A,CDE,BID,2016-04-12,1000,1""",
        "tr08-d7",
    )
    # April's CDE purchase and its fee of 45 go in June's last cycle, that of the 20th.
    assert payments_of(run, "A") == [
        ("2016-06-07", -70, "due"),
        ("2016-06-21", -1045, "due"),
        ("2016-07-05", -7, "due"),
    ]
    assert run.positions[0].periods == "2016-05-23 2016-05-30"


def test_deferred_invoices_equal_the_cash_and_the_rate_times_the_total(desk):
    weeks = ["2016-06-27", "2016-07-04", "2016-07-11", "2016-07-18"]
    run = desk.run("\n".join(f"{on},IT,MGP,BID,{on},1,10.02" for on in weeks), "tr08-d7")
    # 21% of the running total is 2.1042, 4.2084, 6.3126 and 8.4168.
    assert [d.vat for d in where(run.documents, kind="notification")] == [
        D(x) for x in ("2.10", "2.11", "2.10", "2.11")
    ]
    assert (invoice(run).period, str(invoice(run).date), invoice(run).vat) == (
        "2016-07",
        "2016-07-29",
        D("8.42"),
    )
    assert -sum(payment.amount for payment in run.payments) == invoice(run).total == D("48.50")


def test_a_rate_that_changes_within_an_invoice_keeps_each_week_at_its_own(desk):
    revision = desk.revision(
        "parameters: {vat_standard: {dated: {2000-01-01: 21%, 2016-07-15: 22%}}}", "tr08-d7"
    )
    run = desk.run(
        "1,IT,MGP,BID,2016-07-04,1,100\n2,IT,MGP,BID,2016-07-11,1,100", revision, header=TRADES
    )
    assert invoice(run).vat == 43
