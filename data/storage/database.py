"""Connections and migrations."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, SQLAlchemyError
from sqlalchemy.pool import NullPool

from seirlab.models.support.errors import InputError, SeirError
from seirlab.models.support.text import _

_DRIVERS = {
    "mysql": "mysql+pymysql",
    "mariadb": "mysql+pymysql",
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
}
_WAIT_SECONDS = 10


class StorageError(SeirError):
    """The database cannot be reached or used."""


def connect(address: str | URL) -> Engine:
    """Make an engine without a pool, since a connection must not cross a fork or a restart."""
    try:
        url = make_url(address)
        url = url.set(drivername=_DRIVERS.get(url.drivername, url.drivername))
        wait = "timeout" if url.get_backend_name() == "sqlite" else "connect_timeout"
        engine = create_engine(
            url, poolclass=NullPool, connect_args={wait: _WAIT_SECONDS}, hide_parameters=True
        )
    except (ArgumentError, ImportError, ValueError):
        # The address is left out, since it may hold a password.
        raise InputError(
            _(
                "The database address must look like sqlite:///file, "
                "mysql://user:password@host/name or postgresql://user:password@host/name."
            )
        ) from None
    if engine.dialect.name == "sqlite":
        # Python's driver starts no transaction for a schema change, and a late one can deadlock.
        @event.listens_for(engine, "connect")
        def _manual_transactions(connection: Any, _record: Any) -> None:
            connection.isolation_level = None

        event.listen(
            engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN IMMEDIATE")
        )
    return engine


@contextmanager
def transaction(engine: Engine) -> Iterator[Connection]:
    """Open a transaction, and turn any database failure into a `StorageError`."""
    connection = None
    try:
        with engine.begin() as connection:
            yield connection
    except SQLAlchemyError as error:
        reason = str(getattr(error, "orig", None) or error).splitlines()[0][:200]
        text = _("The database cannot be used: {reason}")
        if connection is None and engine.dialect.name != "sqlite":
            text = _(
                "The database cannot be reached, so nothing can be saved or opened for now. Your "
                "work is kept; try again in a moment. For the administrator: {reason}"
            )
        raise StorageError(text.format(reason=reason)) from None


def migrate(engine: Engine) -> None:
    """Upgrade the database to the current schema, creating the tables if need be."""
    from alembic import command
    from alembic.config import Config
    from alembic.util import CommandError

    config = Config()
    folder = Path(__file__).parent / "migrations"
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    try:
        with transaction(engine) as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except CommandError:
        raise StorageError(
            _("A newer SEIR Lab has upgraded this database; upgrade this one too.")
        ) from None
