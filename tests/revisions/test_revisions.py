"""Random revisions of every shipped rulebook.

pytest tests/revisions -s --revisions 1000 --first-seed 0 --maxfail 3 [--real-day]
"""

import gc
import random
import shutil
from collections import Counter
from contextlib import ExitStack
from datetime import date
from functools import cache, lru_cache
from pathlib import Path

import duckdb
import pytest

import settle.rulebook.load
from revisions.edits import Revision, loaded, node_of
from revisions.markets import invented_market, real_market
from revisions.model_walk import patterns, precedents, stated, stated_keys
from revisions.trial import draw, put_through
from settle.core.errors import Problems
from settle.rulebook.merge import merge
from settle.rulebook.structure import validate
from support import SHIPPED


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        first, count = map(metafunc.config.getoption, ("--first-seed", "--revisions"))
        metafunc.parametrize("seed", range(first, first + count))


@pytest.fixture(scope="module")
def market_for(request, tmp_path_factory):
    """Each market is written, and settled under its own rules, only once."""
    is_real = request.config.getoption("--real-day")
    rulebooks = [each for each in SHIPPED if not is_real or stated(each).get("layouts")]

    @cache
    def market(shipped, variant):
        folder = tmp_path_factory.mktemp("market")
        made = (
            real_market(folder, shipped) if is_real else invented_market(folder, shipped, variant)
        )
        made.session = sessions.enter_context(settle.diff_session(**made.files))
        return made

    def for_seed(seed):
        variant = 0 if is_real else random.Random(f"variant {seed}").randrange(4)
        return market(rulebooks[seed % len(rulebooks)], variant)

    with ExitStack() as sessions:
        yield for_seed


@pytest.fixture(scope="module", autouse=True)
def thrift():
    """Each command would load the same file again, which is half of all the time taken."""
    original = settle.rulebook.load._loaded

    @lru_cache(64)
    def once(rulebook, _content):
        return original(rulebook, {})

    def recalled(rulebook, settings):
        if settings or not isinstance(rulebook, str | Path):
            return original(rulebook, settings)
        return once(str(rulebook), Path(rulebook).is_file() and Path(rulebook).read_bytes())

    def connect(config=None):
        """A second thread only waits, on so few trades."""
        return real_connect(config=(config or {}) | {"threads": 1})

    real_connect, usual = duckdb.connect, gc.get_threshold()
    gc.set_threshold(300_000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(settle.rulebook.load, "_loaded", recalled)
        patch.setattr(duckdb, "connect", connect)
        yield
    gc.set_threshold(*usual)


@pytest.fixture(scope="module")
def tally():
    outcomes, keys = Counter(), set()
    yield outcomes, keys
    print(f"\n{dict(outcomes)}; {len(keys)} of {len(patterns())} keys were stated.")


def test_a_revision_goes_through_every_command(seed, market_for, tally, tmp_path):
    market = market_for(seed)
    path = tmp_path / "drawn.yaml"
    edits = draw(seed, market).written_to(path)
    outcomes, keys = tally
    outcomes.update(put_through(seed, market, path))
    keys.update(key for key, _, _ in stated_keys(edits))
    # A failure keeps its files, to be looked at.
    shutil.rmtree(tmp_path)


def test_every_key_of_the_model_can_be_drawn():
    """In an edit that the language's schema accepts."""

    def is_drawn(key, chance):
        homes = [rulebook for rulebook, _, _ in precedents().get(key, ()) if rulebook in SHIPPED]
        base = chance.choice(homes[:1] or SHIPPED)
        edit = Revision(chance, base, [date(2016, 7, 1)]).propose(patterns()[key]) or {}
        if key not in {each for each, _, _ in stated_keys(edit)}:
            return False
        problems = Problems()
        with problems.collecting():
            tree = merge(loaded(base).rules.node, node_of(edit), problems)
        return not (problems.errors or any(validate(tree)))

    chance = random.Random(0)
    assert [str(k) for k in patterns() if not any(is_drawn(k, chance) for _ in range(100))] == []
