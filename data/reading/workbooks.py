"""Reads xlsx, xlsb, xls and ods in another process, under a cap on its memory and time."""

import marshal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

from seirlab.data.reading.sheets import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Sheet, too_many_cells
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

MAX_UNPACKED_BYTES = 400_000_000
MAX_SHEETS = 1_000
MAX_MEMORY = 2_000_000_000
MAX_SECONDS = 120
_ODS_MEMORY = 250_000_000
# With -P, this folder's numbers.py and encodings.py do not hide the standard library's.
_COMMAND = (sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")))
_TURNS = threading.BoundedSemaphore(2)  # or each of a web worker's threads could take the cap
_WATCH_SECONDS = 0.02


def _memory_for(content: bytes) -> int:
    """An ods is filled in row by row, so a small one would take seconds to reach the full cap."""
    is_ods = b"opendocument.spreadsheet" in content[:100]  # its first entry is its media type
    return min(MAX_MEMORY, _ODS_MEMORY + 500 * len(content)) if is_ods else MAX_MEMORY


def _watch(pid: int, memory: int, ended: threading.Event) -> str:
    """Kills the process if it passes a limit, and returns the name of that limit."""
    deadline = time.monotonic() + MAX_SECONDS
    while not ended.wait(_WATCH_SECONDS):
        with suppress(psutil.Error):  # it has just ended
            family = [psutil.Process(pid)]
            if sys.platform == "win32":  # a virtual environment's python.exe starts the real one
                family += family[0].children()
            large = sum(each.memory_info().rss for each in family) > memory
            if large or time.monotonic() > deadline:
                for each in reversed(family):
                    each.kill()
                return "memory" if large else "time"
    return ""


def _unpacked(content: bytes, wanted: str | None, memory: int) -> list[Any]:
    """`read` and the sheets, or else the name of a fault and its details."""
    most = {"rows": MAX_LINES, "columns": MAX_COLUMNS, "cells": MAX_CELLS, "sheets": MAX_SHEETS}
    most |= {"unpacked": MAX_UNPACKED_BYTES, "memory": memory}
    ended, pipe = threading.Event(), subprocess.PIPE
    with (
        _TURNS,
        subprocess.Popen(_COMMAND, stdin=pipe, stdout=pipe, stderr=pipe) as process,  # noqa: S603
        ThreadPoolExecutor(1) as pool,
    ):
        watch = pool.submit(_watch, process.pid, memory, ended)
        try:
            answer, complaint = process.communicate(marshal.dumps((content, wanted, most)))
        finally:
            ended.set()
            process.kill()
    if process.returncode == 0:
        return list(marshal.loads(answer))  # noqa: S302 - our own script wrote it
    if limit := watch.result():
        return [limit]
    if b"memory allocation" in complaint or b"MemoryError" in complaint:
        return ["memory"]
    return ["damaged", f"exit code {process.returncode}"]


def _refusal(fault: str, details: list[Any], memory: int) -> InputError:
    if fault == "size":
        return too_many_cells(*details)
    if fault == "damaged":
        text = _("The workbook cannot be opened. It may be damaged or protected ({error}).")
        return InputError(text.format(error=details[0]))
    texts = {
        "unpacked": _(
            "The workbook unpacks to more than the limit of {n} MB. Save it as CSV."
        ).format(n=MAX_UNPACKED_BYTES // 10**6),
        "sheets": _(
            "The workbook is past the limit of {sheets:,} sheets or {cells:,} cells in all. Save "
            "the sheet with the counts as CSV."
        ).format(sheets=MAX_SHEETS, cells=MAX_CELLS),
        "memory": _(
            "The workbook needs more than the limit of {n:,} MB of memory. One stray cell far from "
            "the table can cause this. Copy the table alone to a new workbook, or to a CSV file."
        ).format(n=memory // 10**6),
        "time": _(
            "The workbook did not open within the limit of {n} seconds. Save it as CSV."
        ).format(n=MAX_SECONDS),
    }
    return InputError(texts[fault])


def workbook_sheets(content: bytes, wanted: str | None = None) -> list[Sheet]:
    """The sheets that are not empty. A hidden one is unpacked only if it is the `wanted` one."""
    memory = _memory_for(content)
    outcome, *details = _unpacked(content, wanted, memory)
    if outcome != "read":
        raise _refusal(outcome, details, memory)
    found, from_1904 = details
    sheets = []
    for name, hidden, first, packed in found:
        columns = (pd.Categorical(texts)[np.frombuffer(codes, np.intc)] for texts, codes in packed)
        cells = pd.DataFrame(dict(enumerate(columns)))
        cells.index += first
        sheets.append(Sheet(name, cells, hidden=hidden, from_1904=from_1904))
    if not sheets:
        raise InputError(_("The file is empty."))
    return sheets
