"""Programs written against a release keep working: nothing in `released/interface*.json` may go.

When a release adds to the interface, write `interface()` to a new such file.
"""

import inspect
import json
import typing
from dataclasses import fields, is_dataclass

import pytest
import typer

import settle
from settle_cli.app import app
from support import ROOT

RELEASED = sorted((ROOT / "tests/released").glob("interface*.json"))


def interface():
    """For each function, record and command, the names that callers may use."""
    names = {}

    def add_records(annotation):
        if is_dataclass(annotation) and annotation.__name__ not in names:
            names[annotation.__name__] = [each.name for each in fields(annotation)]
            for each in typing.get_type_hints(annotation).values():
                add_records(each)
        for argument in typing.get_args(annotation):
            add_records(argument)

    for name in settle.__all__:
        public = getattr(settle, name)
        if inspect.isfunction(public):
            names[f"{name}()"] = list(inspect.signature(public).parameters)
        add_records(
            inspect.signature(public).return_annotation if inspect.isfunction(public) else public
        )
    for name, command in typer.main.get_command(app).commands.items():
        names[f"settle {name}"] = [
            flag for each in command.params for flag in each.opts if flag[0] == "-"
        ]
    return names


@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.stem)
def test_nothing_that_was_released_is_gone(release):
    current = interface()
    for owner, names in json.loads(release.read_text("utf-8")).items():
        assert [name for name in current[owner] if name in names] == names, owner


@pytest.mark.parametrize(
    "command",
    [
        "list",
        "calendar -r tr08-d7 --year 2016",
        "show -r tr04-rev4",
        "check -r tr04-rev4",
        "test -r tr04-rev4",
        "run -r tr04-rev4",
    ],
)
def test_json_is_alone_on_standard_output_and_holds_no_float(cli, command):
    result = cli(*command.split(), "--format", "json")
    assert result.status == 0
    json.loads(result.out, parse_float=pytest.fail)


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "run -r tr08-rev5 --as-of 31/12/2012",
        "run -r tr08-rev5 --set vat_standard",
        "run -r tr08-rev5 --trades absent.csv --participants absent.csv",
        "run -r tr08-rev5 --trades .",
        "run -r tr08-rev5 --encoding klingon",
        "run -r tr08-rev5 --ledger absent/ledger",
        "diff tr08-rev5 tr04-rev4",
        "explain . --trade 1",
        "convert absent.xml --number 1 --date 2012-01-01",
        "auction -r tr08-rev5 --delivery 2016-07-06 --orders a --participants b --out c",
    ],
)
def test_bad_usage_exits_with_2_and_writes_nothing(desk, cli, command):
    result = cli(*command.split())
    assert (result.status, result.out, bool(result.err)) == (2, "", True)
    assert list(desk.folder.iterdir()) == []
