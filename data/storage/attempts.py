"""Failed sign-ins, stored in the database so that every web worker counts the same ones."""

import datetime as dt
import secrets

from sqlalchemy import delete, func, insert, select

from seirlab.data.storage.schema import sign_ins
from seirlab.data.storage.store import Store

MOST, MINUTES = 5, 5  # wrong passwords from one address, and in how long


def begin(store: Store, address: str) -> str | None:
    """Record a sign-in attempt and return its id, or `None` if the address has had too many.

    It counts as failed until it is forgotten, so parallel guesses cannot pass the limit.
    """
    attempt, now, address = (
        secrets.token_hex(8),
        dt.datetime.now(dt.UTC).replace(tzinfo=None),
        address[:64],
    )
    with store.begin() as connection:
        connection.execute(
            delete(sign_ins).where(sign_ins.c.at < now - dt.timedelta(minutes=MINUTES))
        )
        connection.execute(insert(sign_ins).values(id=attempt, address=address, at=now))
    with store.begin() as connection:
        count = connection.execute(
            select(func.count()).where(sign_ins.c.address == address)
        ).scalar_one()
    if count <= MOST:
        return attempt
    forget(store, attempt)
    return None


def forget(store: Store, attempt: str) -> None:
    """Stop counting an attempt as failed."""
    with store.begin() as connection:
        connection.execute(delete(sign_ins).where(sign_ins.c.id == attempt))
