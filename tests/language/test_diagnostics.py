"""Every fault that `check` can find, with its message as the user sees it."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import settle
from settle.core.errors import Code
from settle.rulebook.tables import BOUNDS
from support import ROOT, needs_durable_rules, refused

SNAPSHOTS = Path(__file__).with_name("snapshots")

# The expected code, and a revision of tr08-rev5 that has the fault.
FAULTS = {
    "yaml-syntax": "parameters:\n  vat_standard: [22%\ntitle: x",
    "yaml-syntax.tag": "title: !!python/object/apply:os.getcwd []",
    "tab": "parameters:\n\tvat_standard: 22%",
    "duplicate-key": "parameters:\n  vat_standard: 22%\n  vat_standard: 23%",
    "unknown-format": "format: 2",
    "unknown-key": "deadlines:\n  invoice: {workingday: 7}",
    "unknown-key.decimal-comma": "parameters:\n  mte_fee: {value: 0,02}",
    "missing-key": "vat_codes:\n  V9: {ref: Appendix}",
    "conflicting-keys": "charges:\n  purchases: {volume: quantity, rate: 1}",
    "wrong-type.number": "parameters:\n  mte_fee: 0,02",
    "wrong-type.blank": "documents:\n  sales:\n    tax_point:",
    "wrong-type.time": "deadlines:\n  debtor_payment: {at: 25:00}",
    "wrong-type.range": "deadlines:\n  invoice: {working_day: 40}",
    "wrong-type.formula": "charges:\n  purchases: {amount: quantity * market}",
    "wrong-type.period": (
        "periods:\n  week: {every: week}\nguarantees:\n  purchases: {until: access_payment}"
    ),
    "wrong-type.rate": "parameters:\n  vat_standard: 210%",
    "missing-percent": "parameters:\n  vat_standard: 22",
    "missing-percent.fraction": "parameters:\n  vat_standard: 0.22",
    "missing-percent.code": "vat_codes:\n  V3: {rate: 4}",
    "bad-expression": "charges:\n  purchases: {amount: quantity * price / 4}",
    "unknown-name.column": "charges:\n  purchases: {amount: quantity * prize}",
    "unknown-name.value": "charges:\n  purchases: {where: market is MPG}",
    "unknown-name.country": "charges:\n  purchases: {where: country is Germany}",
    "unknown-name.deadline": "deadlines:\n  late_payment: {after: debtors_payment}",
    "unknown-name.code": "tables:\n  sale_vat_code:\n    rows:\n      reduced: [IT, reduced, A22]",
    "unknown-name.removed": "deadlines:\n  proforma: removed",
    "unknown-name.template": "templates:\n  fattura: {file: wrong.xml}",
    "name-clash": "parameters:\n  price: 3\ncharges:\n  purchases: {amount: price}",
    "unused-parameter": "parameters:\n  vat_standrd: 22%",
    "circular.deadlines": "deadlines:\n  debtor_payment: {days: 1, after: late_payment}",
    "circular.extends": "include: revision.yaml",
    "table-gap": "tables:\n  purchase_vat_code:\n    rows:\n      eu_consumer: removed",
    "table-gap.numbers": (
        "tables:\n  bank_transfer:\n    rows:\n      large: [above bir_threshold, BIR]"
    ),
    "table-overlap": "tables:\n  sale_vat_code:\n    rows:\n      standard: [any, standard, A1]",
    "dead-row": "tables:\n  sale_vat_code:\n    rows:\n      swiss: [NON_EU, reduced, A6]",
    "dated-hole": "parameters:\n  legal_rate:\n    dated:\n      2028-01-01: 2%",
    "dated-overlap": (
        "parameters:\n  legal_rate:\n    dated:\n      2025-01-01: {until: 2026-06-30}"
    ),
    "dated-hole.first": (
        "parameters:\n  levy: {dated: {2016-01-01: 5}}\ncharges:\n  mte_fees: {rate: levy}"
    ),
    "dated-hole.last": (
        "parameters:\n  mte_fee:\n    dated:\n      2016-01-01: {value: 5, until: 2016-12-31}"
    ),
    "payment-order.invoice": "deadlines:\n  invoice: {working_day: 17}",
    "payment-order.creditors": "deadlines:\n  single_buyer_payment: {working_day: 17}",
    "no-such-day": "deadlines:\n  creditor_payment: {working_day: 23}",
    "wrong-type.list": "charges:\n  sales: {where: [side is OFF, market is MGP]}",
    "wrong-type.dated": "deadlines:\n  invoice: {working_day: {2016-01-01: 4}}",
    "wrong-type.yearly": "calendars:\n  working_days: {yearly: {05-06: Fair}}",
    "wrong-type.inherited": (
        "parameters:\n  mte_fee: 1\n  bir_threshold: {type: yes_no, value: no}"
    ),
    "unknown-name.inherited": "deadlines:\n  pro_forma: {day: 3}\n  access_payment: removed",
    "unknown-name.example": (
        "examples:\n  mine:\n    expect:\n      funds: |\n        amont\n        3"
    ),
    "missing-column": (
        "examples:\n  mine:\n    participants: participant, nam, country\n"
        "    expect:\n      funds: |\n        amount\n        3"
    ),
    "missing-key.becomes": "becomes: tr08-d7",
    "conflicting-keys.era": "in_force_from: 2016-01-01\ntimezone: Europe/Lisbon",
    "bad-template": "templates:\n  fattura: {file: styled.xml}",
    "limit": "charges:\n  purchases: {amount: " + "(" * 50 + "price" + ")" * 50 + "}",
    "unreadable": "templates:\n  fattura: {file: absent.xml}",
}


def told(problems):
    return "\n\n".join(map(str, problems))


@pytest.fixture
def check(desk):
    desk.write("wrong.xml", "<Invoice>\n  <Total>{document.totall}</Total>\n</Invoice>")
    desk.write("styled.xml", "<Invoice>\n  <Total>{document.total:yyyy}</Total>\n</Invoice>")
    return lambda text: settle.check(desk.revision(text).name)


@pytest.mark.parametrize("fault", FAULTS)
def test_message(check, snapshot, fault):
    problems = check(FAULTS[fault])
    assert {problem.code for problem in problems} == {fault.partition(".")[0]}
    assert all(problem.at.line and problem.at.text and problem.remedy for problem in problems)
    assert {problem.at.file for problem in problems} <= {"revision.yaml", "wrong.xml", "styled.xml"}
    # The names and lines of the shipped files are not what is tested here.
    text = re.sub(r"(?<=Known here: ).*|(?<=\.yaml:)\d+(?= \()", "...", told(problems))
    snapshot(SNAPSHOTS / f"{fault}.txt", text + "\n")


def test_an_unknown_name_comes_with_those_that_are_known_there(check):
    (problem,) = check("charges:\n  mte_fees: {rate: quantity}")
    known = set(problem.remedy.partition("Known here: ")[2].split(", "))
    assert {"country", "mte_fee", "fee_vat_code"} <= known
    assert not {"price", "bank_transfer"} & known


def test_a_fault_is_traced_to_the_revision_in_the_middle_or_to_a_setting(desk):
    desk.revision("parameters:\n  cde_fee: 1\n  mte_fee: removed", name="middle")
    (problem,) = settle.check(desk.revision("parameters: {msd_fee: 1}", extends="middle"))
    assert (Path(problem.at.file).name, problem.at.line) == ("middle.yaml", 5)
    (problem,) = settle.check("tr08-rev5", parameters={"mte_fee": "1", "vat_reduced": "200%"})
    assert problem.at.file == "--set vat_reduced=200%"


@pytest.mark.parametrize("fault", ["dated-hole.first", "payment-order.invoice", "missing-column"])
def test_what_can_still_run_is_only_warned_of(check, fault):
    assert all(problem.warning for problem in check(FAULTS[fault]))


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ("cap: -50", "write 'minimum: -50'"),
        ("yearly_minimum: access_fee, yearly_cap: 50", "7500, is above its yearly_cap, 50"),
    ],
)
def test_a_limit_that_cannot_do_what_it_says_is_warned_of(check, limits, words):
    (problem,) = check(f"charges: {{mte_fees: {{{limits}}}}}")
    assert problem.warning
    assert words in str(problem)


def test_a_point_that_looks_like_a_mark_for_thousands_is_warned_of(check):
    change = "charges: {mte_fees: {rate: 1.125 * 0.010, cap: 2 * 50.000, ref: art. 1.100}}"
    (problem,) = check(change)
    assert problem.warning
    assert problem.remedy == "Write 50000 or 50, whichever you mean."


def test_of_two_keys_that_conflict_the_inherited_one_is_to_be_removed(check):
    assert "'awaits_invoice: removed'" in told(check("documents: {sales: {self_billed: yes}}"))
    assert "'amount: removed'" in told(check(FAULTS["conflicting-keys"]))


def test_a_fault_that_an_inherited_line_has_twice_is_told_once(check):
    problems = check("parameters: {vat_standard: removed}")
    assert len(problems) == len(set(map(str, problems))) > 0


def test_check_and_calendar_do_without_duckdb():
    program = """import sys, settle
assert not settle.check(sys.argv[1]) and settle.calendar(sys.argv[1], 2016)
assert "duckdb" not in sys.modules"""
    recipe = ROOT / "docs/recipes/fee-limits.yaml"
    subprocess.run([sys.executable, "-c", program, recipe], check=True)


def test_every_code_of_a_rulebook_has_a_snapshot():
    codes = list(Code)[: list(Code).index(Code.CROSS_CHECK)]
    assert set(codes) <= {fault.partition(".")[0] for fault in FAULTS}


def test_the_cross_check_says_what_it_needs_when_the_second_engine_is_missing(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "durable", None)
    done = cli("check", "--rulebook", "tr04-rev4", "--cross-check")
    assert done.status == 2
    assert "durable-rules" in done.err
    assert "3.11 or 3.12" in done.err


@needs_durable_rules
def test_a_disagreement_of_the_second_engine_is_reported(monkeypatch):
    monkeypatch.setitem(BOUNDS, "at least", lambda a, b: a > b)
    monkeypatch.setitem(BOUNDS, "below", lambda a, b: a <= b)
    (problem,) = settle.check("tr04-rev4", cross_check=True)
    assert problem.code == "cross-check"
    assert "amount is 500000, settle takes row small" in problem.message
    assert "durable-rules takes large" in problem.message


def test_faults_of_every_stage_are_found_at_once(check):
    problems = check(
        """
        parameters:
          vat_standard: 22
          mte_fee: 1
          mte_fee: 2
          cde_fe: 3
        deadlines:
          pro_forma: {rol: following}
          debtor_payment: {days: 1, after: late_payment}
        tables:
          sale_vat_code:
            rows: {foreign: removed}
        charges:
          sales: {where: side is SELL}
        """
    )
    assert [(problem.at.line, problem.code) for problem in problems] == [
        (5, "missing-percent"),
        (7, "duplicate-key"),
        (8, "unused-parameter"),
        (10, "unknown-key"),
        (11, "circular"),
        *[(13, "table-gap")] * 3,
        (16, "unknown-name"),
    ]


def test_check_exits_with_1_and_run_with_2(desk, cli):
    revision = desk.revision(FAULTS["missing-percent"])
    checked, run = cli("check", "-r", revision), cli("run", "-r", revision)
    assert (checked.status, run.status) == (1, 2)
    assert run.err.strip() in checked.out
    assert not (desk.folder / "runs").exists()


def test_an_unknown_rulebook_is_bad_usage(cli):
    result = cli("check", "-r", "tr08-rev6")
    assert (result.status, "Did you mean tr08-rev5?" in result.err) == (2, True)


def test_a_setting_is_checked_like_a_line_of_the_file():
    assert "Did you mean vat_standard?" in str(
        refused(settle.run, "tr08-rev5", parameters={"vat_standrd": "1%"})
    )
    assert "Write 22%" in str(refused(settle.run, "tr08-rev5", parameters={"vat_standard": "22"}))


def test_no_edit_of_one_line_crashes_the_check(desk):
    """Each line of a whole rulebook in turn is deleted, emptied or given a wrong value."""
    lines = (ROOT / "rulebooks/tr04-rev4.yaml").read_text("utf-8").splitlines()
    faulty = 0
    for index, line in enumerate(lines):
        key = line.partition(":")[0]
        edit = ["", f"{key}:", f"{key}: [x]", f"{key}: x", f"{key}: {{x: y}}"][index % 5]
        edited = desk.write("edited.yaml", "\n".join([*lines[:index], edit, *lines[index + 1 :]]))
        faulty += bool(settle.check(edited))
    assert faulty > len(lines) / 2
