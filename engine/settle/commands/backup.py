"""`backup`: a sound copy of a ledger, at any time."""

from pathlib import Path

from settle.core.arguments import as_path
from settle.core.files import PathLike
from settle.core.messages import say
from settle.ledger.store import any_ledger
from settle.outputs.folder import new_file


def backup(ledger: PathLike, *, out: PathLike) -> Path:
    """Copy a ledger as its last finished run left it. A file that exists is never replaced."""
    target = as_path(out, "out")
    with any_ledger(as_path(ledger, "ledger")) as opened, new_file(target) as partial:
        if not opened.format:
            raise opened.refusal(say("This ledger is empty."), say("Check its name and folder."))
        opened.refuse_damage(thoroughly=True)
        opened.copy_to(partial)
    return target
