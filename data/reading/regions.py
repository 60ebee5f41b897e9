"""Names the regions of a table, and works out which larger areas they make up."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import mapped
from seirlab.data.reading.numbers import is_blank, is_numeric, parse_numbers
from seirlab.data.reading.tables import Table
from seirlab.data.reading.words import is_just, mentions, plain
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

Area = tuple[str, ...]  # from the coarsest name to the finest


@dataclass(frozen=True)
class Regions:
    """A table's regions, with each row's index into their names."""

    codes: Any  # for each row
    names: list[str]
    parents: dict[str, list[int]]  # larger areas that have no rows of their own

    def chosen(self, wanted: str | None) -> tuple[list[int] | None, str]:
        """The regions to keep, and the name of the larger area that they add up to, if any."""
        if wanted is None:
            return None, ""
        names = [*self.names, *self.parents]
        name = wanted if wanted in names else next((n for n in names if same_name(n, wanted)), None)
        if name in self.parents:
            return self.parents[name], name
        return [code for code, own in enumerate(self.names) if own == name], ""


def same_name(first: str, second: str) -> bool:
    """Whether two names match, ignoring case, accents, spaces and punctuation."""
    return first == second or (
        bool(plain(first)) and plain(first).replace(" ", "") == plain(second).replace(" ", "")
    )


def _areas(table: Table, columns: list[str]) -> tuple[Any, list[Area]]:
    """Each row's place in a list of areas. A blank or "Total" under an area is that area."""
    codes = table.cells.groupby(columns, sort=False, observed=True).ngroup().to_numpy()
    firsts = table.cells.iloc[np.unique(codes, return_index=True)[1]]
    spellings: dict[str, str] = {}  # "CHINA" and "China." are China
    positions: dict[Area, int] = {}
    merged = []
    for coarsest, *finer in zip(*(mapped(firsts[name], str) for name in columns), strict=True):
        names = (coarsest, *(name for name in finer if not is_just(name, "total")))
        area = tuple(
            spellings.setdefault(name.casefold().strip(" ."), name) for name in names if name
        )
        merged.append(positions.setdefault(area, len(positions)))
    return np.array(merged)[codes], list(positions)


def _names(areas: set[Area]) -> dict[Area, str]:
    """Name each area. Where names clash, all but the largest add the areas that they lie in."""
    named = [area for area in areas if area]
    depth: dict[str, int] = {}
    for area in named:
        depth[area[-1]] = min(len(area), depth.get(area[-1], len(area)))
    largest = Counter(area[-1] for area in named if len(area) == depth[area[-1]])
    alone = {area for area in named if len(area) == depth[area[-1]] and largest[area[-1]] == 1}
    return {area: area[-1] if area in alone else ", ".join(reversed(area)) for area in areas}


def name_regions(table: Table, columns: list[str], sizes: Any) -> Regions:
    """Name each row's region from `columns`, the coarsest first. `sizes` has a count a row."""
    if not columns:
        return Regions(np.zeros(len(table.cells), dtype=int), [""], {})
    codes, areas = _areas(table, columns)
    own = dict(zip(areas, np.bincount(codes, np.nan_to_num(sizes), len(areas)), strict=True))
    within: Counter[Area] = Counter()
    for area in sorted({a[:n] for a in areas for n in range(2, len(a) + 1)}, key=len, reverse=True):
        whole = own.get(area, -1) >= 0.9 * within[area]
        within[area[:-1]] += own[area] if whole else within[area] + own.get(area, 0)
    # An area's own row that is smaller than its parts holds the cases assigned to none of them.
    areas = [(*a, _("unassigned")) if own[a] < 0.9 * within[a] else a for a in areas]
    rows, members = set(areas), dict[Area, list[int]]()
    for code, area in enumerate(areas):
        for size in range(len(area) - 1, 0, -1):
            if area[:size] in rows:
                break
            members.setdefault(area[:size], []).append(code)
    names = _names({area[:size] for area in areas for size in range(len(area) + 1)})
    labels = [
        ", ".join(reversed(a[-2:])) if a[-1:] == (_("unassigned"),) else names[a] for a in areas
    ]
    return Regions(codes, labels, {names[area]: parts for area, parts in members.items()})


def added_up(values: "pd.Series[float]", kind: str) -> "pd.Series[float]":
    """Sum the parts of a larger area. A running total needs every part that has begun to report."""
    parts = values.unstack("region")
    complete = (parts.notna() | parts.ffill().isna()).all(axis=1)
    total = parts.sum(axis=1) if kind == "new" else parts[complete].sum(axis=1)
    whole: pd.Series[float] = pd.concat({0: total}, names=["region"])
    return whole


def populations(table: Table, regions: Regions) -> dict[str, float]:
    """Each region's population, where a column gives one that is nearly constant."""
    cells = table.cells
    names = [
        n for n in cells if mentions(str(n), "population") and not mentions(str(n), "not_counts")
    ]
    if not names or not is_numeric(cells[names[0]]):
        return {}
    filled = ~mapped(cells[names[0]], is_blank, bool)
    try:
        values, _withheld = parse_numbers(str(names[0]), cells[names[0]][filled], None, "", "")
    except InputError:
        return {}
    spans = pd.Series(values).groupby(regions.codes[filled]).agg(["min", "max"])
    steady = spans[(spans["min"] >= 1) & (spans["max"] <= 1.1 * spans["min"])]  # not by age band
    sizes = dict(zip(steady.index.tolist(), steady["max"].tolist(), strict=True))
    wholes = (item for item in regions.parents.items() if sizes.keys() >= set(item[1]))
    found = {name: sum(sizes[code] for code in parts) for name, parts in wholes}
    return found | {regions.names[code]: size for code, size in sizes.items()}
