"""One drawn revision, put through every command."""

import random
from datetime import timedelta
from pathlib import Path

import yaml

import settle
from revisions import oracle
from revisions.edits import Revision
from revisions.model_walk import RECIPES, patterns
from settle.rulebook.load import load

# Keys that say which rulebook is revised, or that a diff refuses to see changed.
_FIXED = ("Rules.extends", "Rules.currency")
_WEIGHTY = ["parameters", "deadlines", "charges", "netting"]
_HEADING = ("id", "extends", "examples", "overturns", "sample")


def draw(seed, market):
    """Several edits, at times with a recipe, a removal or a first day among the trades."""
    chance = random.Random(seed)
    revision = Revision(chance, market.rulebook, market.days)
    if chance.random() < 0.35:
        revision.adopt(_recipe(chance.choice(RECIPES)))
    every = [key for key in patterns() if str(key) not in _FIXED]
    # Each key has its turn.
    turn = random.Random(0).sample(every, len(every))[seed % len(every)]
    revision.draw(patterns()[turn], tries=12)
    revision.draw(patterns()[chance.choice(every)], tries=3)
    # Most keys do nothing to a few trades, so the other edits go where the money is.
    sections = sorted({path[0] for path in market.keys_in_use})
    for section in chance.choices([*sections, *_WEIGHTY * 2], k=chance.randint(2, 3)):
        if paths := [path for path in market.keys_in_use if path[0] == section]:
            revision.draw(paths, tries=6)
    if chance.random() < 0.25:
        revision.adopt(revision.removal())
    if chance.random() < 0.35:
        revision.adopt({"in_force_from": str(chance.choice(market.days))})
    return revision


def _recipe(path):
    rules = yaml.load(Path(path).read_text("utf-8"), yaml.BaseLoader)
    return {key: value for key, value in rules.items() if key not in _HEADING}


def put_through(seed, market, path):
    """Returns what became of it, such as compared, one-sided or refused."""
    chance, files, folder = random.Random(seed), market.files, path.parent
    try:
        run = settle.run(path, **files, out=folder / "run", xml=seed % 7 == 0)
    except settle.SettleError as error:
        return [_without_a_run(market, path, error)]
    rules = load(path).rules.node.plain()
    has_groups = any("through" in each for each in rules["netting"].values())
    ends = [(market.rulebook, market.run), (path, run)]
    # The way back has removals where the way there has additions.
    (a, old), (b, new) = ends[::-1] if chance.random() < 0.25 else ends
    session = market.session
    diff = session.diff(a, b, cost_of_capital=oracle.RATE, guarantee_cost="1%")
    oracle.check(diff, old, new, has_groups=has_groups)
    _sweep(chance, session, path, rules, run, has_groups)
    if "in_force_from" in rules and chance.random() < 0.3:
        _as_if_in_force(session, market, path)
    if seed % 11 == 0:
        stored = settle.diff(old.folder, new.folder, cost_of_capital=oracle.RATE)
        oracle.check(stored, old, new, has_groups=has_groups)
    _show(seed, diff, path)
    _review(chance, run, folder)
    _keep_in_a_ledger(market, path, run)
    found = {"compared": True, "amounts change": diff.total.causes, "payments move": diff.payments}
    return [name for name, holds in found.items() if holds]


def _without_a_run(market, path, refusal):
    """A diff may then leave trades out, and say so, or be refused for the run's own cause."""
    assert settle.Code.UNBALANCED not in {each.code for each in refusal.problems}, refusal
    try:
        diff = settle.diff(market.rulebook, path, **market.files)
    except settle.SettleError as error:
        assert error.problems[0].code in {each.code for each in refusal.problems}, error
        return f"refused ({error.problems[0].code})"
    assert diff.only_a > 0
    assert diff.runs[0].payments == market.run.payments
    assert "only under the old rules" in settle.render(diff, "table").decode()
    return "one-sided"


def _sweep(chance, session, path, rules, run, has_groups):
    """It starts from the run's nets, and the value that a parameter has changes none."""
    plain = {n: p["value"] for n, p in rules["parameters"].items() if "value" in p}
    name = chance.choice([n for n, value in plain.items() if str(value)[:1].isdigit()])
    value = chance.choice([plain[name], f"1{plain[name]}"])
    try:
        sweep = session.sweep(path, name, [value])
    except settle.SettleError:
        assert value != plain[name]
        return
    # A net is what is billed, and a position lacks what is paid elsewhere.
    if not (run.events or has_groups or any(each.paid_elsewhere for each in run.documents)):
        nets = oracle.summed((each.participant, each.net) for each in run.positions)
        assert oracle.summed((row.participant, row.net - row.delta) for row in sweep.rows) == nets
    if value == plain[name] and "in_force_from" not in rules:
        assert not any(row.delta for row in sweep.rows)
    for total in sweep.totals:
        assert sum(row.delta for row in sweep.rows if row.value == total.value) == total.delta
    settle.render(sweep, "html", language="it")


def _as_if_in_force(session, market, path):
    try:
        diff = session.diff(market.rulebook, path, as_if_in_force=True, apart=False)
    except settle.SettleError:
        return  # The new rules may lack something that the earlier trades need.
    assert "AS IF IN FORCE" in settle.render(diff, "table").decode()


def _show(seed, diff, path):
    settle.render(diff, "html", language="it")
    # A PDF runs all the examples, so it has few turns.
    other = "pdf" if seed % 100 == 99 else ("table", "csv", "json", "xlsx")[seed % 4]
    assert settle.render(diff, other)
    assert settle.render(settle.show(path), "table")


def _review(chance, run, folder):
    if run.positions:
        participant = chance.choice(run.positions).participant
        assert settle.explain(run.folder, participant=participant)
        assert settle.explain(run.folder, document=chance.choice(run.documents).document)
        settle.statement(run.folder, participant=participant, out=folder / "statement.pdf")


def _keep_in_a_ledger(market, path, run):
    """Once all is due, a ledger has fixed the positions that a run without one shows."""
    last = max((each.date for each in (*run.documents, *run.payments)), default=market.days[-1])
    files = {"as_of": last + timedelta(1)} | market.files
    kept = settle.run(path, **files, ledger=path.with_name("ledger.sqlite"), xml=False)
    if not run.events:
        periods = {(each.netting, each.period) for each in run.positions}
        nets = [
            oracle.summed(
                (p.participant, p.net) for p in r.positions if (p.netting, p.period) in periods
            )
            for r in (kept, run)
        ]
        assert nets[0] == nets[1]
