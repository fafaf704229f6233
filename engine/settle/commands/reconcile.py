"""`reconcile`: invoice files from elsewhere against a run."""

from pathlib import Path

from settle.core.arguments import as_path
from settle.core.errors import Code, refusal
from settle.core.files import PathLike, Paths, each_path
from settle.core.messages import say
from settle.core.money import exact
from settle.exchange.reconciler import Reconciler
from settle.exchange.records import Reconciliations


@exact
def reconcile(folder: PathLike, invoices: Paths) -> Reconciliations:
    """Compare invoice files, or folders of them, with the documents of a finished run."""
    reconciler = Reconciler(as_path(folder, "folder"))
    paths = [Path(each) for each in each_path(invoices)]
    files = [file for path in paths for file in (_files_in(path) if path.is_dir() else [path])]
    if not files:
        raise refusal(
            Code.USAGE,
            say("There is no invoice to compare."),
            say("Name XML files, or a folder of them."),
        )
    return Reconciliations(reconciler.compare(files))


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())
