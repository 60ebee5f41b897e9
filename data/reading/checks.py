"""What is odd about a set of counts. Nothing here changes them."""

from collections.abc import Iterator

import numpy as np

from seirlab.models.observations.cadence import MONTHLY, YEARLY, Days, known_days, usual_steps
from seirlab.models.observations.caveats import BOUNDED, caveat_words
from seirlab.models.observations.cleaning import clean
from seirlab.models.observations.dataset import CUMULATIVE, LEVEL, SERIES_LABELS, Dataset
from seirlab.models.support.notes import Doubt, gravest_first
from seirlab.models.support.text import _, listed


def _missing(start: np.datetime64, days: Days, after_gaps: list[int]) -> list[str]:
    """The dates of reports that the cadence of their time calls for."""
    gaps, steps = np.diff(days), usual_steps(days, after_gaps)
    lengths = np.where(steps < MONTHLY.shortest, 2, 1.8)  # months and years vary in length
    found = []
    for at in np.flatnonzero(gaps >= lengths * steps):
        first, last = start + days[at] + steps[at], start + days[at + 1] - steps[at]
        if steps[at] >= MONTHLY.shortest:  # the middle of a period names it
            unit = "datetime64[Y]" if steps[at] >= YEARLY.shortest else "datetime64[M]"
            first, last = (np.array([first, last]) - steps[at] // 2).astype(unit)
        found.append(f"{first} – {last}" if last > first else str(first))
    return found


def anomalies(data: Dataset) -> list[str]:
    """Warn of missing dates, fractions, falling totals, backlogs and inconsistent series."""
    return gravest_first(_anomalies(data))


def _anomalies(data: Dataset) -> Iterator[str]:
    counts, start = (
        {name: np.array(values, dtype=float) for name, values in data.series.items()},
        np.datetime64(data.start),
    )
    for name, series in counts.items():
        days = known_days(series)
        values, missing = series[days], _missing(start, days, data.days_after_gaps(name))
        whole = name != LEVEL and caveat_words(BOUNDED) not in data.caveats_on(name)
        found = [
            (_("{series}: no count for {dates}."), missing),
            (
                Doubt(
                    _(
                        "{series}: there are fractions on {dates}. Check that these are counts "
                        "and not rates."
                    )
                ),
                start + days[whole & (values % 1 != 0)],
            ),
        ]
        if name in CUMULATIVE:
            reports = clean(series, data.days_after_gaps(name))
            spikes = reports.offset + reports.spikes if reports else days[:0]
            found += [
                (
                    Doubt(_("{series}: the total falls on {dates}.")),
                    start + days[1:][np.diff(values) < 0],
                ),
                (_("{series}: a spike on {dates} may be a backlog."), start + spikes),
            ]
        for text, dates in found:
            if len(dates):
                yield text.format(series=_(SERIES_LABELS[name]), dates=listed(dates, 4))
    if "confirmed" in counts:
        closed = sum(
            np.nan_to_num(counts[name]) for name in ("recovered", "deaths") if name in counts
        )
        if len(over := np.flatnonzero(closed > counts["confirmed"])) and np.any(closed):
            yield Doubt(_("Recovered plus deaths exceed confirmed cases on {dates}.")).format(
                dates=listed(start + over, 4)
            )
