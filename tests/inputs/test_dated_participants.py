"""A participant's details change on a date."""

from support import TRADES, day, refused

TRADE = f"{TRADES}\n1,A,MGP,BID,2016-03-01,1,100"
HEADER = "participant,name,country,purchase_vat,role,valid_from"


def test_the_day_picks_the_row_in_python_and_in_sql(read, space):
    inputs = read(
        "tr08-rev5",
        TRADE,
        f"""{HEADER}
        A,Alba,IT,exporter,,15/06/2016
        A,Alba,IT,,single_buyer,
        B,Berg,CH,,,2016-02-01""",
    )
    people = inputs.participants
    assert people.on("A", day("2016-06-14"))["purchase_vat"] == "standard"
    assert people.on("A", day("2016-06-15")) == people.records["A"]
    assert people.records["A"]["purchase_vat"] == "exporter"
    assert people.changing == {"purchase_vat", "role"}
    assert list(people.all_on(day("2016-01-31"))) == ["A"]
    assert "B has details only from 2016-02-01" in str(refused(people.on, "B", day("2016-01-31")))
    vat = "SELECT purchase_vat FROM {} WHERE participant = 'A'"
    assert space.rows(vat.format(people.table.view)) == [("exporter",)]
    held = vat.format(people.history) + " AND DATE '2016-06-14' BETWEEN _since AND _until"
    assert space.rows(held) == [("standard",)]
    (warning,) = inputs.warnings
    assert (warning.at.line, "no longer has role single_buyer" in warning.message) == (2, True)


def test_two_rows_need_two_days(read):
    rows = "A,A,IT,,,\nA,A,IT,,,\nB,B,IT,,,2016-01-01\nB,B,IT,,,2016-01-01"
    error = refused(read, "tr08-rev5", TRADE, f"{HEADER}\n{rows}")
    assert [(p.code, p.at.line) for p in error.problems] == [("duplicate-id", n) for n in (3, 5)]


def test_a_change_under_a_mistyped_id_is_noticed(read):
    rows = "A,Alba,IT,,,\na,Other,IT,exporter,,2016-01-01\nA2,ALBA,IT,exporter,,2016-01-01"
    warnings = read("tr08-rev5", TRADE, f"{HEADER}\n{rows}").warnings
    assert sorted(w.at.line for w in warnings if "not as a change to A" in w.message) == [3, 4]


def test_the_tax_point_picks_the_vat(desk):
    people = f"{HEADER}\nA,A,IT,standard,ordinary,\nA,A,IT,exporter,ordinary,2016-06-15"
    # Each month is invoiced in the second month after it: March in May, and May in July.
    run = desk.run(
        "1,A,MGP,BID,2016-03-01,1,100\n2,A,MGP,BID,2016-05-01,1,100", participants=people
    )
    assert [(each.period, each.net) for each in run.positions] == [
        ("2016-03", -121),
        ("2016-05", -100),
    ]
