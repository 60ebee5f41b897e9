"""Files to try on the Data page, and to take as templates. Each is read like any upload."""

import datetime as dt
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import gammainc

from seirlab.data.bundled import bundled_dataset
from seirlab.data.disease_library import diseases
from seirlab.data.example_counts import LAST, POPULATIONS, simulated_reports
from seirlab.data.spreadsheets import Rows, to_csv
from seirlab.models.support.text import N_, _, pgettext

_NEW_YORK_PEOPLE = 19_450_000
_REPORTED_WEEKS = 40
# The outbreak in the list: its town, its days, its daily cases at the start, and its R.
_TOWN_PEOPLE, _DAYS, _SEED_CASES, _R = 60_000, 98, 0.5, 1.5
_MEAN_DELAY = 3  # days from onset to report


class ExampleFile(NamedTuple):
    """`title` and `summary` are not yet translated. `answers` pick the row that it opens on."""

    title: str
    summary: str
    rows: Callable[[], Rows]
    made_up: bool = True
    answers: Callable[[], Mapping[str, str]] = dict

    @property
    def file_name(self) -> str:
        """The dataset takes this name, so it says wherever that is shown if it is made up."""
        return f"{_made_up(self.title) if self.made_up else _(self.title)}.csv"

    def content(self) -> bytes:
        return to_csv(self.rows()).encode()


def headers() -> dict[str, str]:
    """Headers that the reader knows, in the current language."""
    return {
        "date": pgettext("header in a file", "date"),
        "week": pgettext("header in a file", "week ending"),
        "onset": pgettext("header in a file", "onset date"),
        "reported": pgettext("header in a file", "report date"),
        "region": pgettext("header in a file", "region"),
        "disease": pgettext("header in a file", "disease"),
        "new": pgettext("header in a file", "new cases"),
        "total": pgettext("header in a file", "cumulative cases"),
        "deaths": pgettext("header in a file", "new deaths"),
        "population": pgettext("header in a file", "population"),
        "case": pgettext("header in a file", "case id"),
    }


def _head(names: str) -> Rows:
    return [[headers()[name] for name in names.split()]]


def _made_up(name: str) -> str:
    return _("{name} (made up)").format(name=_(name))


def _weekly() -> Rows:
    counts = simulated_reports().groupby(["last", "region", "disease"])["value"].sum()
    return _head("week region disease new population") + [
        [last.date(), _made_up(region), _(disease), cases, POPULATIONS[region]]
        for last, region, disease, cases in counts.reset_index().itertuples(index=False)
    ]


def _daily() -> Rows:
    data = bundled_dataset("new_york")
    return _head("date region disease total population") + [
        [data.start + dt.timedelta(day), _(data.name), "COVID-19", int(total), _NEW_YORK_PEOPLE]
        for day, total in enumerate(data.series["confirmed"])
        if total is not None
    ]


def _onsets(random: np.random.Generator) -> list[int]:
    """Each case's day, from a renewal process with the generation time of measles."""
    mean, sd = (diseases()["measles"][key] for key in ("generation_days", "generation_sd_days"))
    weights = np.diff(gammainc((mean / sd) ** 2, (np.arange(31) + 0.5) / (sd**2 / mean)))
    cases = [_SEED_CASES] * len(weights)
    for _day in range(_DAYS):
        cases.append(random.poisson(_R * weights @ cases[: -len(weights) - 1 : -1]))
    return np.repeat(np.arange(_DAYS), np.array(cases[-_DAYS:], int)).tolist()


def _cases() -> Rows:
    random, first = np.random.default_rng(2025), LAST - dt.timedelta(_DAYS - 1)
    onsets = _onsets(random)
    reports = sorted(zip(onsets + random.poisson(_MEAN_DELAY, len(onsets)), onsets, strict=True))
    same = [_made_up(N_("Islands")), diseases()["measles"].label, _TOWN_PEOPLE]
    return _head("case onset reported region disease population") + [
        [f"C{number:04}", first + dt.timedelta(onset), first + dt.timedelta(int(report)), *same]
        for number, (report, onset) in enumerate(reports, 1)
        if report < _DAYS
    ]


def _late_reports() -> Rows:
    rows, last = simulated_reports(), pd.Timestamp(LAST)
    rows = rows[(rows["region"] == "Capital") & (rows["disease"] == "Influenza")]
    rows = rows[rows["last"] > last - pd.Timedelta(weeks=_REPORTED_WEEKS)]
    same = [_made_up("Capital"), _("Influenza")]
    return _head("week reported region disease new population") + [
        [week.date(), reported.date(), *same, cases, POPULATIONS["Capital"]]
        for week, reported, cases in rows[["last", "reported", "value"]].itertuples(index=False)
        if reported <= last
    ]


EXAMPLE_FILES = {
    "weekly": ExampleFile(
        N_("Weekly export"),
        N_("Three diseases in six regions, over five seasons. See where cases are rising."),
        _weekly,
        answers=lambda: {
            "region": _made_up("Capital"),
            f"where:{headers()['disease']}": _("Influenza"),
        },
    ),
    "daily": ExampleFile(
        N_("Daily totals"),
        N_("COVID-19 in New York State in 2020, as compiled by The COVID Tracking Project."),
        _daily,
        made_up=False,
    ),
    "cases": ExampleFile(
        N_("List of cases"),
        N_("A measles outbreak, with one row for each case. Only the counts are kept."),
        _cases,
    ),
    "late-reports": ExampleFile(
        N_("Counts with report dates"),
        N_("Influenza reports that arrive late. See an estimate of the cases still to come."),
        _late_reports,
    ),
}


def table_shapes() -> dict[str, Rows]:
    """A few rows of each shape that the reader knows, by title. Only counts are numbers."""
    coast, lakes, flu, rsv = _("Coast"), _("Lakes"), _("Influenza"), _("RSV")
    one, two, three = "2025-03-02", "2025-03-09", "2025-03-16"
    name = headers()
    return {
        _("A row for each date"): [
            *_head("date new deaths"),
            *(["2025-03-01", 12, 0], ["2025-03-02", 19, 1], ["2025-03-03", 17, 0]),
        ],
        _("A row for each date, region and disease"): [
            *_head("week region disease new"),
            *([one, coast, flu, 120], [one, coast, rsv, 31], [one, lakes, flu, 64]),
        ],
        _("A column for each region"): [
            [name["week"], coast, lakes],
            *([one, 120, 64], [two, 141, 58], [three, 133, 71]),
        ],
        _("A column for each date"): [
            [name["region"], one, two, three],
            *([coast, 120, 141, 133], [lakes, 64, 58, 71], [_("Plains"), 87, 90, 82]),
        ],
        _("A row for each case"): [
            *_head("case onset region"),
            *(["C001", one, coast], ["C002", one, lakes], ["C003", "2025-03-03", coast]),
        ],
        _("A row for each date and report date"): [
            *_head("week reported new"),
            *([one, one, 80], [one, two, 40], [two, two, 95]),
        ],
    }
