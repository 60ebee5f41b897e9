"""A forecast of every region as the file that one hub accepts."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from seirlab.data.disease_library import proposed_disease
from seirlab.data.hubs.config import Hub, find_hub
from seirlab.data.hubs.locations import location_codes
from seirlab.data.hubs.submission import submission_rows
from seirlab.data.hubs.targets import WEEKDAYS, WeeklyTarget, weekly_targets
from seirlab.data.hubverse import NEW_COUNTS
from seirlab.data.spreadsheets import Rows, to_csv, write_file
from seirlab.models.forecast.history import History
from seirlab.models.forecast.reporting import WEEKS
from seirlab.models.forecast.result import Forecast
from seirlab.models.observations.cleaning import WEEK
from seirlab.models.observations.dataset import Dataset, Date
from seirlab.models.spec.disease import Disease
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, commas, listed, sentences
from seirlab.models.support.value import Value
from seirlab.workflows.disease_choice import proposal
from seirlab.workflows.forecast.pools import Pool
from seirlab.workflows.forecast.regions import RegionOptions, forecast_regions, region_pools
from seirlab.workflows.listener import Listener
from seirlab.workflows.read import Counts

_LONGEST_NAME = 16  # of a team or a model, in FluSight's schema of model metadata


class HubRequest(Value):
    """The hub, and the choices for its file."""

    hub: Hub
    team: str = "team"
    model: str = "seirlab"
    target: str | None = None
    reference_date: Date | None = None  # by default it follows from the last full week of counts

    @classmethod
    def of(cls, hub: str | None, listener: Listener, **options: Any) -> Self | None:
        """For commands and Python: `hub` may be a path. Options that are `None` do not count."""
        given = {name: value for name, value in options.items() if value is not None}
        if hub is None:
            if given:
                raise InputError(f"--{next(iter(given)).replace('_', '-')} needs --hub.")
            return None
        asked = cls.parse({"hub": find_hub(hub), **given}).checked(listener)
        for kind, name in (("team", asked.team), ("model", asked.model)):
            if kind not in given:
                listener.note(f"The file's name has '{name}' as the {kind}. Set it with --{kind}.")
        return asked

    def checked(self, listener: Listener) -> Self:
        """Raises `InputError` if the team or the model cannot be part of a hub's file name."""
        for name in (self.team, self.model):
            if not re.fullmatch(r"[A-Za-z0-9_+]{1,100}", name):
                text = _("The name of a team or model may have only A–Z, a–z, 0–9, _ and +.")
                raise InputError(text)
            if len(name) > _LONGEST_NAME:
                listener.warn(
                    f"Hubs usually allow {_LONGEST_NAME} characters, and {name} has more."
                )
        return self


@dataclass(frozen=True)
class Submission:
    """A hub's file, and the forecasts that are in it."""

    name: str
    rows: Rows
    forecasts: list[tuple[Dataset, Forecast]]

    @property
    def content(self) -> bytes:
        return to_csv(self.rows, for_excel=False).encode()

    def write(self, folder: Path) -> Path:
        """Raises `InputError` with the cause if it cannot."""
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
        write_file(folder / self.name, self.content)
        return folder / self.name


def is_of(each: WeeklyTarget, disease: Disease | None) -> bool | None:
    """Whether the target's words name this disease; `None` if either is unknown."""
    own = proposed_disease([each.target.name, each.target.target_name], None)
    return own.keywords == disease.keywords if own and disease and disease.keywords else None


def _series_of(
    asked: HubRequest, regions: Sequence[Dataset], disease: Disease | None
) -> dict[WeeklyTarget, str]:
    """The targets that these counts can serve, each with its series."""
    present = [name for name in NEW_COUNTS if any(name in data.series for data in regions)]
    only = present[0] if asked.target and len(present) == 1 else None
    every = weekly_targets(asked.hub, asked.target)
    if any(is_of(each, disease) for each in every):
        every = [each for each in every if is_of(each, disease) is not False]
    if found := {each: own for each in every if (own := each.series or only) and own in present}:
        return found
    if named := next((each for each in every if each.series), None):
        raise InputError(
            f"The hub's target '{named.target.name}' needs {named.series}, which the counts lack. "
            f"If a column holds them, add --map {named.series}=COLUMN."
        )
    names = listed(list(dict.fromkeys(each.target.name for each in every)))
    raise InputError(
        f"The hub's targets ({names}) name no cases, admissions or deaths. "
        "Choose one with --target, and give counts of that series alone."
    )


def _last_day(data: Dataset, series: str) -> dt.date | None:
    counts = data.count(series)
    known = np.flatnonzero(np.isfinite([] if counts is None else counts))
    return data.start + dt.timedelta(int(known[-1])) if len(known) else None


def _in_hub_weeks(
    regions: Sequence[Dataset], series: Iterable[str], weekday: int, listener: Listener
) -> tuple[list[Dataset], dt.date]:
    """The regions whose counts add up to the hub's weeks, and the last day that has a count."""
    kept, ends, others = [], list[dt.date](), dict[str, dt.date]()
    for data in regions:
        own = {name: last for name in series if (last := _last_day(data, name))}
        for name, last in own.items():
            history = History(data, last)
            if last.weekday() != weekday and history.has(name) and not history.is_daily(name):
                others[data.name] = last
        if data.name not in others:
            kept.append(data)
            ends += own.values()
    if others:
        text = _(
            "{regions}: the counts are for weeks that end on other days than the hub's, such as "
            "{date}, so they cannot be used."
        ).format(regions=listed(list(others)), date=max(others.values()))
        if not ends:
            advice = _(
                "The hub's weeks end on {weekday}. If each date is the first day of its week, "
                "name the column 'week start'."
            )
            raise InputError(sentences([text, advice.format(weekday=_(WEEKDAYS[weekday]))]))
        listener.warn(text)
    if not ends:
        raise InputError(_("The table has no counts."))
    return kept, max(ends)


def _open_round(
    asked: HubRequest, targets: Iterable[WeeklyTarget], last: dt.date
) -> tuple[dt.date, list[WeeklyTarget]]:
    """The reference date, and the targets of the round that has it."""
    wanted = {
        each: asked.reference_date
        or last - dt.timedelta((last.weekday() - each.weekday()) % WEEK) + each.lead
        for each in targets
    }
    dates = {each: each.task.values(each.round.reference_column) for each in wanted}
    if found := [each for each, date in wanted.items() if dates[each].allows(date)]:
        first = found[0]
        same = (first.round, wanted[first])
        return same[1], [each for each in found if (each.round, wanted[each]) == same]
    first, date = next(iter(wanted.items()))
    text = f"The hub has no round with the reference date {date}"
    text += "." if asked.reference_date else f", which follows from counts up to {last}."
    if not (listed_dates := [own for values in dates.values() for own in values.dates()]):
        raise InputError(f"{text} Its reference dates are {WEEKDAYS[first.weekday()]}s.")
    nearest = min(listed_dates, key=lambda own: abs(own - date))
    raise InputError(
        f"{text} The nearest is {nearest}. Choose one with --reference-date, or use a newer "
        "tasks.json."
    )


def _codes(
    targets: Sequence[WeeklyTarget], regions: Sequence[Dataset], listener: Listener
) -> dict[str, str]:
    """Each region's location code. Those that have none are named."""
    names = [data.name for data in regions]
    locations = {str(own) for each in targets for own in each.task.values("location").listed}
    if not locations:
        if len(names) > 1:
            raise InputError("The hub has no locations, so choose one region with --region.")
        return {names[0]: ""}
    codes = location_codes(names, locations)
    for code, count in Counter(codes.values()).items():
        if count > 1:
            text = _("{regions} have the same location code, {code}. Keep one of them.")
            twins = commas(name for name in codes if codes[name] == code)
            raise InputError(text.format(regions=twins, code=code))
    if lacking := [name for name in names if name not in codes]:
        text = _("The hub has no location code for these regions, which are left out: {regions}.")
        if not codes:
            raise InputError(
                f"The hub has no location code for any of the regions: {listed(lacking)}. "
                f"The counts need a column of regions. The codes are: {listed(sorted(locations))}."
            )
        listener.warn(text.format(regions=commas(lacking)))
    return codes


def _check_choice(
    series: dict[WeeklyTarget, str], about: Disease | None, listener: Listener
) -> None:
    """One series serves one target, and the counts should be of its disease."""
    for own in set(series.values()):
        if len(names := sorted({each.target.name for each in series if series[each] == own})) > 1:
            raise InputError(f"Choose one of the hub's targets with --target: {commas(names)}.")
    for name in {each.target.name for each in series if is_of(each, about) is False}:
        text = _("The counts seem to be of {disease}, but the hub's target is '{target}'.")
        listener.warn(text.format(disease=about and about.label, target=name))


def submission(
    asked: HubRequest,
    regions: Sequence[Dataset],
    listener: Listener,
    *,
    disease: Disease | None,
    about: Disease | None,
    weeks: int = WEEKS,
) -> Submission:
    """`disease` is the forecaster's, and `about` is what the counts seem to be of."""
    series = _series_of(asked, regions, about)
    regions, last = _in_hub_weeks(
        regions, {*series.values()}, next(iter(series)).weekday(), listener
    )
    reference, targets = _open_round(asked, series, last)
    series = {each: series[each] for each in targets}
    _check_choice(series, about, listener)
    own = targets[0].round
    if not targets[0].task.values(own.reference_column).listed:
        text = _("Check that the hub has a round with the reference date {date}.")
        listener.note(text.format(date=reference))
    if last > (cutoff := reference - targets[0].lead):
        text = _(
            "The forecast is from the hub's week that ends on {date}. Later counts are not used."
        )
        listener.note(text.format(date=cutoff))
    made = forecast_regions(
        [Pool(cutoff, regions, disease)], listener, wanted=sorted({*series.values()})
    )
    codes = _codes(targets, regions, listener)
    if not (made := [(data, one) for data, one in made if data.name in codes]):
        raise InputError(_("None of the hub's locations could be forecast."))
    by_target = {
        each: {codes[data.name]: one for data, one in made if one.series == series[each]}
        for each in targets
    }
    first = reference if own.round_id_from_variable else own.round_id
    rows = submission_rows(reference, by_target, weeks)
    return Submission(f"{first}-{asked.team}-{asked.model}.csv", rows, made)


def submission_of(
    asked: HubRequest,
    counts: Counts,
    options: RegionOptions,
    disease: str | None,
    listener: Listener,
) -> Submission:
    """For commands and Python. `disease` is a name of the library, or a disease file."""
    if (apart := counts.selected.apart) and counts.selected.counts["region"].nunique() > 1:
        raise InputError(f"The file has several diseases. Add --where '{apart.name}=LABEL'.")
    pooled = list(region_pools(counts, listener, options.population, options.cutoff, disease))
    regions = [data for pool in pooled for data in pool.regions]
    chosen = pooled[0].disease if pooled else None
    named = proposal(counts.reading.observations, counts.selected.selection)
    about = chosen or (named.disease if named else None)
    return submission(asked, regions, listener, disease=chosen, about=about, weeks=options.weeks)
