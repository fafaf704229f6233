"""The entry point.

Exit status: 0 done, 1 a check or comparison found something, 2 bad input, 3 a fault of settle.
"""

import gc
import signal
import sys
import traceback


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
    from settle_cli import terminal

    try:
        from settle_cli.app import app

        app(arguments, prog_name="settle")
    except SettleError as error:
        terminal.note(error)
        sys.exit(2)
    # A panic in a library that is written in Rust is no Exception.
    except BaseException as error:
        # DuckDB turns Ctrl+C into an error of its own.
        for stop in (error, error.__cause__):
            if isinstance(stop, KeyboardInterrupt | SystemExit):
                sys.exit(getattr(stop, "code", 128 + signal.SIGINT))
        from settle_cli.fault_report import reported

        terminal.note(reported(traceback.format_exc()))
        sys.exit(3)
