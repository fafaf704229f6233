"""`run_examples`: a rulebook's worked examples, and the rules that none of them reaches."""

from settle.core.arguments import ParameterValues
from settle.core.files import PathLike
from settle.core.money import exact
from settle.core.workspace import Progress
from settle.examples.records import ExampleReport
from settle.examples.report import try_examples
from settle.rulebook.load import load


@exact
def run_examples(
    rulebook: PathLike,
    *,
    parameters: ParameterValues | None = None,
    progress: Progress | None = None,
) -> ExampleReport:
    """Run every example. Only those that pass count as reaching a rule."""
    return try_examples(load(rulebook, parameters), progress)
