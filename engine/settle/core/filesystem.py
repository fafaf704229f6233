"""What differs between systems: shares, files held by a virus scanner, and stray files."""

import os
import re
import sys
from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from time import sleep

_PAUSES_IN_MILLISECONDS = (20, 50, 100, 200, 400, 800, 1600, 3200)
_NETWORK_PATH = re.compile(r"[\\/]([\\/]|\?\?)")
_REMOTE_DRIVE = 4
_MOUNTS = Path("/proc/mounts")
_NETWORK_SYSTEMS = re.compile(r"nfs4?|cifs|smb\w*|afs|ceph|davfs|fuse\.(sshfs|glusterfs|rclone)")
_STRAY = re.compile(
    r"desktop\.ini|(eh)?thumbs\.db|\.DS_Store|\.directory|\._.+|~\$.+|\.~lock\..+#", re.IGNORECASE
)


def patiently(action: Callable[[], object]) -> None:
    """Try again for some seconds: on Windows, a scanner or indexer holds a new file open."""
    for pause in _PAUSES_IN_MILLISECONDS:
        try:
            action()
        except PermissionError:
            sleep(pause / 1000)
        else:
            return
    action()


def is_stray(path: Path) -> bool:
    """Whether a file manager or a spreadsheet left it there, merely by looking."""
    return bool(_STRAY.fullmatch(path.name))


def leads_to_another_share(folder: Path, name: str) -> bool:
    """On Windows, merely looking at such a name would log in to a host that it chooses."""
    share = PureWindowsPath(name).drive.lower()
    is_same = bool(share) and share == PureWindowsPath(folder).drive.lower()
    return bool(_NETWORK_PATH.match(name)) and not is_same


def is_on_network(path: Path) -> bool:
    """Whether it is on a share, a mapped drive or a network mount. macOS does not say."""
    real = os.path.realpath(path)
    if sys.platform == "win32":
        import ctypes

        drive = PureWindowsPath(real.removeprefix("\\\\?\\")).drive
        is_share = not drive.endswith(":")
        return is_share or bool(ctypes.windll.kernel32.GetDriveTypeW(drive + "\\") == _REMOTE_DRIVE)
    return bool(_NETWORK_SYSTEMS.fullmatch(_system_of(Path(real))))


def _system_of(path: Path) -> str:
    try:
        rows = [line.split() for line in _MOUNTS.read_text("utf-8", "replace").splitlines()]
    except OSError:
        return ""
    systems = {Path(row[1].replace("\\040", " ")): row[2] for row in rows}
    return next((systems[each] for each in (path, *path.parents) if each in systems), "")
