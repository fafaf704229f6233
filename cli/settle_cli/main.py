"""The entry point. Exit status: 0 done, 1 a check or comparison found something, 2 bad input."""

import gc
import signal
import sys


def main() -> None:
    # A command makes many small objects and few cycles, so searching for cycles is wasted.
    # Most of them are made by imports, which is why those come after this line.
    gc.set_threshold(1_000_000)
    # Being told to stop then unwinds like any other exit, and clears away the working files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        invoke(sys.argv[1:])
    finally:
        gc.freeze()


def invoke(arguments: list[str]) -> None:
    from settle import SettleError
    from settle_cli.app import app

    try:
        app(arguments, prog_name="settle")
    except SettleError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
