"""The options that several commands share."""

import re
import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

import settle
from settle import say
from settle_cli import terminal

_READING = "Reading ambiguous files"


def usage(message: str, remedy: str) -> settle.SettleError:
    return settle.SettleError(settle.Problem(settle.Code.USAGE, message, remedy))


def bad_value(message: str) -> typer.BadParameter:
    return typer.BadParameter(terminal.worded(message))


def _day(text: str) -> date:
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text) and 1900 <= int(text[:4]) <= 2200:
            return date.fromisoformat(text)
    raise bad_value(say("'{text}' is not a date. Write it like 2030-01-31.", text=text))


def day_option(name: str, help: str) -> object:
    return typer.Option(name, parser=_day, metavar="DATE", help=help)


def one_of(*choices: str) -> Callable[[str], str]:
    """A parser for an option that takes one of a few words."""

    def chosen(text: str) -> str:
        if text not in choices:
            raise bad_value(
                say("'{text}' is not one of {choices}.", text=text, choices=", ".join(choices))
            )
        return text

    return chosen


def _choice(name: str, choices: str, help: str, panel: str | None = None) -> object:
    parser = one_of(*choices.split("|"))
    return typer.Option(name, parser=parser, metavar=choices, help=help, rich_help_panel=panel)


Rulebook = Annotated[
    str, typer.Option("--rulebook", "-r", metavar="R", help="A shipped id, or a file's path.")
]
Trades = Annotated[
    list[Path] | None,
    typer.Option(metavar="F", help="A file of trades; may be repeated. Default: the sample."),
]
Participants = Annotated[Path | None, typer.Option(metavar="F", help="The file of participants.")]
Events = Annotated[
    list[Path] | None,
    typer.Option(metavar="F", help="A file of events, or a bank file; may be repeated."),
]
Inputs = Annotated[
    list[str] | None,
    typer.Option(
        "--input", metavar="NAME=FILE", help="A file for one of the lookups; may be repeated."
    ),
]
AsOf = Annotated[date | None, day_option("--as-of", "The last day that has happened.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Override a parameter; may be repeated."),
]
Format = Annotated[
    Literal["table", "csv", "json"],
    _choice("--format", "table|csv|json", "How to print the result."),
]
_PageFormats = Literal["table", "csv", "json", "html", "xlsx", "pdf"]
PageFormat = Annotated[
    _PageFormats | None,
    typer.Option(
        "--format",
        metavar="FORMAT",
        parser=one_of(*get_args(_PageFormats)),
        help="table, csv, json, html, xlsx or pdf. Default: as the name of --out ends, or table.",
    ),
]


def _spoken(language: str) -> str:
    terminal.speak(language)
    return language


Language = Annotated[
    Literal["en", "it"],
    # Eager, so that a fault in any other option is told in this language.
    typer.Option(
        "--language",
        parser=one_of("en", "it"),
        metavar="en|it",
        envvar="SETTLE_LANGUAGE",
        is_eager=True,
        callback=_spoken,
        help="The language of messages and pages, with its numbers and dates.",
    ),
]
OutFolder = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="A new folder for the results.")
]
OutFile = Annotated[
    Path | None, typer.Option("--out", metavar="FILE", help="Write to this new file instead.")
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.")]

DecimalMark = Annotated[
    Literal["point", "comma"] | None,
    _choice("--decimal", "point|comma", "The decimal mark.", _READING),
]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None,
    _choice("--dates", "dmy|mdy", "Day first, or month first.", _READING),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The code page of text that is not UTF-8.", rich_help_panel=_READING
    ),
]
Sheet = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The sheet of a workbook.", rich_help_panel=_READING),
]
Columns = Annotated[
    Path | None,
    typer.Option(metavar="F", help="A file that says what headers mean.", rich_help_panel=_READING),
]


def pair(option: str, text: str, form: str) -> tuple[str, str]:
    """The two sides of NAME=VALUE. `form` is what the option calls its value."""
    name, sign, value = text.partition("=")
    if not sign:
        raise usage(
            say("{option} {text} has no value.", option=option, text=text),
            say("Write {option} {text}={form}.", option=option, text=text, form=form),
        )
    return name.strip(), value


def parameters_of(settings: list[str] | None) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for name, value in (pair("--set", setting, "VALUE") for setting in settings or ()):
        if name in parameters:
            message = say(
                "--set gives {name} twice: {value} is used, and not {earlier}.",
                name=name,
                value=value,
                earlier=parameters[name],
            )
            remedy = say("Give it once. 'settle sweep' tries several values.")
            terminal.warn([settle.Problem(settle.Code.USAGE, message, remedy, warning=True)])
        parameters[name] = value
    return parameters


def inputs_of(inputs: list[str] | None) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for text in inputs or ():
        if "=" not in text or not all(text.split("=", 1)):
            remedy = say("Write --input NAME=FILE, with the name of one of the rulebook's lookups.")
            raise usage(say("--input {text} needs both a name and a file.", text=text), remedy)
        name, file = pair("--input", text, "FILE")
        files.setdefault(name, []).append(Path(file))
    return files


def format_for(stated: str | None, out: Path | None, *others: str) -> str:
    """The format that is asked for, or else the one that the file's name implies."""
    known = (*get_args(_PageFormats), *others)
    suffix = out.suffix.lower().lstrip(".") if out else ""
    implied = {"htm": "html", "txt": "table"}.get(suffix, suffix or "table")
    if implied not in known and not stated:
        endings = ", ".join(f".{each}" for each in ("txt", *known[1:]))
        remedy = say("End the name in one of {endings}, or give --format.", endings=endings)
        raise usage(say("settle writes no .{suffix} files.", suffix=suffix), remedy)
    chosen = stated or implied
    # A program opens a file by its ending, and would call this one damaged.
    if implied in ("xlsx", "pdf") and chosen != implied:
        raise usage(
            say(
                "{out} would hold {chosen}, not {implied}.", out=out, chosen=chosen, implied=implied
            ),
            say("Leave out --format."),
        )
    if chosen in ("xlsx", "pdf") and out is None and sys.stdout.isatty():
        raise usage(
            say("{chosen} cannot be shown here.", chosen=chosen),
            say("Add --out NAME.{chosen}.", chosen=chosen),
        )
    return chosen
