import os
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import settle
from back_office import BackOffice
from settle_cli.main import invoke
from support import Desk

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Expected texts are English, whatever the language of whoever runs the tests.
os.environ.pop("SETTLE_LANGUAGE", None)


def pytest_addoption(parser):
    parser.addoption("--update-snapshots", action="store_true", help="rewrite stored texts")
    parser.addoption("--revisions", type=int, default=8, help="how many to draw")
    parser.addoption("--first-seed", type=int, default=0, help="the seed of the first revision")
    parser.addoption("--real-day", action="store_true", help="try the revisions on GME's day")
    parser.addoption("--histories", type=int, default=22, help="how many to simulate")


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Desk(tmp_path)


@pytest.fixture
def cli(desk, capfd):
    """Run a command in the scratch folder."""

    def run(*arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            invoke(list(map(str, arguments)))
        out, err = capfd.readouterr()
        return SimpleNamespace(status=stop.value.code, out=out, err=err)

    return run


@pytest.fixture
def snapshot(request):
    def compare(path, text):
        if request.config.getoption("--update-snapshots"):
            path.write_text(text, encoding="utf-8")
        assert text == path.read_text(encoding="utf-8")

    return compare


@pytest.fixture(scope="session")
def sample_run(tmp_path_factory):
    """The finished run of a rulebook's sample. Tests must not change its folder."""
    runs = {}

    def run(rulebook):
        if rulebook not in runs:
            runs[rulebook] = settle.run(rulebook, out=tmp_path_factory.mktemp("sample") / "run")
        return runs[rulebook]

    return run


@pytest.fixture
def office(desk):
    return BackOffice(desk)
