"""What pages say, in every format and language."""

import io
import json
import string
from dataclasses import replace
from datetime import datetime

import openpyxl
import pypdf
import pytest
from lxml import html

import settle
from settle.reports.wording import LANGUAGES, Wording, texts_of
from support import ROOT, D, refused

# IT buys 1,000.00 and sells 100.00 in March, and sells 500.00 in April. A sells 900.00 in March.
TRADES = """1,IT,MGP,BID,2012-03-05,10,100
    2,IT,MGP,OFF,2012-03-05,1,100
    3,A,MGP,OFF,2012-03-05,9,100
    4,IT,MGP,OFF,2012-04-05,5,100"""
PAIR = "1,IT,MGP,BID,2012-03-05,10,100\n2,A,MGP,OFF,2012-03-05,9,100"


def text(result, format="table", **options):
    """All that a reader can see, with its white space made even."""
    content = settle.render(result, format, **options)
    if format == "pdf":
        words = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]
    elif format == "xlsx":
        words = [str(cell) for rows in sheets(content).values() for row in rows for cell in row]
    elif format == "html":
        words = html.fromstring(content).xpath("//header//text() | //main//text()")
    else:
        words = [content.decode()]
    return " ".join(" ".join(words).split())


def sheets(content):
    return {
        sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))
    }


def column(rows, heading):
    return [row[rows[0].index(heading)] for row in rows[1:]]


def diff(desk, revision, trades=PAIR, **options):
    return settle.diff("tr08-rev5", desk.revision(revision), **desk.inputs(trades), **options)


@pytest.mark.parametrize(
    "topic", sorted(path.stem for path in (ROOT / "engine/settle/reports/wording").glob("*.toml"))
)
def test_every_language_has_every_text_with_the_same_values(topic):
    def shape(entry):
        if isinstance(entry, dict):
            return {key: shape(each) for key, each in entry.items()}
        if isinstance(entry, list):
            return list(map(shape, entry))
        return {name for _, name, _, _ in string.Formatter().parse(entry) if name}

    english, *others = (shape(texts_of(topic)[language]) for language in LANGUAGES)
    assert others == [english]


def test_a_run_s_headline_agrees_with_its_totals_and_its_workbook(desk):
    run = desk.run(TRADES)
    # Purchases bear 21% and these sales 10%: 1,210 − 110 to collect, and 900 + 550 to pay.
    assert "collects 1,100.00 EUR and pays out 1,450.00 EUR" in text(run)
    assert "Of 2 participants: 1 is paid and 1 does both" in text(run)
    book = sheets(settle.render(run, "xlsx"))
    assert book["Totals"][1:] == [
        ("Owed to the operator", 1000, 210, 1210, 110, 1100),
        ("Owed by the operator", 1500, 60, 1560, 110, 1450),
    ]
    assert column(book["Participants"], "Participant") == ["A", "Italiana"]
    for sheet, heading in {
        "Participants": "Net (EUR)",
        "Net positions": "Net (EUR)",
        "Payments": "Amount (EUR)",
        "Documents": "Counts towards the net (EUR)",
    }.items():
        assert sum(filter(None, column(book[sheet], heading))) == 350, sheet
    # The 15th working day of May 2012.
    assert column(book["Payments"], "Date")[0] == datetime(2012, 5, 22)
    assert "Payment by debtors" in column(book["Deadlines"], "Deadline")
    assert "incassa 1.100,00 EUR" in text(run, "pdf", language="it")
    assert "22 mag 2012" in text(run, "html", language="it")
    for format in ("html", "xlsx", "pdf"):
        assert settle.render(run, format) == settle.render(replace(run), format)


def test_what_is_carried_forward_is_not_said_to_be_collected(desk):
    revision = desk.revision("netting: {balance: {carry_below: 50}}")
    run = desk.run("1,A,MGP,BID,2012-03-05,1,30\n2,B,MGP,BID,2012-03-05,1,70", revision)
    assert "collects 70.00 EUR" in text(run)
    assert "Owed to the operator 100.00 100.00 -30.00 70.00" in text(run)


def test_what_is_not_official_says_so_in_every_format(desk):
    run = settle.run("tr04-rev4", parameters={"vat_standard": "24%"}, out="run", xml=False)
    found = settle.explain("run", participant=run.positions[0].participant)
    for format in ("table", "html", "xlsx", "pdf"):
        for result in (run, found):
            said = text(result, format).lower()
            assert all(
                each in said for each in ("what-if", "sample", "draft", "24% instead of 21%")
            )
    pages = pypdf.PdfReader(io.BytesIO(settle.render(run, "pdf"))).pages
    assert len(pages) > 1
    assert all("WHAT-IF" in page.extract_text().replace(" ", "") for page in pages)
    assert text(run, "csv").endswith(",sample what_if draft")
    assert "24% instead of 21%" in (run.folder / "NOT-OFFICIAL.txt").read_text("utf-8")
    assert json.loads(settle.render(run, "json"))["settings"] == {"vat_standard": "24%"}
    assert "DRY RUN: Nothing has been issued" in text(replace(run, dry_run=True))


def test_an_official_run_has_no_mark_though_it_is_given_an_account(desk):
    account = {"operator_bic": "SAMPITMMXXX"}
    run = desk.run(
        PAIR, "tr08-d7", parameters=account, ledger="ledger", as_of="2012-06-30", out="run"
    )
    assert not (run.folder / "NOT-OFFICIAL.txt").exists()
    assert text(run).startswith("Settlement under tr08-d7")
    assert not html.fromstring(settle.render(run, "html")).find_class("marks")
    assert text(run, "csv").endswith(",")


def test_warnings_with_one_cause_are_one(desk):
    warnings = [
        settle.Problem(settle.Code.NOT_BANKED, f"P{n} is left out.", "Set it.", warning=True)
        for n in range(260)
    ]
    page = text(replace(desk.run(PAIR), warnings=tuple(warnings)), "html")
    assert (page.count("is left out."), page.count("Set it.")) == (3, 1)
    assert "257 more like this" in page


def test_a_diff_keeps_its_three_measures_apart(desk):
    revision = """
        parameters: {spot_fee_first: 2, vat_standard: 22%}
        deadlines: {creditor_payment: {working_day: 17}}"""
    result = diff(desk, revision, cost_of_capital="36.5%")
    lines = settle.render(result, "summary").decode().splitlines()
    # Fees of 2.00 on 10 and on 9 MWh. VAT goes from 21% of 1,000 to 22% of 1,020.
    assert lines[0] == "Before VAT, 1 buyer and 1 seller lose 38.00 EUR in all."
    note = "VAT is a cost only to those who cannot deduct it, such as consumers."
    assert f"Italiana pays 14.40 EUR more VAT. {note}" in lines
    assert "A loses by being paid 1 day later." in lines
    assert not any("group" in line for line in lines)
    assert "Standard VAT rate: 22% instead of 21%." in lines
    assert "Payment to creditors: 1 day later, such as 24 May 2012 instead of 23 May 2012." in lines
    book = sheets(settle.render(result, "xlsx"))
    assert column(book["Amounts before VAT"], "Change (EUR)") == [-20, -18]
    assert sum(column(book["Causes"], "VAT (EUR)")) == pytest.approx(-14.4)
    # A's sale moves. Its fee is new.
    assert column(book["Payments that move"], "Amount (EUR)") == [900]
    for format in ("table", "html", "pdf", "xlsx"):
        assert "Italiana paga 14,40 EUR di IVA in più" in text(result, format, language="it")
    own = text(result, "html", participant="A")
    assert "A loses 18.00 EUR" in own
    assert "Italiana" not in own
    assert "Did you mean IT?" in str(refused(settle.render, result, "json", participant="it"))


def test_days_are_those_of_the_payments_that_move(desk):
    trades = "1,IT,MGP,BID,2012-03-05,100,100\n2,IT,MGP,BID,2012-04-05,1,100"
    revision = "in_force_from: 2012-04-01\ndeadlines: {debtor_payment: {working_day: 14}}"
    # Only April's 121.00 moves, from 21 to 20 June.
    result = diff(desk, revision, trades)
    assert "Lose: pay sooner (EUR): Italiana 121 · 1 day" in text(result)
    assert (result.participants[0].pays_sooner, result.total.pays_sooner) == (1, 1)
    assert ("Italiana", 121, 1) in sheets(settle.render(result, "xlsx"))["Summary"]


def test_a_seller_that_is_set_off_in_its_group_s_debit_is_paid_sooner(desk):
    revision = """
        inputs: {participants: {columns: {parent: {type: text, optional: yes}}}}
        netting: {balance: {through: parent}}"""
    people = "participant,name,country,parent\nIT,Head,DE,\nA,Member,DE,IT"
    inputs = desk.inputs(PAIR, participants=people)
    result = settle.diff("tr08-rev5", desk.revision(revision), **inputs, cost_of_capital="5%")
    # On the 15th working day, with the debtors, instead of the 16th.
    assert "Member gains by being paid 1 day sooner" in text(result)
    # 900 for one day at 5%. What the head is spared on its member's behalf is no gain of its own.
    assert "At the rates given, Member gains 0.12 EUR." in text(result)


def test_a_deadline_s_example_is_the_move_that_carries_most_money(desk):
    trades = "1,IT,MGP,BID,2016-03-02,1000,50\n2,IT,MTE,BID,2016-03-02,1,50"
    said = text(settle.diff("tr08-rev5", "tr08-d7", **desk.inputs(trades)), "summary")
    # The spot purchase is debited on the next Tuesday. The small forward one moves later.
    assert "Payment by debtors: on other days, such as 8 Mar 2016 instead of 20 May 2016." in said


def test_a_cause_whose_gains_and_losses_cancel_shows_both_and_comes_first(desk):
    desk.run(PAIR, out="old", xml=False)
    dearer = "1,IT,MGP,BID,2012-03-05,10,109\n2,A,MGP,OFF,2012-03-05,9,110"
    desk.run(dearer, out="new", xml=False, parameters={"vat_standard": "31%"})
    causes = sheets(settle.render(settle.diff("old", "new"), "xlsx"))["Causes"]
    assert causes[1][0].startswith("Trades: 2 changed")
    assert column(causes, "Gains before VAT (EUR)") == [90, 0]
    assert column(causes, "Losses before VAT (EUR)") == [-90, 0]


def test_the_weekly_diff_s_causes_are_in_words_in_both_languages():
    result = settle.diff("tr08-rev5", "tr08-d7")
    page = text(result, "html")
    assert "The 4 who pay sooner need" in page
    assert "until “Payment to creditors” instead of the day on which its debtor pays." in page
    assert "Purchases: now also on PCE and no longer on MTE." in page
    book = sheets(settle.render(result, "xlsx", language="it"))
    assert all(len(set(rows[0])) == len(rows[0]) for rows in list(book.values())[1:])
    said = column(book["Regole che differiscono"], "Prima")
    assert (
        "Il 15° giorno lavorativo del 2° mese dopo la fine del periodo (mese), alle 10:30." in said
    )
    lines = [line for cell in filter(None, said) for line in cell.splitlines()]
    assert [line for line in lines if line.endswith(".") and " the " in line] == []


def test_what_is_overdue_adds_up_and_is_told_in_the_page_s_language(desk):
    events = "2012-05-09,,invoice_received,A,,,\n2012-05-22,,payment_received,IT,,605,"
    run = desk.run(PAIR, events=events, as_of="2012-05-24", ledger="ledger")
    assert "605.00 EUR is overdue" in text(run)
    # Half of 1,210 has come in, so half of 900 has gone out.
    standing = sheets(settle.render(run, "xlsx"))["Where each participant stands"]
    assert column(standing, "Overdue from it (EUR)") == [-605, None]
    assert column(standing, "Overdue to it (EUR)") == [None, 450]
    advice = "può ancora pagare, con gli interessi, entro le 10:30 del 29 mag 2012"
    assert f"605,00 per marzo 2012: {advice}" in text(run, "html", language="it")
    status = text(settle.status("ledger", as_of="2012-05-24"), "html", language="it")
    assert f"Italiana -605,00 Debito netto, saldo netto di marzo 2012: {advice}" in status


def test_a_dated_rate_and_a_new_limit_are_told_in_words(desk):
    revision = """
        parameters: {vat_standard: {before: 21%, dated: {2012-05-01: 22.5%}}}
        charges: {spot_fees: {minimum: 100}}"""
    band = diff(desk, "charges: {spot_fees: {bands: {first: {up_to: 5}}}}")
    assert "the band “first” goes up to 5 instead of 20,000." in text(band, "summary")
    said = text(diff(desk, revision), "summary", language="it")
    assert "Aliquota IVA ordinaria: 22,5% con decorrenza 1 mag 2012." in said
    assert "ora si applica un minimo di 100." in said


def test_a_holiday_that_the_trades_miss_is_shown_on_the_calendar(desk):
    page = text(diff(desk, "calendars: {working_days: {add: {2012-10-04: San Francesco}}}"))
    assert "nobody gains or loses. That is only because the trades miss" in page
    assert "4 Oct 2012 becomes a holiday (San Francesco)." in page
    # The 6th working day of October.
    assert "Invoice August 2012 8 Oct 2012 9 Oct 2012 1" in page


def test_a_holiday_that_is_one_already_is_said_to_move_nothing(desk):
    page = text(diff(desk, "calendars: {working_days: {add: {2012-12-25: Natale}}}"))
    assert "The change of calendar moves no deadline either" in page


def test_a_ranking_says_how_many_it_leaves_out(desk):
    people = "participant,name,country\n" + "\n".join(f"P{n},P{n},CH" for n in range(6))
    trades = "\n".join(f"{n},P{n},MGP,BID,2012-03-05,{n + 1},1" for n in range(6))
    assert "P2 3.00 and 2 more" in text(desk.run(trades, participants=people), "html")


def test_a_diff_says_when_one_rulebook_leaves_trades_out(desk):
    result = settle.diff("tr08-d7", "tr08-rev5", **desk.inputs("1,A,PCE,BID,2016-07-05,1,1"))
    assert "the old rules leave out 0, and the new 1." in text(result)


def test_a_diff_of_folders_names_the_trades_and_the_what_if(desk, cli):
    desk.run(PAIR, out="old", xml=False)
    more = f"{PAIR}\n3,IT,MGP,BID,2012-03-06,1,100"
    desk.run(more, out="new", xml=False, parameters={"vat_standard": "22%"})
    page = cli("diff", "old", "new").out
    assert "Before VAT, Italiana loses 100.00 EUR." in page
    assert "Trades: 1 added (Italiana)." in page
    assert cli("diff", "old", "new", "--format", "csv").out.endswith(",comparison what_if\n")
    assert "WHAT-IF: New run. Not the official figures." in page


def test_a_sweep_has_a_table_and_a_chart(desk, cli):
    desk.inputs(PAIR)
    command = "sweep -r tr08-rev5 --trades trades.csv --participants participants.csv --vary"
    assert cli(*command.split(), "vat_standard=20%,21%,24%", "--out", "sweep.html").status == 0
    page = html.parse(desk.folder / "sweep.html")
    assert page.xpath("//tr[td='Italiana']/td/text()") == ["Italiana", "+10.00", "0.00", "-30.00"]
    assert len(page.xpath("//svg/circle")) == 3
    assert "0.00 EUR before VAT, and -30.00 EUR of VAT" in page.getroot().text_content()
    listed = cli(*command.split(), "vat_standard=24%", "--format", "csv").out.splitlines()
    assert listed[::2] == ["value,participant,net,delta,caveat", "24%,IT,-1240.00,-30.00,what_if"]
    assert cli(*command.split(), "vat_standard").status == 2
    refusal = cli(*command.split(), "vat_standard=24%", "--decimal", ",")
    assert refusal.status == 2
    assert "': ',' is not one of point, comma." in refusal.err


def test_those_who_move_alike_share_a_line_of_the_sweep_s_chart(desk):
    trades = "1,A,MTE,BID,2012-03-05,10,1\n2,B,MTE,BID,2012-03-05,10,1"
    files = desk.inputs(trades)
    with settle.diff_session(trades=files["trades"], participants=files["participants"]) as session:
        sweep = session.sweep("tr08-rev5", "mte_fee", ["0", "1"])
    page = html.fromstring(settle.render(sweep, "html"))
    assert len(page.xpath("//svg/circle")) == 2
    assert "A and 1 more" in page.xpath("//svg//text/text()")


def test_numbers_are_never_rounded_for_show():
    numbers = [D("-1234567.5"), D("0.045"), D("1E+3"), D("-0.00")]
    assert list(map(Wording("it").number, numbers)) == [
        "-1.234.567,50",
        "0,045",
        "1.000,00",
        "0,00",
    ]


@pytest.mark.parametrize(
    ("result", "format", "options"),
    [((), "docx", {}), ((), "csv", {"language": "fr"}), ("text", "csv", {})],
)
def test_bad_requests_are_refused(result, format, options):
    assert refused(settle.render, result, format, **options).problems[0].code == "usage"
