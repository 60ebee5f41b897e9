"""What is known of a saved item without opening it, and who may change it."""

import datetime as dt
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class SavedItem:
    """The description of one version of a saved dataset or scenario, without its content."""

    item: str
    kind: str  # dataset or scenario
    name: str
    version: str
    saved_at: dt.datetime  # UTC
    summary: str
    latest: str
    deleted: bool
    owner: str | None = None


@dataclass(frozen=True)
class Actor:
    """Who is asking. The command line has no name, and may change anything."""

    name: str | None = None
    read_only: bool = False

    def may_change(self, saved: SavedItem) -> bool:
        """Whether this user may save over, rename or delete the item."""
        return not self.read_only and (None in (self.name, saved.owner) or self.name == saved.owner)


actor: ContextVar[Actor] = ContextVar("actor", default=Actor())  # noqa: B039 (it is frozen)
