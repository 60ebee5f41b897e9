"""A limit on the time that one request may spend on solving.

Limits on size and on solver steps bound one run, but a view can ask for thousands of runs.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from seirlab.models.support.errors import SolveError
from seirlab.models.support.text import _

REQUEST_SECONDS = 6  # the browser asks again after 10
DOWNLOAD_SECONDS = 20  # a briefing holds several views


@dataclass
class Deadline:
    """The time, on the monotonic clock in seconds, by which solving must end."""

    end: float = math.inf
    missed: bool = False

    def check(self) -> None:
        """Raise `SolveError` if the time is up."""
        if time.monotonic() > self.end:
            self.missed = True
            raise _too_slow()


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def _too_slow() -> SolveError:
    return SolveError(
        _(
            "This takes too long to solve. A long run or very fast rates are the usual cause: "
            "shorten the run, lower the rates or simplify the model."
        )
    )


def deadline_in_force() -> Deadline:
    """The deadline of the enclosing `time_limit`, or one that never passes."""
    return _current.get() or Deadline()


@contextmanager
def time_limit(seconds: float = REQUEST_SECONDS) -> Iterator[None]:
    """Limit the solving in this block, which fails even if it caught the error of a late run."""
    deadline = Deadline(time.monotonic() + seconds)
    token = _current.set(deadline)
    try:
        yield
    finally:
        _current.reset(token)
        if deadline.missed:
            raise _too_slow()
