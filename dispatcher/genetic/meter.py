"""A budget of counted work or of seconds, and its parts."""

import time
from collections.abc import Callable

_LONGEST_SLICE, _SHORTEST_SLICE = 3_000_000, 30_000
WORK_PER_SECOND = 1e9  # roughly, on a desktop core


class Meter:
    """Measures in units of work. A timed meter takes a second for `WORK_PER_SECOND` of them."""

    def __init__(self, total: float, clock: Callable[[], float], proceed: Callable[[], bool]):
        self.total, self._clock, self.proceed = total, clock, proceed
        self._began = clock()

    @property
    def timed(self) -> bool:
        """Whether it runs with the wall clock."""
        return self._clock is wall_clock

    @property
    def spent(self) -> float:
        """What has gone since it was made."""
        return self._clock() - self._began

    @property
    def left(self) -> float:
        """What remains; nothing once the caller has asked the search to stop."""
        return max(0.0, self.total - self.spent) if self.proceed() else 0.0

    def part(self, share: float) -> "Meter":
        """A meter for this share of what is left."""
        return Meter(share * self.left, self._clock, self.proceed)

    def slice(self) -> int:
        """The work to do before looking at the meter again."""
        return int(min(_LONGEST_SLICE, max(_SHORTEST_SLICE, self.total / 40)))


def wall_clock() -> float:
    """The clock of a timed meter."""
    return time.perf_counter() * WORK_PER_SECOND
