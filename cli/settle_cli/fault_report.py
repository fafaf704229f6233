"""What becomes of a fault that nobody foresaw: a short message, and a file to send."""

import platform
import sys
import tempfile
from contextlib import suppress
from importlib import metadata

import settle
from settle import say

_PACKAGES = ("settle-rules", "duckdb")


def reported(trace: str) -> settle.SettleError:
    """The file goes among the temporary files, as a result's folder is about to be removed."""
    message = say("settle itself failed, and has left no result half written.")
    try:
        with tempfile.NamedTemporaryFile(
            "w",
            encoding="utf-8",
            errors="replace",
            prefix="settle-fault-",
            suffix=".txt",
            delete=False,
        ) as file:
            file.write("\n".join([*_circumstances(), "", trace]))
    except OSError:
        remedy = say("The details could not be saved. Free some space in the temporary folder.")
    else:
        remedy = say(
            "Send {file} to whoever maintains settle. It may quote your data.", file=file.name
        )
    return settle.SettleError(settle.Problem(settle.Code.FAULT, message, remedy))


def _circumstances() -> list[str]:
    lines = [" ".join(sys.argv), f"Python {platform.python_version()} on {platform.platform()}"]
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            lines.append(f"{package} {metadata.version(package)}")
    return lines
