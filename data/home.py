"""The folder for stored data, `SEIRLAB_HOME`."""

import os
import secrets
from pathlib import Path

from models.core.errors import InputError


def private_folder(path: Path) -> Path:
    """Makes the folder if need be, for this user alone."""
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"SEIRLAB_HOME: cannot use {path}: {error.strerror}.") from None
    return path


def secret_key(home: Path) -> str:
    """Signs job handles. It is kept on disk so that every worker has the same."""
    path = private_folder(home) / "secret"
    try:
        if not path.exists():
            draft = home / f"secret.{os.getpid()}"
            draft.touch(mode=0o600)
            draft.write_text(secrets.token_hex(32), encoding="ascii")
            if not path.exists():
                draft.replace(path)
            draft.unlink(missing_ok=True)
        return path.read_text(encoding="ascii")
    except OSError as error:
        raise InputError(f"SEIRLAB_HOME: cannot use {path}: {error.strerror}.") from None
