"""The callback through which a long computation reports its progress."""

from collections.abc import Callable

Progress = Callable[[float, str], None]  # the share that is done, and what is being done


def silent(_share: float, _doing: str) -> None:
    """Ignore progress; this is the default where nobody is watching."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Report one step's progress as the stretch from `start` to `end` of the whole."""
    return lambda share, doing: progress(start + share * (end - start), doing)
