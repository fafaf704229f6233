"""A run appears whole or not at all, and is the same whenever and wherever it is made."""

import decimal
import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import settle
from support import files_in, refused

TRADE = "1,A,MGP,BID,2012-03-05,1,1"


def test_the_same_bytes_on_another_clock_locale_and_hash_seed(desk, sample_run):
    environment = os.environ | {
        "TZ": "Pacific/Auckland",
        "LANG": "it_IT",
        "LANGUAGE": "it",
        "PYTHONHASHSEED": "7",
    }
    command = [sys.executable, "-m", "settle_cli", "run", "-r", "tr08-d7", "--out", "run"]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    assert files_in("run") == files_in(sample_run("tr08-d7").folder)


def test_row_order_changes_only_the_digests_of_the_inputs(desk):
    # Enough lines for several Parquet row groups, written by several threads.
    rows = [
        f"{n},{'ABC'[n % 3]},MGP,BID,2012-03-{n % 28 + 1:02},{n % 97},1.5" for n in range(260_000)
    ]
    people = [f"{p},{p},CH" for p in "ABC"]
    for name, step in (("forward", 1), ("backward", -1)):
        participants = "\n".join(["participant,name,country", *people[::step]])
        desk.run("\n".join(rows[::step]), participants=participants, out=name, xml=False)
    forward, backward = files_in("forward"), files_in("backward")
    manifests = [json.loads(each.pop("manifest.json")) for each in (forward, backward)]
    assert forward == backward
    assert [key for key in manifests[0] if manifests[0][key] != manifests[1][key]] == ["inputs"]


def test_the_callers_decimal_context_changes_nothing(sample_run):
    with decimal.localcontext(prec=4, rounding=decimal.ROUND_DOWN):
        run = settle.run("tr08-rev5")
    assert run.positions == sample_run("tr08-rev5").positions


def test_an_earlier_run_and_a_strange_folder_are_left_alone(desk):
    desk.run(TRADE, out="run")
    desk.write("mine/notes.txt", "keep")
    before = files_in("run")
    assert desk.run(TRADE, out="run").folder == Path("run")
    for target in ("run", "mine", "mine/notes.txt", "mine/notes.txt/x"):
        assert refused(desk.run, TRADE + "0", out=target).problems[0].code == "cannot-write"
    assert (files_in("run"), files_in("mine")) == (before, {"notes.txt": b"keep"})


def test_an_empty_folder_is_filled_and_default_folders_are_numbered(desk, cli):
    (desk.folder / "empty").mkdir()
    assert cli("run", "-r", "tr04-rev4", "--out", "empty").status == 0
    results = [cli("run", "-r", "tr04-rev4") for _ in range(2)]
    assert "invented sample" in results[0].err
    assert files_in("empty") == files_in("runs/tr04-rev4") == files_in("runs/tr04-rev4-2")


def test_a_full_disk_leaves_nothing(desk, monkeypatch):
    files, write = desk.inputs(TRADE), Path.write_bytes

    def failing(path, content):
        if path.name == "report.html":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", failing)
    assert "No space left" in str(refused(settle.run, "tr08-rev5", **files, out="runs/one"))
    assert list((desk.folder / "runs").iterdir()) == []


@pytest.mark.parametrize("moment", ["Staging.write", "Staging.seal", "Staging.publish"])
def test_kill_9_leaves_no_run_and_the_next_one_works(desk, sample_run, moment):
    script = (
        "import os, settle; from settle.outputs.folder import Staging\n"
        f"{moment} = lambda *_, **__: os.kill(os.getpid(), 9)\n"
        "settle.run('tr04-rev4', out='run')"
    )
    killed = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(desk.folder)}
    )
    assert (killed.returncode, (desk.folder / "run").exists()) == (-9, False)
    settle.run("tr04-rev4", out="run")
    assert files_in("run") == files_in(sample_run("tr04-rev4").folder)


def test_verify_finds_what_is_changed_missing_or_extra(desk, cli):
    desk.run(TRADE, out="run")
    assert cli("verify", "run").status == 0
    desk.write("run/payments.csv", "")
    desk.write("run/xml/new.xml", "")
    (desk.folder / "run/lines.parquet").unlink()
    assert cli("verify", "run").status == 1
    assert {each.file: each.status for each in settle.verify("run") if each.status != "intact"} == {
        "lines.parquet": "missing",
        "payments.csv": "changed",
        "xml/new.xml": "extra",
    }
    assert cli("verify", ".").status == 2
