"""A backup is one JSON object a line, and restores into any of the three databases."""

import datetime as dt
import json
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, insert, select, update

from seirlab.data.storage.schema import items, versions
from seirlab.data.storage.store import Store
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

FORMAT = 1
_TABLES = {"item": items, "version": versions}


def write_backup(store: Store, path: Path) -> int:
    """Back up every item and return their number. Only a whole backup replaces an old file."""
    draft, lines, count = path.with_name(f"{path.name}.partial"), 0, 0
    try:
        with store.begin() as connection, draft.open("w", encoding="utf-8") as file:
            file.write(json.dumps({"seirlab_backup": FORMAT}) + "\n")
            known = set()
            for kind, table in _TABLES.items():
                for row in connection.execute(select(table)).mappings():
                    if table is items:
                        known.add(row["id"])
                        count += 1
                    elif row["item"] not in known:  # saved after the items were read
                        continue
                    file.write(json.dumps({kind: dict(row)}, default=str) + "\n")
                    lines += 1
            file.write(json.dumps({"rows": lines}) + "\n")
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    return count


def _rows(path: Path) -> dict[str, list[dict[str, Any]]]:
    try:
        with path.open(encoding="utf-8") as file:
            first, *middle, last = map(json.loads, file)
        if first["seirlab_backup"] != FORMAT:
            raise InputError(_("A newer SEIR Lab wrote this backup; upgrade to restore it."))
        if last["rows"] != len(middle):
            raise ValueError
        rows = {kind: [line[kind] for line in middle if kind in line] for kind in _TABLES}
        for kind, table in _TABLES.items():
            for row in rows[kind]:
                if table is items:
                    row.setdefault("owner", None)  # which backups may lack
                if row.keys() != set(table.columns.keys()):
                    raise ValueError
                row |= {
                    k: dt.datetime.fromisoformat(v)
                    for k, v in row.items()
                    if k.endswith("_at") and v
                }
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            _("{file} is not a whole SEIR Lab backup; nothing was restored.").format(file=path)
        ) from None
    return rows


def _add_missing(connection: Connection, table: Table, rows: list[dict[str, Any]]) -> int:
    present = set(connection.execute(select(table.c.id)).scalars())
    missing = [row for row in rows if row["id"] not in present]
    for row in missing:
        connection.execute(insert(table).values(row))
    return len(missing)


def restore_backup(store: Store, path: Path) -> tuple[int, int]:
    """Add the missing items and versions in one transaction, and return how many of each."""
    rows = _rows(path)
    known = {row["id"] for row in rows["version"]}
    with store.begin() as connection:
        present = set(connection.execute(select(versions.c.id)).scalars())
        added = (
            _add_missing(connection, items, rows["item"]),
            _add_missing(connection, versions, rows["version"]),
        )
        # Where the backup has gone on from the database's latest version, the item follows it.
        latest = dict(connection.execute(select(items.c.id, items.c.latest)).all())
        for row in rows["item"]:
            if latest[row["id"]] in known and row["latest"] not in present:
                connection.execute(update(items).where(items.c.id == row["id"]).values(row))
    return added
