"""The nowcasts of every region and series of a file, as quantiles."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

from seirlab.data.spreadsheets import Rows
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import CUMULATIVE, SERIES_LABELS
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, listed, titled
from seirlab.models.support.value import Value
from seirlab.models.surveillance.nowcast.result import Nowcast
from seirlab.workflows.listener import Listener
from seirlab.workflows.nowcast import nowcasts
from seirlab.workflows.read import Counts

QUANTILES = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
_COLUMNS = ("date", "region", "series", "reported", "quantile", "value")


class NowcastOptions(Value):
    """Both are in days."""

    max_delay: int | None = Field(default=None, ge=0, le=366)  # after a period's end
    window: int | None = Field(default=None, ge=1, le=26 * WEEK)  # one period, if not given


@dataclass(frozen=True, eq=False)
class RegionNowcast:
    """One series of one region, with the periods in each of its windows."""

    region: str
    nowcast: Nowcast
    periods: int


def _checked(made: Nowcast, asked: NowcastOptions) -> int:
    """The periods in a window."""
    window = asked.window or made.step
    if window % made.step:
        raise InputError(_("The counts are weekly, so the window must be 7, 14, 21… days."))
    age = made.reports.first_age if made.reports else 0
    if asked.max_delay is not None and asked.max_delay < age:
        text = _("The last period ended {days} days before the last report. Allow a longer delay.")
        raise InputError(text.format(days=age))
    return window // made.step


def nowcast_regions(
    counts: Counts, asked: NowcastOptions, listener: Listener
) -> list[RegionNowcast]:
    """Those that can be made. The others get a warning, or if there is none at all, an error."""
    table, selected = counts.reading.observations, counts.selected
    every = [each for each in selected.counts["series"].unique() if each in CUMULATIVE]
    if not every:
        raise InputError(_("A nowcast needs counts of events, such as cases or admissions."))
    found, failures = [], []
    for series in every:
        regions = nowcasts(table, selected, series, asked.max_delay, asked.window or 1)
        for region, made in regions.items():
            name = f"{region or counts.name}, {_(SERIES_LABELS[series])}"
            if isinstance(made, InputError):
                failures.append((name, str(made)))
            elif len(made.dates) < (periods := _checked(made, asked)):
                failures.append(
                    (
                        name,
                        _(
                            "There is nothing to nowcast, because no whole window within the delay "
                            "has a count."
                        ),
                    )
                )
            else:
                found.append(RegionNowcast(region, made, periods))
    if not found:
        raise InputError(
            failures[0][1]
            if failures
            else _(
                "A nowcast needs to know when each count was reported. Add a column such as "
                "report_date, or give a column for each delay."
            )
        )
    listener.warn(*(titled(*failure) for failure in failures))
    for note in dict.fromkeys(note for each in found for note in each.nowcast.notes):
        named = dict.fromkeys(each.region for each in found if note in each.nowcast.notes)
        everywhere = len(named) == len({each.region for each in found})
        listener.warn(note if everywhere else titled(listed(named), note))
    return found


def nowcast_rows(found: list[RegionNowcast]) -> Rows:
    """A header, then a row for each region, series, date and quantile."""
    rows: Rows = [list(_COLUMNS)]
    for each in sorted(found, key=lambda each: (each.region, each.nowcast.series)):
        made = each.nowcast
        reported, draws = (
            sliding_window_view(values, each.periods, axis=-1).sum(axis=-1)
            for values in (made.reported, made.draws)
        )
        values = np.quantile(draws, QUANTILES, axis=0, method="inverted_cdf").T.tolist()
        rows += [
            [date, each.region, made.series, _plain(so_far), level, _plain(value)]
            for date, so_far, own in zip(
                made.dates[each.periods - 1 :], reported.tolist(), values, strict=True
            )
            for level, value in zip(QUANTILES, own, strict=True)
        ]
    return rows


def _plain(count: float) -> float:
    return int(count) if count.is_integer() else round(count, 6)
