"""The options that several commands share."""

from datetime import date
from pathlib import Path
from typing import Annotated, Literal

import typer

from settle.core.errors import Code, refusal
from settle.expressions.values import parse_date

_READING = "Reading ambiguous files"


def _day(text: str) -> date:
    day = parse_date(text)
    if day is None or not 1900 <= day.year <= 2200:
        raise typer.BadParameter(f"'{text}' is not a date. Write it like 2030-01-31.")
    return day


def day_option(name: str, help: str) -> object:
    return typer.Option(name, parser=_day, metavar="DATE", help=help)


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
AsOf = Annotated[date | None, day_option("--as-of", "The last day that has happened.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Override a parameter; may be repeated."),
]
Format = Annotated[
    Literal["table", "csv", "json"], typer.Option("--format", help="How to print the result.")
]
OutFile = Annotated[
    Path | None, typer.Option("--out", metavar="FILE", help="Write to this new file instead.")
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.")]

DecimalMark = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="The decimal mark.", rich_help_panel=_READING),
]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option("--dates", help="Day first, or month first.", rich_help_panel=_READING),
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


def parameters_of(settings: list[str] | None) -> dict[str, str]:
    pairs = [setting.partition("=") for setting in settings or ()]
    for name, sign, _ in pairs:
        if not sign:
            raise refusal(Code.USAGE, f"--set {name} has no value.", f"Write --set {name}=VALUE.")
    return {name.strip(): value for name, _, value in pairs}


def format_for(stated: str | None, out: Path | None, known: tuple[str, ...]) -> str:
    """The format that is asked for, or else the one that the file's name implies."""
    suffix = out.suffix.lower().lstrip(".") if out else ""
    return stated or (suffix if suffix in known else "table")


OutFolder = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="A new folder for the results.")
]
