"""Seeded histories in which a model bank executes every file that any run writes.

`pytest tests/simulation --histories 2000` runs the full number.
"""

import shutil

import pytest

from simulation.office import Office
from simulation.shortcuts import shortcuts

SLICE = 20


def pytest_generate_tests(metafunc):
    if "first" in metafunc.fixturenames:
        metafunc.parametrize("first", range(0, metafunc.config.getoption("--histories"), SLICE))


def history(seed, folder):
    folder.mkdir()
    try:
        seen = Office(seed, folder).live().check()
    except Exception as error:
        error.add_note(f"in the history of seed {seed}")
        raise
    shutil.rmtree(folder)
    return seen


def test_nothing_is_paid_twice_or_forgotten(tmp_path, first):
    with shortcuts():
        seen = set().union(
            *(history(seed, tmp_path / str(seed)) for seed in range(first, first + SLICE))
        )
    if not first:
        assert seen >= {
            *("days", "weeks", "months", "killed", "file rejected", "debit rejected"),
            *("returned early", "returned late", "payout returned", "own_funds", "risk_pooling"),
            *("withheld", "late_charges", "compensation"),
        }


@pytest.mark.parametrize("seed", [100_001, 100_002])
def test_with_no_shortcut(tmp_path, seed):
    assert history(seed, tmp_path / "history")
