"""`save` and `free_folder`: places for results that take the place of nothing else."""

from pathlib import Path

from settle.core.files import PathLike
from settle.outputs.folder import first_free, write_file


def save(path: PathLike, content: bytes, *, replace: bool = False) -> None:
    """Write a file whole, or not at all. A different file of that name is kept unless `replace`."""
    write_file(Path(path), content, replace)


def free_folder(folder: PathLike) -> Path:
    """`folder`, or the first of folder-2, folder-3 and so on that does not exist."""
    return first_free(Path(folder))
