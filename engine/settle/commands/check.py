"""`check`: every fault of a rulebook that can be found without trades."""

from collections.abc import Mapping

from settle.core.errors import Problem, SettleError
from settle.core.files import PathLike
from settle.core.money import exact
from settle.rulebook.load import load
from settle.rulebook.sources import find_rulebook


@exact
def check(
    rulebook: PathLike, *, parameters: Mapping[str, str] | None = None, cross_check: bool = False
) -> tuple[Problem, ...]:
    """The rulebook's errors and warnings. It raises only if there is no such rulebook."""
    find_rulebook(rulebook)
    try:
        book = load(rulebook, parameters)
    except SettleError as error:
        return error.problems
    if not cross_check:
        return book.warnings
    from settle.rulebook.checks.second_opinion import disagreements

    return (*book.warnings, *disagreements(book))
