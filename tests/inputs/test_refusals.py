import gzip

import pytest

import settle
from support import TRADES, only, refused

HOURLY = f"{TRADES},flow_hour"
GOOD = "0,A,MGP,BID,2012-03-05,1,1.5,24"


@pytest.mark.parametrize(
    ("row", "code", "shown"),
    [
        ("0,A,MGP,BID,2012-03-05,1,1,1", "duplicate-id", "trades.csv:2"),
        ("1,Z,MGP,BID,2012-03-05,1,1,1", "bad-value", "'Z' is not among the participants"),
        ("1,A,MPG,BID,2012-03-05,1,1,1", "bad-value", "'MPG'"),
        ("1,A,MGP,BID,2013-02-29,1,1,1", "bad-value", "'2013-02-29'"),
        ("1,A,MGP,BID,2012-03-05 14:00,1,1,1", "bad-value", "with no time"),
        ("1,A,MGP,BID,1999-03-05,1,1,1", "no-such-day", "2002 to 2060"),
        ("1,A,MGP,BID,2012-03-25,1,1,24", "bad-value", "which has 23"),
        ("1,A,MGP,BID,2012-10-27,1,1,25", "bad-value", "which has 24"),
        ("1,A,MGP,BID,2012-10-28,1,1,26", "bad-value", "which has 25"),
        ("1,A,MGP,BID,2012-03-05,1,1,0", "bad-value", "flow_hour 0"),
        ("1,A,MGP,BID,2012-03-05,,1,1", "bad-value", "quantity is empty"),
        ("1,A,MGP,BID,2012-03-05,NaN,1,1", "bad-value", "'NaN' is not a number"),
        ("1,A,MGP,BID,2012-03-05,1,-inf,1", "bad-value", "'-inf' is not a number"),
        ("1,A,MGP,BID,2012-03-05,1e400,1,1", "bad-value", "'1e400'"),
        ("1,A,MGP,BID,2012-03-05,.,1,1", "bad-value", "'.'"),
        ('1,A,MGP,BID,2012-03-05,1,"2,5",1', "bad-value", "with a decimal point"),
        ("1,A,MGP,BID,2012-03-05,1.0055,1,1", "bad-value", "more than 3 decimals"),
        ("1,A,MGP,BID,2012-03-05,1234567890123,1,1", "bad-value", "more than 12 whole digits"),
        ("1,A,MGP,BID,2012-03-05,999999999999,999999999999,1", "bad-value", "too many digits"),
        (",A,MGP,BID,2012-03-05,1,1,1", "bad-value", "trade_id is empty"),
        ("1\x07,A,MGP,BID,2012-03-05,1,1,1", "bad-value", "'1\\x07' holds a control character"),
        ("1,A,MGP,BID,2012-03-05,1,2,5,1", "bad-row", "has 9 fields"),
        (
            '1,A,MGP,BID,2012-03-05,1,1,"1\n2,A,MGP,BID,2012-03-05,1,1,1',
            "bad-row",
            "Close its quotes",
        ),
        ("x" * 1001 + ",A,MGP,BID,2012-03-05,1,1,1", "limit", "longer than 1,000"),
    ],
    ids=lambda value: value[:50],
)
def test_a_bad_row_is_named_by_line_and_value(desk, row, code, shown):
    problem = only(refused(desk.run, f"{GOOD}\n\n{row}", header=HOURLY).problems)
    assert (problem.code, problem.at.line) == (code, 4)
    assert shown in str(problem)


def test_the_long_day_has_a_25th_hour(desk):
    assert desk.run("1,A,MGP,BID,2012-10-28,1,1,25", header=HOURLY).trades == 1


def test_lines_are_counted_past_a_title_and_a_field_of_several_lines(desk):
    text = (
        f'March\n\n{TRADES},unit_code\n1,A,MGP,BID,2012-03-05,1,1,"two\n'
        'lines"\n2,Z,MGP,BID,2012-03-05,1,1,'
    )
    files = desk.inputs("") | {"trades": desk.write("titled.csv", text)}
    assert only(refused(settle.run, "tr08-rev5", **files).problems).at.line == 6


def test_the_first_20_faults_are_listed_in_order_and_all_are_counted(desk, cli):
    files = desk.inputs(
        "\n".join(f"{n},{'AZ'[n % 2]},MGP,BID,2012-03-05,{'x1'[n % 2]},1" for n in range(45))
    )
    result = cli(
        "run",
        "-r",
        "tr08-rev5",
        "--trades",
        "trades.csv",
        "--participants",
        files["participants"],
        "--out",
        "run",
    )
    assert (result.status, result.out) == (2, "")
    assert [line.split()[1] for line in result.err.splitlines() if line.startswith("error")] == [
        f"trades.csv:{line}:" for line in range(2, 22)
    ]
    assert "45 faults in all" in result.err
    assert sorted(path.name for path in desk.folder.iterdir()) == ["participants.csv", "trades.csv"]


def test_an_id_may_not_repeat_across_files(desk):
    files = desk.inputs("1,A,MGP,BID,2012-03-05,1,1")
    files["trades"] = [
        files["trades"],
        desk.table("more.csv", "2,A,MI,OFF,2012-03-06,1,1\n1,B,MI,OFF,2012-03-06,1,1", TRADES),
    ]
    problem = only(refused(settle.run, "tr08-rev5", **files).problems)
    assert str(problem.at).endswith("more.csv:3")
    assert problem.message.endswith("trades.csv:2.")


def test_names_that_differ_only_in_case_stay_apart(desk):
    people = "participant,name,country\nAcme,1,CH\nACME,2,CH"
    run = desk.run(
        "1,Acme,MGP,BID,2012-03-05,1,1\n2,ACME,MGP,BID,2012-03-05,1,2",
        participants=people,
        out="run",
    )
    assert {p.participant: p.net for p in run.positions} == {"Acme": -1, "ACME": -2}
    assert len({document.file.lower() for document in run.documents}) == 4
    assert "'acme'" in str(refused(desk.run, "1,acme,MGP,BID,2012-03-05,1,1", participants=people))


def test_a_misspelt_column_is_pointed_out(desk):
    assert "Is 'prize' meant to be price?" in str(
        refused(desk.run, "", header=TRADES.replace("price", "prize"))
    )
    run = desk.run(
        "1,A,MGP,BID,2012-03-05,1,1",
        participants="participant,name,country,purchase_vta\nA,A,IT,exporter",
    )
    assert "meant to be purchase_vat?" in only(run.warnings).remedy


def test_warnings_of_a_wrong_vat_number_and_of_old_trades(desk):
    people = (
        "participant,name,country,vat_number\nA,A,IT,06208031002\n"
        "B,B,IT,06208031003\nC,C,CH,IT06208031002"
    )
    run = desk.run("1,A,MGP,BID,2011-03-05,1,1", participants=people)
    assert [(each.code, each.at and each.at.line) for each in run.warnings] == [
        ("vat-number", 3),
        ("old-trades", None),
    ]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "missing-column"),
        (b"%PDF-1.4\n\x00\x01", "unreadable"),
        (b"PK\x03\x04 cut short", "unreadable"),
        (b"PAR1 cut short", "unreadable"),
        (b"\xd0\xcf\x11\xe0 locked", "unreadable"),
        (gzip.compress(TRADES.encode() * 99)[:-9], "unreadable"),
        (f"{TRADES}\nà,".encode() + "à".encode("cp1252"), "unreadable"),
        (b"<a><b>", "unreadable"),
        (
            b'<!DOCTYPE a [<!ENTITY e SYSTEM "participants.csv">]><a><b><price>&e;</price></b></a>',
            "unreadable",
        ),
        (gzip.compress(b"0" * 60_000_000), "limit"),
        (b"x" * 1_100_000, "limit"),
    ],
    ids=range(11),
)
def test_a_file_that_is_no_table(desk, content, code):
    files = desk.inputs("") | {"trades": desk.write("odd", content)}
    assert only(refused(settle.run, "tr08-rev5", **files).problems).code == code


@pytest.mark.parametrize(
    "text",
    [
        "# " + "x" * 1_000_000,
        "title: " + "[" * 5000 + "]" * 5000,
        "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
        + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9)),
        "a: &a x\nb: [" + "*a, " * 101 + "]",
        "charges: {sales: {amount: " + "price + " * 200 + "1}}",
        "deadlines:\n  d0: {days: 1}\n"
        + "".join(f"  d{n + 1}: {{days: 1, after: d{n}}}\n" for n in range(2000)),
    ],
    ids=["size", "nesting", "unfolding", "aliases", "expression", "chain"],
)
def test_a_rulebook_past_a_limit(desk, text):
    assert [problem.code for problem in settle.check(desk.revision(text))] == ["limit"]
