"""The workbench's own refusals, in the form that the engine gives its own."""

import settle


def refusal(message: str, remedy: str) -> settle.SettleError:
    return settle.SettleError(settle.Problem(settle.Code.USAGE, message, remedy))
