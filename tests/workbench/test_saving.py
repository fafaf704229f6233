"""Saving, the drafts that are kept, and the bounds of the folder."""

import os
from contextlib import closing
from pathlib import Path

import pytest

import settle
from settle_workbench.folder import ChangedOnDisk, Folder, upload_name
from settle_workbench.keeping import Keeper
from settle_workbench.shelf import Shelf
from support import ROOT, refused

HEAD = "id: mine\nextends: tr08-rev5\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "home").mkdir()
    monkeypatch.chdir(tmp_path / "home")
    return Folder(Path.cwd().resolve())


@pytest.fixture
def shelf(folder):
    with closing(Keeper(folder)) as keeper:
        yield Shelf(folder, keeper)


def link(name, target):
    try:
        Path(name).symlink_to(target)
    except OSError:
        pytest.skip("this user may not make symbolic links")


def test_saving_keeps_a_files_manner_and_overwrites_nothing_unseen(shelf):
    file = Path("mine.yaml")
    file.write_bytes(f"# Quantità\n{HEAD}".replace("\n", "\r\n").encode("cp1252"))
    revision = shelf.first("mine")
    revision.change(revision.text + "title: Più\n", continues=False)
    shelf.save(revision, None)
    assert file.read_bytes() == f"# Quantità\n{HEAD}title: Più\n".replace("\n", "\r\n").encode(
        "cp1252"
    )

    file.write_text(HEAD + "title: Theirs\n")
    for name in (None, "mine"):
        assert isinstance(refused(shelf.save, revision, name), ChangedOnDisk)
    assert "already exists" in str(refused(shelf.save, shelf.start("tr08-rev5"), "mine"))
    for name in ("../out", "a/b", "con", "tr08-rev5", ""):
        refused(shelf.save, revision, name)
    revision.change(HEAD + "parameters: {vat_standard: 22}\n", continues=False)
    assert "percent sign" in str(refused(shelf.save, revision, "other"))
    assert sorted(path.name for path in Path().iterdir()) == [".settle-workbench", "mine.yaml"]
    assert file.read_text() == HEAD + "title: Theirs\n"

    mine = revision.text
    assert shelf.reread(revision).text == HEAD + "title: Theirs\n"
    revision.undo()
    assert revision.text == mine


def test_a_shipped_rulebook_is_never_written():
    shipped = Folder(ROOT / "rulebooks")
    text, digest = shipped.read("tr08-vat20.yaml")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(shipped.root)
        assert shipped.rulebooks() == []
        assert "come with settle" in str(refused(shipped.save, "tr08-vat20.yaml", text, digest))


def test_a_folder_has_one_workbench_at_a_time(folder, shelf):
    assert "already open" in str(refused(Keeper, folder))


@pytest.mark.parametrize(
    "lines",
    [
        "extends: ../outside",
        "extends: {outside}",
        "extends: //{outside}",
        "extends: linked",
        "extends: through/outside",
        "extends: inner",
        "extends: tr08-rev5\ninclude: [../outside.yaml]",
        "extends: tr08-rev5\nin_force_from: 2016-06-01\nbecomes: ../outside",
        "extends: tr08-rev5\nsample: {{trades: ../outside.yaml}}",
        "extends: tr08-rev5\nsample: {{lookups: {{prices: ../outside.yaml}}}}",
        "extends: tr08-rev5\ntemplates: {{fattura: {{file: ../outside.xml}}}}",
        "extends: tr08-rev5\ntemplates: {{fattura: {{beside: [../outside.xml]}}}}",
    ],
)
def test_a_draft_names_no_file_outside_the_folder(folder, lines):
    outside = folder.root.parent / "outside.yaml"
    for path in (outside, outside.with_suffix(".xml")):
        path.write_text("confidential: [")
    Path("inner.yaml").write_text("id: inner\nextends: ../outside\n")
    if "linked" in lines or "through" in lines:
        link("linked.yaml", outside)
        link("through", outside.parent)
    draft = folder.draft("mine.yaml", f"id: mine\n{lines.format(outside=outside)}\n")
    (problem,) = settle.check(draft)
    assert "is outside the folder" in problem.message


def test_links_and_the_shipped_folder_lead_nowhere_else(folder):
    outside = folder.root.parent / "outside.yaml"
    outside.write_text(HEAD)
    link("linked.yaml", outside)
    assert folder.rulebooks() == []
    refused(folder.read, "linked.yaml")
    refused(folder.save, "linked.yaml", "", "")
    from_shipped = Path(os.path.relpath(outside, ROOT / "rulebooks")).as_posix()
    draft = folder.draft("a/b/c/d/e/mine.yaml", f"id: x\nextends: {from_shipped}\n")
    assert "is outside the folder" in settle.check(draft)[0].message
    # What the command line names is in bounds.
    named = Folder(folder.root, (outside,))
    assert settle.check(named.draft("mine.yaml", "id: x\nextends: ../outside\n")) == ()


def test_the_limits_on_files_hold(folder):
    long = HEAD + "#" * 1_000_000
    Path("long.yaml").write_text(long)
    assert "larger than the limit" in str(refused(folder.read, "long.yaml"))
    assert settle.check(folder.draft("mine.yaml", long))[0].code == "limit"
    names = ["../../a.csv", "C:\\b\\a.csv", "..", "nul.csv", "<a>.csv"]
    assert list(map(upload_name, names)) == ["a.csv", "a.csv", "_", "_nul.csv", "_a_.csv"]
