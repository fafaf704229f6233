"""The order of things within a run: day by day, and by phase within a day."""

import heapq
from collections.abc import Callable, Hashable
from datetime import date
from enum import IntEnum
from itertools import count

Task = Callable[[date], None]


class Phase(IntEnum):
    FIX = 0
    EVENTS = 1
    DRAW = 2
    PAY_OUT = 3
    COVER = 4
    REFUND = 5
    # What the bank says of a day's payouts comes after them.
    CONFIRM = 6


_LEAVE_THE_BUILDING = (Phase.PAY_OUT, Phase.COVER, Phase.REFUND)


class Agenda:
    """`reached` is the last day of the run before, and `today` the last day of this one."""

    def __init__(self, reached: date | None, today: date | None) -> None:
        self._reached = reached
        self._today = today
        self._queue: list[tuple[date, Phase, int, Hashable, Task]] = []
        self._queued: set[tuple[date, Phase, Hashable]] = set()
        self._numbers = count()

    def add(self, day: date, phase: Phase, subject: Hashable, task: Task) -> None:
        """A task does whatever is due for its subject, so it is queued once for a day."""
        if phase in _LEAVE_THE_BUILDING and self._today and self._reached and day <= self._reached:
            # That day is over. Money that late news sets free is paid today, not back then.
            day = self._today
        if (day, phase, subject) not in self._queued:
            self._queued.add((day, phase, subject))
            heapq.heappush(self._queue, (day, phase, next(self._numbers), subject, task))

    def run_through(self, last: date) -> None:
        while self._queue and self._queue[0][0] <= last:
            day, phase, _, subject, task = heapq.heappop(self._queue)
            self._queued.discard((day, phase, subject))
            task(day)
