"""From bytes to sheets of text cells: text files in any usual encoding, and workbooks."""

import csv
import datetime as dt
import io
import re
import zipfile
import zlib
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from seirlab.data.reading.encodings import decoded
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
_SAMPLE_LINES = 200


@dataclass(frozen=True)
class Sheet:
    """One sheet's text, indexed by the row number that the user sees.

    The columns of `cells` are categorical, so that each distinct cell is parsed once.
    """

    name: str
    cells: pd.DataFrame
    delimiter: str = ""
    encoding: str = ""
    widths: list[int] = field(default_factory=list)  # of the first rows of a text file


def _check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS + 100 or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        text = _(
            "The table has {rows:,} rows and {columns:,} columns. The limits are {most_rows:,} "
            "rows, {most_columns:,} columns and {most_cells:,} cells."
        )
        limits = {"most_rows": MAX_ROWS, "most_columns": MAX_COLUMNS, "most_cells": MAX_CELLS}
        raise InputError(text.format(rows=rows, columns=columns, **limits))


def too_large() -> InputError:
    """The error for a file over `MAX_BYTES`."""
    return InputError(
        _("The file is larger than the limit of {n} MB.").format(n=MAX_BYTES // 10**6)
    )


def load_sheets(content: bytes, encoding: str | None = None) -> list[Sheet]:
    """Split a workbook or text file into sheets, detecting the encoding unless it is given."""
    if len(content) > MAX_BYTES:
        raise too_large()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(content)
    if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise InputError(
            _("This is a PDF, a picture or an archive. Use CSV, TSV, xlsx, xls or ods.")
        )
    return [_text_sheet(*decoded(content, encoding))]


def _delimiter(lines: list[str]) -> tuple[str, list[int]]:
    """The delimiter that gives the most rows the same width, and each row's width."""

    def widths(delimiter: str) -> list[int]:
        try:
            return [len(row) for row in csv.reader(lines, delimiter=delimiter)]
        except csv.Error:
            return []

    def evenness(delimiter: str) -> int:
        return max(Counter(width for width in widths(delimiter) if width > 1).values(), default=0)

    # On a tie the comma loses, since it may be the decimal mark.
    best = max("\t;|,", key=evenness)
    best = best if evenness(best) > 1 else ","
    return best, widths(best)


def _text_sheet(text: str, encoding: str) -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\r\n", "\n")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\x85", "\n")
    if not text.strip():
        raise InputError(_("The file is empty."))
    if "\0" in text or text.lstrip().startswith(("<", "{")):
        raise InputError(_("This is not a table. Use CSV, TSV, xlsx, xls or ods."))
    if text[:4].casefold() == "sep=":  # Excel's own hint
        text = text[text.find("\n") :] if "\n" in text else "\n"
    delimiter, widths = _delimiter(
        [f"{line}\n" for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
    )
    columns = max(widths, default=0) + 8  # room for stray cells in later rows
    _check_size(text.count("\n"), columns - 8)
    try:
        cells = pd.read_csv(
            # A first row of full width stops pandas from guessing at shorter ones.
            io.BytesIO(f"{delimiter * (columns - 1)}\n{text}".encode(errors="replace")),
            sep=delimiter,
            header=None,
            names=range(columns),
            index_col=False,
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=delimiter != "\t",
        )
    except (ValueError, pd.errors.ParserError) as error:
        reason = str(error).split("error: ")[-1].strip()
        raise InputError(
            _("The rows cannot be split into cells: {reason}.").format(reason=reason)
        ) from None
    return Sheet("", cells.iloc[1:], delimiter, encoding, widths)


def _check_archive(content: bytes) -> None:
    """Before anything is unpacked into memory: its size, and the extent that its cells span."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            text = _("The workbook unpacks to more than the limit of {n} MB. Save it as CSV.")
            raise InputError(text.format(n=MAX_UNPACKED_BYTES // 10**6))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                # One stray cell in a far corner makes the whole rectangle count.
                xml = archive.read(name)
                letters = {
                    found[1] for found in re.finditer(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml)
                }
                widest = max(letters, key=lambda each: (len(each), each), default=b"Z")
                columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(widest)))
                last = re.match(
                    rb'<c r="[A-Z]+(\d+)"',
                    xml[max(xml.rfind(b"<c r=", 0, xml.rfind(b"</c>")), 0) :][:40],
                )
                _check_size(int(last[1]) if last else 0, columns)


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        # The exponent form cannot be mistaken for a thousands separator.
        return str(int(cell)) if cell.is_integer() else f"{cell:.15e}"
    return cell.isoformat()[:10] if isinstance(cell, dt.date) else str(cell)


def _workbook(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    sheets = []
    try:
        if content.startswith(b"PK"):
            _check_archive(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            _check_size(sheet.height, sheet.width)
            if rows := sheet.to_python():
                columns = (
                    pd.Categorical(list(map(_cell_text, column)))
                    for column in zip(*rows, strict=True)
                )
                cells = pd.DataFrame(dict(enumerate(columns)))
                cells.index += (sheet.start or (0, 0))[0] + 1
                sheets.append(Sheet(name, cells))
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        ValueError,
        RuntimeError,
        EOFError,
    ) as error:
        text = _("The workbook cannot be opened; it may be damaged or protected ({error}).")
        raise InputError(text.format(error=error)) from None
    if not sheets:
        raise InputError(_("The file is empty."))
    return sheets


def read_bytes(path: Path) -> bytes:
    """A file's content, unless it is over the limit."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_large()
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
