"""`check`: every fault of a rulebook that can be found without trades."""

from settle.core.arguments import ParameterValues
from settle.core.errors import Problem, SettleError
from settle.core.files import PathLike
from settle.core.money import exact
from settle.rulebook.blame import is_shipped
from settle.rulebook.checks.foresight import foreseen
from settle.rulebook.load import load
from settle.rulebook.sources import find_rulebook


@exact
def check(
    rulebook: PathLike, *, parameters: ParameterValues | None = None, cross_check: bool = False
) -> tuple[Problem, ...]:
    """The rulebook's errors and warnings. It raises only if there is no such rulebook."""
    find_rulebook(rulebook)
    try:
        loaded = load(rulebook, parameters)
    except SettleError as error:
        return error.problems
    found = [*loaded.warnings, *foreseen(loaded)]
    inherited = {source.name for source in loaded.sources if source.inherited}
    for example in loaded.rules.examples.values():
        if not (example.place().name in inherited or is_shipped(example.place())):
            from settle.examples.columns import warnings_of_example

            found += warnings_of_example(loaded, example)
    if cross_check:
        from settle.rulebook.checks.second_opinion import disagreements

        found += dict.fromkeys(each for era in loaded.eras for each in disagreements(era))
    return tuple(found)
