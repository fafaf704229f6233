import pytest

import settle
from support import D, only, where

PURCHASE = "1,IT,MGP,BID,2012-01-10,1,100"
REVISION = "id: mine\nextends: tr08-rev5\nparameters:\n  vat_standard: 22%  # più IVA\n"


def vat(run):
    return only(run.documents, kind="invoice").vat


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_revision_saved_by_notepad_works_from_any_folder(desk, encoding):
    path = desk.write(
        "some [odd] folder/mine.yaml", REVISION.replace("\n", "\r\n").encode(encoding)
    )
    assert vat(desk.run(PURCHASE, path)) == 22


def test_a_setting_wins_over_a_chain_of_revisions(desk):
    desk.write("base/mine.yaml", REVISION)
    revision = desk.revision("parameters: {mte_fee: 1}", extends="base/mine.yaml")
    assert vat(desk.run(PURCHASE, revision)) == 22
    assert vat(desk.run(PURCHASE, revision, parameters={"vat_standard": "7.5 %"})) == D("7.5")


def test_a_plain_value_replaces_dated_ones(desk):
    assert vat(desk.run(PURCHASE, "tr08-vat-history", parameters={"vat_standard": "5%"})) == 5


def test_including_a_part_again_does_not_undo_the_base(desk):
    desk.revision("parameters: {bir_threshold: 1}", name="base")
    run = desk.run(PURCHASE, desk.revision("include: common/gme", extends="base"))
    assert only(run.payments).method == "BIR"


def test_a_deadline_keeps_the_keys_that_a_revision_leaves_out(desk):
    revision = desk.revision("deadlines: {debtor_payment: {working_day: 14}}")
    deadlines = where(settle.calendar(revision, 2012), period="2012-01")
    moved = only(deadlines, deadline="debtor_payment")
    assert (str(moved.date), str(moved.time), moved.ref) == ("2012-03-20", "10:30:00", "§6.1")
    assert str(only(deadlines, deadline="late_payment").date) == "2012-03-27"


def test_days_can_be_added_to_a_calendar_and_removed_from_it(desk):
    revision = desk.revision(
        "calendars: {working_days: {add: {2012-03-02: Strike}, remove: [2012-04-09, 2012-04-07]}}"
    )
    invoices = where(settle.calendar(revision, 2012), deadline="invoice")
    assert [str(each.date) for each in invoices[:2]] == ["2012-03-09", "2012-04-07"]


def test_yaml_does_not_guess_types(desk):
    revision = desk.revision("parameters: {eu_members: [NO]}\noperator: {postcode: 00100}")
    people = "participant,name,country\nN,N,NO"
    run = desk.run("1,N,MGP,BID,2012-01-10,1,1", revision, participants=people, out="run")
    invoice = only(run.documents, kind="invoice")
    assert invoice.vat_codes == "V4"
    assert "<ZIPCODE_FROM>00100<" in (run.folder / invoice.file).read_text("utf-8")


def test_init_starts_a_revision_that_changes_only_what_is_set(desk, cli):
    assert cli("init", "deep/vat22", "-r", "tr08-rev5", "--set", "vat_standard=22%").status == 0
    assert [change.rule for change in settle.diff("tr08-rev5", "deep/vat22.yaml").rules] == [
        "parameters.vat_standard"
    ]
    first_line = (desk.folder / "deep/vat22.yaml").read_text("utf-8").splitlines()[0]
    assert (desk.folder / "deep" / first_line.partition("$schema=")[2]).is_file()
    assert cli("init", "next.yaml", "-r", "deep/vat22.yaml").status == 0
    assert not settle.diff("deep/vat22.yaml", "next.yaml").differs
    assert cli("init", "next.yaml", "-r", "tr04-rev4").status == 2


def test_init_starts_a_participants_file_without_guessing_a_country(desk, cli):
    files = desk.inputs('1,B ,MCV,BID,x,1,1\n2,"A, S.A.",MGP,BID,2012-01-10,1,1\n3,B,MGP,OFF,,1,1')
    assert cli("init", "new.csv", "--trades", files["trades"]).status == 0
    rows = (desk.folder / "new.csv").read_text("utf-8").splitlines()
    assert [row[:30] for row in rows[1:]] == [
        '"A, S.A.","A, S.A.",,yes,stand',
        "B,B,,yes,standard,reduced,ordi",
    ]


def test_a_revision_shows_which_examples_it_overturns(desk, cli):
    result = cli("test", "-r", desk.write("mine.yaml", REVISION), "--format", "csv")
    assert result.status == 1
    (row,) = [line for line in result.out.splitlines() if "overturned" in line]
    assert row.startswith("standard VAT is 21%")
    assert "net is -1220.00, not -1210" in row


def test_a_wrong_example_fails_and_a_new_rule_is_unreached(desk):
    revision = desk.revision(
        """
        deadlines:
          reminder: {days: 3, after: notification}
        examples:
          mine:
            expect:
              deadlines: |
                period, deadline, date
                2012-03-14, invoice, 2012-03-17
        """,
        extends="tr04-rev4",
    )
    report = settle.run_examples(revision)
    assert only(report.examples, status="failed").findings == (
        "deadlines: 2012-03-14 invoice: date is 2012-03-16, not 2012-03-17",
    )
    assert [each.rule for each in report.unreached] == ["deadlines.reminder"]


def test_show_says_where_each_value_came_from(desk):
    book = settle.show(desk.revision("deadlines:\n  debtor_payment: {working_day: 14}"))
    rule = only(book.rules, rule="deadlines.debtor_payment")
    assert (
        rule.text == "The 14th working day of the 2nd month after the end of the month, at 10:30."
    )
    assert rule.source.startswith("revision.yaml:4\nmonth, at: rulebooks/tr08-rev5.yaml:")
    assert only(book.assumptions, rule="parameters.mte_fee").value == "0.01"
