"""Working folders. They hold copies of users' data, so a later run clears what a killed one left.

A run holds a lock on a file in each of its folders. The system frees the lock however the run
ends, so a folder whose lock can be taken has no run.
"""

import platform
import re
import shutil
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_LOCK = "in-use"
# Where no lock can tell, as for a folder of another machine on a share, only age does.
_ABANDONED_AFTER_SECONDS = 2 * 24 * 3600


def temporary_folder() -> AbstractContextManager[Path]:
    """An empty, private folder among the system's temporary files."""
    name = f"settle-work-{uuid.uuid4().hex[:12]}"
    return _working(Path(tempfile.gettempdir(), name), 0o700, _is_temporary)


def folder_beside(path: Path) -> AbstractContextManager[Path]:
    """An empty folder from which a rename can put something at `path` in one step."""
    name = f".{path.name[:20]}.{uuid.uuid4().hex[:8]}.partial"
    return _working(path.with_name(name), 0o777, _is_partial)


def _is_temporary(path: Path) -> bool:
    if re.fullmatch(r"settle-\w{8}", path.name):
        # Version 0.1 gave them a name that a user might choose too.
        held = [each.name for each in path.iterdir()]
        return bool(held) and all(re.fullmatch(r"file_\d+(\.\w+)?|spill", each) for each in held)
    return bool(re.fullmatch(r"settle-work-[0-9a-f]{12}", path.name))


def _is_partial(path: Path) -> bool:
    return bool(re.fullmatch(r"\..*\.[0-9a-f]{8}\.partial", path.name))


@contextmanager
def _working(outer: Path, mode: int, is_ours: Callable[[Path], bool]) -> Iterator[Path]:
    outer.mkdir(mode, parents=True)
    try:
        with (outer / _LOCK).open("wb", buffering=0) as lock:
            # Signed only once it is locked, so that no other run can come in between.
            if _locks(lock):
                lock.write(_signature())
            _clear_beside(outer, is_ours)
            (outer / "new").mkdir()
            yield outer / "new"
    finally:
        _remove(outer)


def _clear_beside(own: Path, is_ours: Callable[[Path], bool]) -> None:
    with suppress(OSError):
        for path in own.parent.iterdir():
            with suppress(OSError):
                if path != own and is_ours(path) and _is_abandoned(path, own):
                    _remove(path)


def _is_abandoned(folder: Path, own: Path) -> bool:
    if folder.is_symlink():
        return False
    is_old = own.stat().st_mtime - folder.stat().st_mtime > _ABANDONED_AFTER_SECONDS
    if not (folder / _LOCK).is_file() or not (folder / _LOCK).stat().st_size:
        return is_old
    with (folder / _LOCK).open("r+b", buffering=0) as lock:
        return _locks(lock) and (is_old or lock.read() == _signature())


def _remove(path: Path) -> None:
    """The lock goes last: what cannot be removed now is then still known to be abandoned."""
    with suppress(OSError):
        if path.is_file():
            path.unlink()
        shutil.rmtree(path / "new", ignore_errors=True)
        if not (path / "new").exists():
            shutil.rmtree(path, ignore_errors=True)


def _signature() -> bytes:
    return f"settle on {platform.node()}".encode()


def _locks(file: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
