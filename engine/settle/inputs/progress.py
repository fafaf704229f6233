"""Saying how far a long read has come."""

from settle.core.messages import joined
from settle.core.workspace import Workspace

# Less than this, in bytes or in cells, is read before anyone would wonder.
_LONG = 500_000


class ReadingProgress:
    """Announces each further hundredth of a long read."""

    def __init__(self, space: Workspace, doing: str, total: int) -> None:
        self._space = space
        self._doing = doing
        self._total = total
        self._said = 0

    def reach(self, done: int) -> None:
        if self._total > _LONG and (percent := done * 100 // self._total) > self._said:
            self._said = percent
            self._space.announce(joined(": ", [self._doing, f"{percent}%"]))
