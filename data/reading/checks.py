"""What is odd about a set of counts. Nothing here changes them."""

from collections.abc import Iterator

import numpy as np

from seirlab.models.observations.cleaning import clean
from seirlab.models.observations.dataset import CUMULATIVE, SERIES_LABELS, Dataset
from seirlab.models.support.text import _, listed


def anomalies(data: Dataset) -> Iterator[str]:
    """Warn of missing dates, fractions, falling totals, backlogs and inconsistent series."""
    counts, start = (
        {name: np.array(values, dtype=float) for name, values in data.series.items()},
        np.datetime64(data.start),
    )
    for name, series in counts.items():
        days = np.flatnonzero(~np.isnan(series))
        values, gaps = series[days], np.diff(days)
        usual = int(np.median(gaps)) if len(gaps) else 1
        missing = [
            f"{start + day + usual}"
            + (f" – {start + day + gap - usual}" if gap > 2 * usual else "")
            for day, gap in zip(days[:-1], gaps, strict=True)
            if gap >= 2 * usual
        ]
        found = [
            (_("{series}: no count for {dates}."), missing),
            (
                _("{series}: fractions on {dates}. Are these rates and not counts?"),
                start + days[values % 1 != 0],
            ),
        ]
        if name in CUMULATIVE:
            reports = clean(series, data.days_after_gaps(name))
            spikes = reports.offset + reports.spikes if reports else days[:0]
            found += [
                (_("{series}: the total falls on {dates}."), start + days[1:][np.diff(values) < 0]),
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
            yield _("Recovered plus deaths exceed confirmed cases on {dates}.").format(
                dates=listed(start + over, 4)
            )
