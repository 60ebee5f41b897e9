"""Work on a column of text by its distinct cells, which keeps large files quick."""

import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


def tidy(text: str) -> str:
    """Normalise a cell's Unicode and spaces, and remove Excel's `="…"` wrapper."""
    if text.isascii() and text.isalnum():
        return text
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE)
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def distinct(column: "pd.Series[Any]") -> tuple[NDArray[np.intp], list[str]]:
    """The column's distinct texts, tidied, after each row's index into them."""
    codes, texts = pd.factorize(column)
    return codes, [tidy(text) for text in np.asarray(texts, dtype=object)]


def mapped(column: "pd.Series[Any]", function: Callable[[str], Any], dtype: Any = object) -> Any:
    """Apply a function to each row's tidied text, calling it once for each distinct cell."""
    codes, texts = distinct(column)
    return np.array([function(text) for text in texts], dtype=dtype)[codes]


def sample(column: "pd.Series[Any]", size: int = 300) -> list[str]:
    """Cells that are not blank, from all through the column."""
    filled = column[column != ""]
    return [text for cell in filled.iloc[:: len(filled) // size + 1] if (text := tidy(cell))]
