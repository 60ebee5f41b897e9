"""The other regions of the saved table that a scenario's counts were selected from."""

import datetime as dt
from functools import lru_cache
from typing import NamedTuple

from seirlab.data.example_counts import EXAMPLE
from seirlab.data.scenario_files import TableReference
from seirlab.data.storage.store import default_store
from seirlab.models.observations.dataset import Dataset
from seirlab.models.observations.selection import select
from seirlab.models.spec.disease import Disease
from seirlab.models.support.errors import InputError, SeirError
from seirlab.models.support.text import LANGUAGES, N_, _, language, using_language
from seirlab.workflows.disease_choice import regions_are_diseases
from seirlab.workflows.forecast.pools import Pool, pool_of, pools
from seirlab.workflows.region_counts import region_counts
from seirlab.workflows.uploads.selecting import corrected, saved_dataset

MOST_REGIONS = 300  # more take longer to load than a page can wait
_GONE = N_(
    "The table that these counts came from cannot be opened, so this region is forecast alone. "
    "A forecast with the table's other regions would differ."
)
_EDITED = N_(
    "These counts differ from those of the table that they came from, so this region is forecast "
    "alone. To use the other regions, open it from the Monitor again."
)
_TOO_MANY = N_(
    "The table has too many regions to load here, so this one is forecast alone. The Monitor "
    "forecasts them together, and its figures differ."
)
_NEWER = N_(
    "The table that these counts came from has a newer version, but this forecast "
    "uses the earlier one. To use the newer one, open the region from the Monitor "
    "again."
)


class Pooled(NamedTuple):
    """A dataset's place among the regions that it is forecast with."""

    pool: Pool
    region: int
    caution: str = ""


@lru_cache(maxsize=4)
def _regions(reference: TableReference) -> dict[str, Dataset] | None:
    """Every region of the disease, by name, or `None` if there are too many."""
    saved = saved_dataset(reference.version)
    table = saved.table.unpacked()
    if regions_are_diseases(table):
        return {}
    selected = select(table, reference.selection)
    if selected.apart:
        return {}
    if selected.counts["region"].nunique() > MOST_REGIONS:
        return None
    return {
        each.region: corrected(
            each.data, table, selected.selection.replace(region=each.region), saved.corrections
        )
        for each in region_counts(table, selected, saved.name)
        if each.data
    }


@lru_cache(maxsize=4)
def _example_regions(reference: TableReference) -> dict[str, Dataset] | None:
    """The example's labels are in the language of whoever selected from it."""
    for each in LANGUAGES:
        try:
            with using_language(each):
                return _regions(reference)
        except InputError:
            continue
    raise InputError(_(_GONE))


def _same_counts(one: Dataset, other: Dataset) -> bool:
    return (one.start, one.series) == (other.start, other.series)


def _with_others(data: Dataset, reference: TableReference) -> tuple[list[Dataset], str]:
    """The table's regions with `data` in place of its own; or `data` alone, and the reason."""
    region = reference.selection.region
    whole = reference.replace(selection=reference.selection.replace(region=None))
    regions = (_example_regions if reference.version == EXAMPLE else _regions)(whole)
    if regions is None:
        return [data], _(_TOO_MANY)
    same = (name for name, own in regions.items() if _same_counts(own, data))
    region = next(same, "") if region is None else region
    if len(regions) < 2 or region not in regions:  # a sum of regions is none of them
        return [data], ""
    if not _same_counts(own := regions[region], data):
        return [data], _(_EDITED)
    return [data if each is own else each for each in regions.values()], ""


@lru_cache(maxsize=16)
def _pooled(
    data: Dataset,
    reference: TableReference | None,
    cutoff: dt.date | None,
    disease: Disease | None,
    _language: str,
) -> Pooled:
    regions, caution = _with_others(data, reference) if reference else ([data], "")
    return Pooled(*pool_of(data, [*pools(regions, disease, cutoff)]), caution)


def pooled(
    data: Dataset, reference: TableReference | None, cutoff: dt.date | None, disease: Disease | None
) -> Pooled:
    """Without a cut-off, the pool has that of its latest region, as in the command."""
    newer = False
    try:
        if reference and reference.version != EXAMPLE:  # asked each time, as it may be deleted
            newer = default_store().item(reference.version).latest != reference.version
        found = _pooled(data, reference, cutoff, disease, language.get())
    except SeirError:
        return _pooled(data, None, cutoff, disease, language.get())._replace(caution=_(_GONE))
    return found._replace(caution=_(_NEWER)) if newer and not found.caution else found
