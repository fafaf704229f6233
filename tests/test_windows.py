"""What Windows does, simulated: held files, drives, shares, stray files. And killed runs."""

import ntpath
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import settle
from settle.core import files, filesystem
from settle.core.scratch import folder_beside, temporary_folder
from settle.outputs.folder import staged, write_file
from support import refused


@pytest.fixture
def scanner(monkeypatch):
    """Makes the next so many renames fail, as they do while a scanner has a file open."""
    left = [0]

    def blocking(rename):
        def attempt(source, target):
            left[0] -= 1
            if left[0] >= 0:
                raise PermissionError(13, "Access is denied")
            return rename(source, target)

        return attempt

    monkeypatch.setattr(filesystem, "sleep", lambda _: None)
    for name in ("rename", "replace"):
        monkeypatch.setattr(Path, name, blocking(getattr(Path, name)))
    return lambda times: left.__setitem__(0, times)


def publish(target, **options):
    with staged(target) as staging:
        staging.write("a.csv", "1")
        staging.seal({})
        staging.publish(**options)


def test_a_blocked_rename_is_tried_again(desk, scanner):
    scanner(3)
    publish(desk.folder / "run")
    scanner(3)
    write_file(desk.folder / "one.txt", b"1")
    assert (desk.folder / "run/a.csv").read_text() == (desk.folder / "one.txt").read_text() == "1"
    assert sorted(path.name for path in desk.folder.iterdir()) == ["one.txt", "run"]


def test_no_message_says_that_nothing_was_written_once_the_ledger_has_issued(desk, scanner):
    scanner(1000)
    assert "Nothing was written" in str(refused(publish, desk.folder / "run"))
    message = str(refused(publish, desk.folder / "run", issued=True))
    assert "The ledger has recorded this run" in message
    assert "nothing was written" not in message.lower()
    assert list(desk.folder.iterdir()) == []


def test_files_that_a_file_manager_leaves_are_ignored(desk):
    desk.write("run/desktop.ini", "")
    publish(desk.folder / "run")
    for name in ("Desktop.ini", "xml/.DS_Store", "Thumbs.db", "._a.csv", "~$report.xlsx", "b.ini"):
        desk.write(f"run/{name}", "")
    checks = settle.verify(desk.folder / "run")
    assert {each.file: each.status for each in checks} == {"a.csv": "intact", "b.ini": "extra"}


def test_a_revision_names_a_base_on_another_drive_by_its_whole_path(desk, monkeypatch):
    base = desk.revision("", name="base")
    monkeypatch.setattr(files.os.path, "relpath", lambda *_: ntpath.relpath("D:/a", "C:/b"))
    revision = settle.start_revision(desk.folder / "other" / "ours.yaml", extends=base)
    monkeypatch.undo()
    assert f'extends: "{base.as_posix()}"' in revision.read_text()
    assert settle.show(revision)


@pytest.mark.parametrize(
    ("folder", "name", "leads_away"),
    [
        (r"\\office\apps\settle", "common/gme.yaml", False),
        (r"\\office\apps\settle", "//OFFICE/apps/base.yaml", False),
        (r"\\office\apps\settle", r"\\other\apps\base.yaml", True),
        (r"C:\rules", "//office/apps/base.yaml", True),
        (r"C:\rules", r"\??\UNC\office\apps\base.yaml", True),
        (r"C:\rules", "Z:/base.yaml", False),
    ],
)
def test_a_rulebook_may_name_files_on_its_own_share_only(folder, name, leads_away):
    assert filesystem.leads_to_another_share(Path(folder), name) == leads_away


@pytest.mark.skipif(sys.platform != "linux", reason="// is the root only there")
def test_shipped_rulebooks_load_from_a_share(desk, monkeypatch):
    resolve = Path.resolve
    monkeypatch.setattr(Path, "resolve", lambda path: Path(f"/{resolve(path)}"))
    assert str(files.shipped("rulebooks")).startswith("//")
    assert settle.show(desk.revision("", extends="tr08-d7"))
    assert "network path" in str(refused(settle.show, desk.revision("", extends="//other/a/b")))


@pytest.mark.skipif(sys.platform != "linux", reason="reads the table of mounts")
def test_a_network_mount_is_recognised(desk, monkeypatch):
    mounts = "a / ext4 rw\nb /mnt/back\\040office cifs rw\nc /mnt/back\\040office/own ext4 rw\n"
    monkeypatch.setattr(filesystem, "_MOUNTS", desk.write("mounts", mounts))
    places = ("/mnt/back office/a/ledger", "/mnt/back office/own/ledger", "/mnt/back officer")
    assert [filesystem.is_on_network(Path(each)) for each in places] == [True, False, False]


def test_a_killed_runs_folders_are_cleared_and_a_live_runs_are_not(desk, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(desk.folder))
    program = (
        "from pathlib import Path\n"
        "from settle.core.scratch import folder_beside, temporary_folder\n"
        "with temporary_folder() as a, folder_beside(Path('out').absolute()) as b:\n"
        "    (a / 'trades').touch(); (b / 'trades').touch(); print(flush=True); input()"
    )

    def left_after_a_run():
        with temporary_folder(), folder_beside(desk.folder / "later"):
            pass
        return len(list(desk.folder.rglob("trades")))

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": desk.folder}
    environment = os.environ | {"TMPDIR": str(desk.folder)}
    with subprocess.Popen([sys.executable, "-c", program], env=environment, **pipes) as other:
        other.stdout.readline()
        for folder in desk.folder.iterdir():
            os.utime(folder, (0, 0))
        assert left_after_a_run() == 2
        for folder in desk.folder.iterdir():
            os.utime(folder)
        other.kill()
    assert left_after_a_run() == 0
    assert list(desk.folder.iterdir()) == []


def test_a_folder_without_a_lock_is_cleared_only_if_it_is_old_and_plainly_ours(desk, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(desk.folder))
    desk.write("settle-k2j4h5g6/file_0", "")
    for name in ("settle-a1b2c3d4/file_0", "settle-november/trades.csv"):
        os.utime(desk.write(name, "").parent, (0, 0))
    with temporary_folder():
        pass
    assert {path.name for path in desk.folder.iterdir()} == {"settle-k2j4h5g6", "settle-november"}
