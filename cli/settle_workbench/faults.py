"""The workbench's own refusals and faults, in the form that the engine gives its own."""

import logging
import traceback

import settle
from settle_cli.fault_report import reported


def refusal(message: str, remedy: str) -> settle.SettleError:
    return settle.SettleError(settle.Problem(settle.Code.USAGE, message, remedy))


def without_traceback(record: logging.LogRecord) -> bool:
    """A filter for the logs of the web server, which catches what nothing else has."""
    if record.exc_info:
        fault = reported("".join(traceback.format_exception(*record.exc_info)))
        record.msg, record.args, record.exc_info, record.exc_text = str(fault), (), None, None
    return True
