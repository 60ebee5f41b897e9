"""Names the regions of a table, and works out which larger areas they make up."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seirlab.data.reading.cells import mapped
from seirlab.data.reading.numbers import Style, is_blank, is_numeric, parse_numbers
from seirlab.data.reading.tables import Table
from seirlab.data.reading.totals import by_date, names_whole, outermost
from seirlab.data.reading.words import mentions, plain
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _

_NONE = ("na", "n/a", "nan", "null")
Area = tuple[str, ...]  # from the coarsest name to the finest


@dataclass(frozen=True)
class Regions:
    """A table's regions, with each row's index into their names."""

    codes: Any  # for each row
    names: list[str]
    parents: dict[str, list[int]]  # larger areas that have no rows of their own


def _areas(table: Table, columns: list[str]) -> tuple[Any, list[Area]]:
    """Each row's place in a list of areas. A blank or "Total" under an area is that area."""
    codes = table.cells.groupby(columns, sort=False, observed=True).ngroup().to_numpy()
    firsts = table.cells.iloc[np.unique(codes, return_index=True)[1]]
    spellings: dict[str, str] = {}  # "CHINA" and "China." are China
    positions: dict[Area, int] = {}
    merged = []
    for coarsest, *finer in zip(*(mapped(firsts[name], str) for name in columns), strict=True):
        names = [coarsest]
        for name in finer:
            if name.casefold() not in _NONE and not names_whole(name, names):
                names.append(name)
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


def _after_commas(names: list[str]) -> dict[str, list[int]]:
    """Where nearly all names are like "Gaines, Texas", the larger areas that they end in."""
    found: dict[str, list[int]] = {}
    known = set(names)
    for code, name in enumerate(names):
        area = name.partition(", ")[2]
        while area and area not in known:
            found.setdefault(area, []).append(code)
            area = area.partition(", ")[2]
    return found if sum(", " in name for name in names) >= 0.8 * len(names) else {}


def _counted_once(regions: Regions, dates: Any, sizes: Any) -> Regions:
    """No area is the sum of both a region and that region's parts."""
    if not regions.parents:
        return regions
    counts, names = by_date(regions.codes, dates, sizes), list(regions.names)
    parents, inner = dict[str, list[int]](), set[int]()
    for area, every in sorted(regions.parents.items(), key=lambda item: len(item[1])):
        members = [code for code in every if code not in inner]
        own, short = {code: names[code].partition(", ") for code in members}, area.split(", ")[0]
        direct = {code: name for code, (name, _comma, rest) in own.items() if rest in ("", area)}
        totals = [code for code, name in direct.items() if names_whole(name, [area])]
        alike = (plain(short), plain(_("unassigned")))
        namesakes = totals + [code for code in members if plain(own[code][0]) in alike]
        kept = outermost(counts, members, namesakes)
        if totals and 2 * np.nansum(counts[totals[0]]) >= 0.95 * np.nansum(counts[kept]):
            kept = totals[:1]
        inner |= set(members) - set(kept)
        if len(kept) == 1 < len(members) and kept[0] in namesakes:
            names[kept[0]] = area
        else:
            parents[area] = kept
    return Regions(regions.codes, names, {a: parents[a] for a in regions.parents if a in parents})


def name_regions(table: Table, columns: list[str], sizes: Any) -> Regions:
    """Name each row's region from `columns`, the coarsest first.

    `sizes` has a count for each row. It is `None` for levels, which are no sums of their parts.
    """
    if not columns:
        return Regions(np.zeros(len(table.cells), dtype=int), [""], {})
    codes, areas = _areas(table, columns)
    weights = np.zeros(len(codes)) if sizes is None else np.nan_to_num(sizes)
    own = dict(zip(areas, np.bincount(codes, weights, len(areas)), strict=True))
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
    parents = {names[area]: parts for area, parts in members.items()}
    regions = Regions(codes, labels, _after_commas(labels) if len(columns) == 1 else parents)
    return regions if sizes is None else _counted_once(regions, table.dates, sizes)


def populations(table: Table, regions: Regions, split: bool) -> dict[str, float]:
    """Each region's population, where a column gives one that is nearly constant.

    If rows are `split` by age or sex, figures that differ on one date are those of the groups.
    """
    cells = table.cells
    names = [
        n for n in cells if mentions(str(n), "population") and not mentions(str(n), "not_counts")
    ]
    if not names or not is_numeric(cells[names[0]]):
        return {}
    filled = ~mapped(cells[names[0]], is_blank, bool)
    try:
        values = parse_numbers(str(names[0]), cells[names[0]][filled], Style()).values
    except InputError:
        return {}
    spans = pd.Series(values).groupby(regions.codes[filled]).agg(["min", "max"])
    steady = spans[(spans["min"] >= 1) & (spans["max"] <= 1.1 * spans["min"])]
    if split:
        figures = pd.Series(values).groupby([regions.codes[filled], table.dates[filled]]).nunique()
        steady = steady.drop(figures[figures > 1].index.unique(0), errors="ignore")
    sizes = dict(zip(steady.index.tolist(), steady["max"].tolist(), strict=True))
    wholes = (item for item in regions.parents.items() if sizes.keys() >= set(item[1]))
    found = {name: sum(sizes[code] for code in parts) for name, parts in wholes}
    return found | {regions.names[code]: size for code, size in sizes.items()}
