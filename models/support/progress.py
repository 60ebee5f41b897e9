"""How long work says how far it has come."""

from collections.abc import Callable

Progress = Callable[[float, str], None]  # the share that is done, and what is being done


def silent(_share: float, _doing: str) -> None:
    pass


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share, doing: progress(start + share * (end - start), doing)
