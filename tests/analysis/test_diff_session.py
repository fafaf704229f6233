from concurrent.futures import ThreadPoolExecutor

import pytest

import settle
from support import D, only, refused

TRADES = """1,IT,MTE,BID,2016-07-05,1000,10
    2,C,MGP,OFF,2016-07-05,1000,10
    3,IT,MGP,BID,2016-07-06,1,100"""


class OutdatedError(Exception):
    pass


def abandon_at(word):
    def progress(stage):
        if word in stage:
            raise OutdatedError

    return progress


def test_a_session_follows_edits_and_outlives_faults_and_abandoned_calls(desk):
    files = desk.inputs(TRADES)
    with settle.diff_session(**files) as session, ThreadPoolExecutor(1) as worker:

        def delta(text, **more):
            call = worker.submit(session.diff, "tr08-rev5", desk.revision(text), **more)
            return [cause.delta for cause in call.result().causes]

        # 1% of 10,100 and of the fee of 10.
        assert delta("parameters: {vat_standard: 22%}") == [D("-101.10")]
        files["trades"].unlink()
        with pytest.raises(settle.SettleError):
            delta("parameters: {vat_standard: 23}")
        with pytest.raises(OutdatedError):
            delta("parameters: {vat_standard: 23%, mte_fee: 0.11}", progress=abandon_at("causes"))
        assert delta("parameters: {vat_standard: 23%, mte_fee: 0.11}") == [D("-202.20"), -123]
        assert delta("parameters: {vat_standard: 23%, mte_fee: 0.21}") == [D("-202.20"), -246]

        edited = desk.revision("\n\nparameters: {vat_standard: 23%, mte_fee: 0.21}")
        steps = [s for each in session.explain(edited, participant="IT") for s in each.steps]
        assert {s.source for s in steps if s.rule == "parameters.mte_fee"} == {"revision.yaml:5"}
        taken = {(each.table, each.row): each.trades for each in session.rows_taken(edited)}
        assert [taken["purchase_vat_code", row] for row in ("domestic", "reduced")] == [2, 0]
        assert (taken["sale_vat_code", "foreign"], taken["debtor_deadline", "others"]) == (1, 2)
    assert "ended" in str(refused(session.diff, "tr08-rev5", edited))


def test_a_sweep_sets_each_value_against_the_rulebook(desk):
    result = settle.sweep("tr08-rev5", "mte_fee", ["0", "0.01", "0.05"], **desk.inputs(TRADES))
    # 1,000 MWh at each fee, with 21%, on top of purchases of 12,221.
    assert [(r.value, r.net, r.delta) for r in result.rows if r.participant == "IT"] == [
        ("0", -12221, D("12.10")),
        ("0.01", D("-12233.10"), 0),
        ("0.05", D("-12281.50"), D("-48.40")),
    ]
    last = only(result.totals, value="0.05")
    assert (result.current, last.taxable, last.vat, last.losers) == ("0.01", -40, D("-8.40"), 1)


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [("mte_fe", ["1"], "mte_fee"), ("vat_standard", ["22"], "22%"), ("mte_fee", [], "missing")],
)
def test_a_sweep_refuses_what_a_rulebook_would(name, values, words):
    assert words in str(refused(settle.sweep, "tr08-rev5", name, values))


def test_changes_taken_together_have_the_same_figures_and_one_cause(tmp_path):
    text = "id: two\nextends: tr08-rev5\nparameters: {vat_standard: 22%}\n"
    text += "deadlines: {debtor_payment: {working_day: 12}}\n"
    draft = settle.Draft(path=tmp_path / "two.yaml", text=text)
    with settle.diff_session() as session:
        one, each = (session.diff("tr08-rev5", draft, apart=apart) for apart in (False, True))
    assert [len(cause.rules) for diff in (one, each) for cause in diff.causes] == [2, 1, 1]
    figures = [[(p.taxable, p.vat, p.cash_days) for p in d.participants] for d in (one, each)]
    assert figures[0] == figures[1]
    assert (one.payments, one.deadlines) == (each.payments, each.deadlines)
