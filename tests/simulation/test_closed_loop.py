"""Seeded histories in which every run is held against the reference model.

`pytest tests/simulation --histories 10000` runs the full number.
"""

import shutil

import pytest

from simulation.markets import market
from simulation.office import Office
from simulation.reference.rules import RULEBOOKS
from simulation.retelling import retell
from simulation.shortcuts import shortcuts
from support import SHIPPED

# The four that differ most from each other come three times as often.
MAIN = ["tr08-rev5", "tr08-d7", "gme-2026", "tr04-rev4"]
TURNS = [*RULEBOOKS, *MAIN, *MAIN]
MARKETS = 4
SLICE = 100
# What the first history of each rulebook should meet between them, or the rest prove little.
MET_AT_ONCE = {
    *("debt set off", "credit set off", "withheld", "sales paid apart", "overpaid"),
    *("default_interest", "default_penalty", "own_funds", "compensation ordered"),
    *("late news", "event cancelled", "keyed in", "not sent", "status asked", "retold"),
    *("killed", "repeated", "deposit_refund ordered"),
}


def pytest_generate_tests(metafunc):
    if "seeds" in metafunc.fixturenames:
        every = range(metafunc.config.getoption("--histories"))
        slices = [every[first : first + SLICE] for first in every[::SLICE]]
        metafunc.parametrize("seeds", slices, ids=lambda each: f"from-{each.start}")


def history(seed, folder, is_thorough=False):
    """Live one history, and return what it has met."""
    turn, place = divmod(seed, len(TURNS))
    name = TURNS[place]
    try:
        office = Office(market(name, turn % MARKETS), seed, folder, is_thorough or seed % 13 == 0)
        office.live()
        if not office.bank and seed % 7 == 0:
            retell(office, folder / "retold")
    except Exception as error:
        error.add_note(f"in the history of seed {seed}, under {name}")
        raise
    shutil.rmtree(folder)
    return office.seen


@pytest.fixture(scope="class")
def quickly():
    with shortcuts():
        yield


@pytest.mark.usefixtures("quickly")
class TestWithShortcuts:
    """One cache serves all the slices."""

    def test_every_run_agrees_with_the_model(self, tmp_path, seeds):
        seen = set().union(*(history(seed, tmp_path / str(seed)) for seed in seeds))
        if seeds.start == 0 and len(seeds) >= len(RULEBOOKS):
            assert not MET_AT_ONCE - seen


@pytest.mark.parametrize("seed", [100_000, 100_001])
def test_with_no_shortcut(tmp_path, seed):
    assert "balance ordered" in history(seed, tmp_path / "history", is_thorough=True)


def test_the_model_knows_every_shipped_rulebook():
    assert set(SHIPPED) <= set(RULEBOOKS)
