"""The docs must describe the product as it is."""

import re
import shlex
import shutil
from dataclasses import fields

import pytest

import settle
from settle import results
from settle.auctions import records
from settle.core import limits
from settle.core.errors import Code
from settle.rulebook.model import Rules
from settle.rulebook.shapes import keys_of, shape_of
from support import ROOT

PAGES = {"README.md": ROOT / "README.md"} | {
    path.relative_to(ROOT / "docs").as_posix(): path
    for path in sorted((ROOT / "docs").rglob("*.md"))
}


def text(page):
    return PAGES[page].read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_the_commands_shown_work(desk, cli, page):
    for folder in ("docs/examples", "docs/recipes", "rulebooks/samples"):
        shutil.copytree(ROOT / folder, desk.folder / folder)
    for line in "".join(blocks(page, "console")).replace("\\\n", " ").splitlines():
        result = cli(*shlex.split(line.removeprefix("$ settle ")))
        assert result.status == 0, f"{line}\n{result.err}"


def test_the_python_shown_works(capsys):
    exec(*blocks("python-api.md", "python"))
    assert "parameters.vat_standard -" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["rulebook-language.md", "revising.md", "bank-files.md"])
def test_the_revisions_shown_are_sound(desk, page):
    (revision,) = [block for block in blocks(page, "yaml") if block.startswith("id: ")]
    assert settle.check(desk.write("shown.yaml", revision)) == ()


def test_the_tutorial_quotes_its_files():
    files = "".join(path.read_text("utf-8") for path in (ROOT / "docs/examples/gas").iterdir())
    quoted = [block for kind in ("yaml", "xml", "text") for block in blocks("tutorial.md", kind)]
    assert len(quoted) > 8
    assert [block for block in quoted if block not in files] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(page)):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]


def test_the_reference_names_every_key_of_the_language():
    def keys(shape):
        for name, key in keys_of(shape.rule).items() if shape.rule else ():
            yield name
            yield from keys(key.shape)
        if shape.origin in (dict, tuple):
            yield from keys(shape_of(shape.arguments[shape.origin is dict]))

    reference = "".join(
        text(page) for page in PAGES if "language" in page or page == "templates.md"
    )
    assert {
        key for key in keys(shape_of(Rules)) if not re.search(rf"[`{{ ]{key}[`:]", reference)
    } == set()


def test_every_code_limit_column_and_function_is_documented():
    assert re.findall(r"^\| `([a-z-]+)`", text("errors.md"), re.MULTILINE) == list(Code)
    figures = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert [name for name, value in figures.items() if f" {value:,}" not in text("limits.md")] == []
    for page, tables in (("outputs.md", results.TABLES), ("auction.md", records.TABLES)):
        for name, record in tables.items():
            assert f"| `{name}.csv` | `{', '.join(f.name for f in fields(record))}` |" in text(page)
    functions = [name for name in settle.__all__ if name.islower()]
    assert [name for name in functions if f"`{name}(" not in text("python-api.md")] == []
