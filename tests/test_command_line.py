"""What the commands have in common."""

import pytest
import typer

from settle_cli.app import app


def test_help_shows_no_type_for_a_switch(cli):
    for command in ["", *typer.main.get_command(app).commands]:
        page = cli(*command.split(), "--help").out
        assert "--help" in page
        assert "<bool>" not in page, command


def test_every_command_takes_a_language():
    for name, command in typer.main.get_command(app).commands.items():
        assert "--language" in [each.opts[0] for each in command.params], name


def test_errors_warnings_and_notes_are_in_the_language_asked_for(cli, monkeypatch):
    refused = ("show", "-r", "tr04-rev4", "--out", "a.doc")
    assert cli(*refused, "--language", "it").err.startswith(
        "errore[usage] settle non scrive file .doc.\n  Rimedio: "
    )
    monkeypatch.setenv("SETTLE_LANGUAGE", "it")
    twice = ("--set", "vat_standard=22%", "--set", "vat_standard=24%")
    noted = cli("show", "-r", "tr04-rev4", *twice, "--out", "a.txt").err
    assert noted.startswith("avviso[usage] --set indica vat_standard due volte")
    assert noted.endswith("Scritto a.txt\n")
    assert "non è una data" in cli("status", "--ledger", "x", "--as-of", "ieri").err
    assert cli(*refused, "--language", "en").err.startswith("error[usage] settle writes no .doc")


def test_a_parameter_that_is_set_twice_is_warned_of(cli):
    result = cli(
        "show", "-r", "tr04-rev4", "--set", "vat_standard=22%", "--set", "vat_standard=24%"
    )
    assert "gives vat_standard twice: 24% is used, and not 22%" in result.err
    assert "22%" not in result.out


@pytest.mark.parametrize(
    ("name", "start"), [("a.PDF", b"%PDF"), ("a.xlsx", b"PK"), ("a.htm", b"<!doctype html>")]
)
def test_a_file_holds_what_its_name_says(desk, cli, name, start):
    assert cli("show", "-r", "tr04-rev4", "--out", name).status == 0
    assert (desk.folder / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    "command",
    [
        "show -r tr04-rev4 --out a.docx",
        "show -r tr04-rev4 --out a.pdf --format csv",
        "diff tr04-rev4 tr04-vat20 --input prices.csv",
        "diff tr04-rev4 tr04-vat20 --language fr",
    ],
)
def test_a_request_that_cannot_be_met_writes_nothing(desk, cli, command):
    result = cli(*command.split())
    assert (result.status, result.out, list(desk.folder.iterdir())) == (2, "", [])


def test_an_empty_result_keeps_its_csv_header(cli):
    header = "severity,code,file,line,message,remedy\n"
    assert cli("check", "-r", "tr04-rev4", "--format", "csv").out == header
