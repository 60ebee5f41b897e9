"""What went into a forecast, and what to beware of, in words."""

import datetime as dt
from typing import NamedTuple, Self

import numpy as np

from seirlab.models.forecast.combination import Prediction
from seirlab.models.forecast.constants import Constants
from seirlab.models.forecast.disease import infections_per_count
from seirlab.models.forecast.history import History
from seirlab.models.forecast.tracking import FEWEST_REGIONS
from seirlab.models.forecast.weekly import Weekly
from seirlab.models.observations.cadence import cadence_notes
from seirlab.models.observations.cleaning import WEEK, zeros_note
from seirlab.models.observations.dataset import SERIES_LABELS
from seirlab.models.spec.disease import Disease
from seirlab.models.support import formatting as fmt
from seirlab.models.support.notes import Doubt, gravest_first
from seirlab.models.support.text import _, commas, with_reason
from seirlab.models.support.value import Array
from seirlab.models.surveillance.imported import imported_notes

_FEW_WEEKS = 6
_YOUNG = 0.5
_NOTABLE = 0.08  # in the log of the count four weeks ahead
_MARKED_WEIGHT = 0.3
_GROUPS = {
    "wave": ("height", "depletion", "excess", "first_slowing"),
    "years": ("analogues", "season", "season_gap"),
    "january": ("january", "january_growth"),
}


class Basis(NamedTuple):
    """What one region's forecast rests on. `effects` are on the log of the fourth week's count."""

    effects: dict[str, float]  # by the groups above; and the weights of the two rivals
    first_wave: float
    regions: int
    leader: str = ""  # the series that it follows, of whose forecast the rest is said

    @classmethod
    def of(cls, made: Prediction, at: tuple[int, int], regions: int, k: Constants) -> Self:
        parts, (steady, unchanged) = made.parts, made.rivals[at]

        def effect(name: str) -> float:
            term = np.broadcast_to(parts.terms[name], parts.start.shape)
            return float(getattr(k.weights, name) * term[at][3] * (1 - steady - unchanged))

        effects = {group: sum(map(effect, names)) for group, names in _GROUPS.items()}
        return cls(
            effects | {"steady": steady, "unchanged": unchanged},
            float(parts.first_wave[at]),
            regions,
        )


def reasons(history: History, series: str, basis: Basis) -> tuple[str, ...]:
    """Say how the forecast was made, and what moved it most."""
    found = [
        _(
            "The forecast starts from the latest level and growth, and lets that growth fade. "
            "The width of its bands reflects its past errors on these counts."
        )
    ]
    if basis.leader:
        text = _(
            "{series} follow the forecast of {leader} with a delay. The ratio between the "
            "two keeps changing as it has recently."
        )
        leader = _(SERIES_LABELS[basis.leader]).lower()
        found = [text.format(series=_(SERIES_LABELS[series]), leader=leader)]
    effects = basis.effects
    notable = {
        _(
            "The forecast is lowered because counts have been high for a while, and waves "
            "usually turn."
        ): -effects["wave"],
        _(
            "The forecast is raised because counts have been low for a while, and they tend "
            "to come back."
        ): effects["wave"],
        _("In earlier years counts rose at this time of year, which lifts the forecast."): effects[
            "years"
        ],
        _(
            "In earlier years counts fell at this time of year, which lowers the forecast."
        ): -effects["years"],
        _("A winter's wave of admissions usually slows after New Year."): -effects["january"],
    }
    if effects["steady"] > _MARKED_WEIGHT:
        found.append(
            _("The rate of change has held steady so far, so it is expected to last longer.")
        )
    if effects["unchanged"] > _MARKED_WEIGHT:
        found.append(
            _(
                "Trends have not lasted in these counts, so the forecast keeps nearer to the "
                "latest level."
            )
        )
    found += [text for text, size in notable.items() if size > _NOTABLE]
    if basis.regions >= FEWEST_REGIONS:
        text = _("It draws on the trend that {count} regions share.")
        found.append(text.format(count=basis.regions))
    if history.is_provisional(series) and not basis.leader:
        found.append(_("It allows for the last week's admissions being revised upwards a little."))
    return tuple(found)


def of_disease(history: History, series: str, disease: Disease | None) -> tuple[str, ...]:
    """Say what the forecast takes from the disease. `series` is the one that the model follows."""
    if disease is None:
        return ()
    found = []
    if history.data.population and (count := infections_per_count(history, series, disease)):
        text = _("{disease}: each of the {series} is taken to stand for about {count} infections.")
        label = _(SERIES_LABELS[series]).lower()
        found.append(text.format(disease=disease.label, series=label, count=fmt.number(count, 2)))
    if not disease.seasonal:
        text = _("{disease} is not taken as seasonal, so earlier years do not shape the forecast.")
        found.append(text.format(disease=disease.label))
    return tuple(found)


def of_flows() -> tuple[str, ...]:
    """Say how active and recovered cases are forecast from new cases."""
    return (
        _(
            "The forecast's new cases are added to the active cases, and each day a share of "
            "those recovers or dies. That share keeps changing as it has recently."
        ),
    )


def cautions(
    history: History, series: str, basis: Basis, more: tuple[str, ...] = ()
) -> tuple[str, ...]:
    """Warn of few counts, a first wave, imported cases, and anything odd in the reports.

    These and any `more` come gravest first.
    """
    reports = history.reports(series)
    found = [
        *(zeros_note(history.cutoff - dt.timedelta(days)) for days in reports.ended),
        *cadence_notes(history.stretches(series), series),
        *imported_notes(history.data, series, history.cutoff),
    ]
    known = reports.weeks[np.isfinite(reports.weeks)]
    if not known.any():
        found.append(
            Doubt(
                _(
                    "Every count is zero, so the forecast can only say that the counts may well "
                    "stay at zero."
                )
            )
        )
    elif len(known) < _FEW_WEEKS:
        text: str = Doubt(
            _(
                "The forecast rests on only {count} weeks of counts, so the width of its "
                "bands is largely an assumption."
            )
        )
        found.append(text.format(count=len(known)))
    if basis.first_wave > _YOUNG:
        found.append(
            Doubt(
                with_reason(
                    _(
                        "This looks like an outbreak's first wave. Expect more than the "
                        "forecast if nothing slows it."
                    ),
                    _(
                        "The forecast expects the wave to slow, as most first waves have. "
                        "Whether it does depends on what people do next."
                    ),
                )
            )
        )
    if reports.late:
        last = fmt.date(history.cutoff - dt.timedelta(reports.silent), year=False)
        text = _("The latest report is from {date}.")
        if reports.owed:
            text = _(
                "The zeros after {date} are taken as missed reports, whose counts will be "
                "reported later."
            )
        found.append(text.format(date=last))
    if recent := [days for days in reports.repaired if days < 4 * WEEK]:
        dates = (fmt.date(history.cutoff - dt.timedelta(days), year=False) for days in recent)
        text = _("A correction or backlog was left out of the trend: {dates}.")
        found.append(text.format(dates=commas(dates)))
    return tuple(gravest_first([*found, *more]))


def of_a_turn(reports: Weekly, medians: Array) -> tuple[str, ...]:
    """Warn if counts have risen for three weeks and the forecast has them fall."""
    rising = len(reports.weeks) > 3 and (np.diff(reports.weeks[-4:]) > 0).all()
    text = Doubt(
        with_reason(
            _(
                "The counts are still rising, although the forecast turns down. If nothing "
                "slows this wave, expect the upper part of the forecast's range."
            ),
            _("The forecast turns down only because waves usually do."),
        )
    )
    return (text,) if rising and medians[-1] < medians.max() else ()
