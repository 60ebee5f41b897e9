"""The folder for stored data, `SEIRLAB_HOME`."""

from pathlib import Path

from seirlab.models.support.errors import InputError


def private_folder(path: Path) -> Path:
    """Create the folder if it is missing, readable by this user alone, and return it."""
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"SEIRLAB_HOME: cannot use {path}: {error.strerror}.") from None
    return path
