"""Finds the groups and regions that stand for others, so that they are not added to them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.words import is_just, mentions, plain, without
from seirlab.models.observations.ages import leaves_out
from seirlab.models.observations.table import Dimension

_EVERY_AGE = re.compile(r"\D?0+ ?\+")
_WHOLE_AREA = re.compile(
    r"(?:state|nation|country|county|city|province|territory) ?wide|na[tcz]ionale?"
    r"|(?:bundes|landes)weit|全[国國省市県]"
)
_AREAS = re.compile(r"(?:count|countr|cit|municipalit|territor)ies|[a-z]+kreise")
_MOST_DATES = 200  # that are compared
_MOST_WHOLES = 20  # among the regions of one area
_EVIDENCE, _EVIDENCE_WITH_NAME = 10, 4  # logarithms of the odds against a match by chance


def total_label(rows: pd.DataFrame, dimension: Dimension) -> str | None:
    """The label that stands for all the others: by its words, or by being their sum."""
    labels = [str(label) for label in rows[dimension.column].unique()]
    partial = {label for label in labels if dimension.role == "age" and leaves_out(label, labels)}
    for label in sorted((label for label in labels if label not in partial), key=len):
        named = is_just(label, "total") or (dimension.makes_a_whole and mentions(label, "total"))
        if named or (dimension.role == "age" and _EVERY_AGE.fullmatch(label)):
            return label
    if len(labels) < 3 or not dimension.makes_a_whole:
        return None
    sums = rows.pivot_table("value", "last", dimension.column, "sum", observed=True).fillna(0)
    sums = sums[sums.sum(axis=1) > 0]
    if sums.shape[1] < 3:
        return None
    if dimension.role == "sex" and {"0", "1", "2"} <= set(sums):
        # The code 0 is either the few of unknown sex, or everyone including them.
        coded = sums[sums["0"] > 0]
        both = coded["1"] + coded["2"]
        if (coded["0"] >= both).all() and 0 < coded["0"].sum() <= 1.5 * both.sum():
            return "0"
    largest, second = sums.sum().nlargest(2).index
    near = (2 * sums[largest] - sums.sum(axis=1)).abs() <= 0.05 * sums[largest]
    # Two groups of one size, beside a small third, are no total and its part.
    clear = sums[second].sum() < 0.9 * sums[largest].sum()
    return str(largest) if clear and near.mean() >= 0.9 and largest not in partial else None


def names_whole(name: str, areas: list[str]) -> bool:
    """Whether a name under these areas is like "Statewide", "All counties" or "Texas (total)"."""
    if is_just(name, "total") or _WHOLE_AREA.fullmatch(plain(name)):
        return True
    if not mentions(name, "total"):
        return False
    rest = without(name, "total") - {"of", *plain(" ".join(areas)).split()}
    return all(
        is_just(word.removesuffix("s"), "region")
        or is_just(word, "region")
        or _AREAS.fullmatch(word)
        or _WHOLE_AREA.fullmatch(word)
        for word in rest
    )


def by_date(codes: Any, dates: Any, sizes: Any) -> Any:
    """A row for each region and a column for each of a sample of the dates; NaN if unknown."""
    at, days = pd.factorize(dates, sort=True)
    step = -(-len(days) // _MOST_DATES)
    kept = (at % step == 0) & ~np.isnan(sizes)
    shape = (codes.max() + 1, len(days) // step + 1)
    cell, size = codes[kept] * shape[1] + at[kept] // step, shape[0] * shape[1]
    sums = np.bincount(cell, sizes[kept], size)
    return np.where(np.bincount(cell, minlength=size), sums, np.nan).reshape(shape)


def _is_sum(own: Any, parts: Any, slack: float, evidence: float) -> bool:
    """Whether, on nearly every date, a region is its parts and at most the share `slack` more."""
    sums = np.nansum(parts, axis=0)
    seen = ~np.isnan(own + sums) & ~np.isnan(parts).all(axis=0) & ((own > 0) | (sums > 0))
    own, sums = own[seen], sums[seen]
    fits = np.abs(own - sums * (1 + slack / 2)) <= np.abs(sums) * slack / 2 + 1e-6
    return bool(np.log1p(np.unique(np.abs(own[fits]))).sum() >= evidence and fits.mean() >= 0.9)


def _parts_of(own: Any, others: Any) -> Any:
    """The positions of two or more of the others that add up to exactly this region."""
    from scipy.optimize import nnls  # slow to import, and seldom needed

    seen = ~np.isnan(own)
    known = np.nan_to_num(others[:, seen])
    fit = np.flatnonzero(known.any(axis=1) & ((known > own[seen]).sum(axis=1) <= 0.1 * seen.sum()))
    if len(fit) < 2:
        return []
    try:
        parts = fit[nnls(known[fit].T, own[seen])[0] > 0.5]
    except RuntimeError:  # no solution was found
        return []
    return parts if len(parts) > 1 and _is_sum(own, others[parts], 0, _EVIDENCE) else []


def outermost(counts: Any, members: list[int], namesakes: list[int]) -> list[int]:
    """An area's regions, without those that another of them is the sum of.

    `counts` are as `by_date` gives them. `namesakes` bear the name of the area itself.
    """
    if len(members) < 3:
        return members
    own = counts[members]
    means = np.nansum(own, axis=1) / np.maximum((~np.isnan(own)).sum(axis=1), 1)
    size = dict(zip(members, means, strict=True))
    left = sorted(members, key=size.__getitem__)
    for code in left[2:][-_MOST_WHOLES:]:
        smaller = left[: left.index(code)]
        parts = {smaller[at] for at in _parts_of(counts[code], counts[smaller])}
        left = [each for each in left if each not in parts]
    # A total may also hold cases that are assigned to no part.
    for code in dict.fromkeys([*namesakes, left[-1]]) if len(left) > 2 else ():
        rest = [each for each in left if each != code]
        # Two regions of one size, beside a small third, are no total and its part.
        clear = size[rest[-1]] < 0.9 * size[code]
        bounds = (0.1, _EVIDENCE_WITH_NAME) if code in namesakes else (0.02, _EVIDENCE)
        likely = code in left and (clear or code in namesakes)
        if likely and _is_sum(counts[code], counts[rest], *bounds):
            return [code]
    return sorted(left)
