"""Nowcasts of the selected counts, for the dashboard, the command line and Python."""

import dataclasses

import numpy as np

from seirlab.models.observations.choosing import EVERY_LABEL
from seirlab.models.observations.selection import Selected
from seirlab.models.observations.table import Observations
from seirlab.models.observations.triangle import Triangles, triangles
from seirlab.models.support import formatting as fmt
from seirlab.models.support.errors import InputError
from seirlab.models.support.text import _, sentences
from seirlab.models.support.value import Array
from seirlab.models.surveillance.nowcast.ladder import Ladder
from seirlab.models.surveillance.nowcast.method import nowcast, shared_rates
from seirlab.models.surveillance.nowcast.record import Trial, past_nowcasts
from seirlab.models.surveillance.nowcast.result import Nowcast

_NEARLY_ALL = 0.95
_FEW_TRIALS = 6


def _shared(
    table: Observations, selected: Selected, own: Triangles, max_delay: int | None
) -> Array | None:
    """The late reports of all regions, or where there is only one, of all its ages and sexes."""
    if own.peers.sum() > 1:
        return shared_rates(own)
    asked, every = selected.selection, (EVERY_LABEL,)
    wider = {each.name: every for each in table.about.dimensions if each.makes_a_whole}
    if all(asked.where.get(name) == every for name in wider) or not own.peers.any():
        return None
    widened = dataclasses.replace(selected, selection=asked.replace(where={**asked.where, **wider}))
    whole = triangles(table, widened, own.series, max_delay)
    if whole and (whole.now, whole.end, whole.values[0].shape) == (
        own.now,
        own.end,
        own.values[0].shape,
    ):
        return shared_rates(whole)
    return None


def nowcasts(
    table: Observations,
    selected: Selected,
    series: str,
    max_delay: int | None = None,
    window: int | None = None,
) -> dict[str, Nowcast | InputError]:
    """Each selected region's nowcast, or why it has none. Empty if there are no report dates.

    They are of the periods that are still filling up. With a `window` in days, they are of all that
    lie in the windows that end within the delay.
    """
    regions = selected.counts["region"][selected.counts["series"] == series].unique().tolist()
    try:
        if not (found := triangles(table, selected, series, max_delay)):
            return {}
        shared = _shared(table, selected, found, max_delay)
    except InputError as error:
        return dict.fromkeys(regions, error)
    periods = window and found.values.shape[2] + (window - 1) // found.step
    made: dict[str, Nowcast | InputError] = {}
    for region in filter(set(found.regions).__contains__, regions):
        try:
            made[region] = nowcast(found, region, shared, periods)
        except InputError as error:
            made[region] = error
    return made


def _delay_sentence(ladder: Ladder) -> str:
    shares = ladder.shares()
    first, away = fmt.percent(float(shares[0])), np.abs(shares - 1) > 1 - _NEARLY_ALL
    if not away.any():
        return _("A first count is usually within 5% of the final one.")
    later = int(np.flatnonzero(away)[-1]) + 1
    if ladder.week > 1:
        text = _("A day's first count is usually {share} of the final one.")
        wait = _("After one more day, the count is within 5% of it.")
        longer = _("After {count} more days, the count is within 5% of it.")
    else:
        text = _("A week's first count is usually {share} of the final one.")
        wait = _("After one more week, the count is within 5% of it.")
        longer = _("After {count} more weeks, the count is within 5% of it.")
    return sentences([text.format(share=first), longer.format(count=later) if later > 1 else wait])


def _record_sentence(trials: list[Trial]) -> str:
    if not (total := sum(trial.final for trial in trials)):
        return _("There are too few earlier counts to test the nowcast on.")
    text = _(
        "In {count} earlier weeks, the nowcast of the latest week was off by {error} "
        "on average, while the count as first reported was off by {raw}. The final "
        "count fell within the 95% interval {held} times."
    )
    if len(trials) == 1:
        text = _(
            "The one nowcast that could be tested was off by {error}, while the count as "
            "first reported was off by {raw}."
        )
    error = fmt.percent(sum(abs(trial.median - trial.final) for trial in trials) / total)
    raw = fmt.percent(sum(abs(trial.reported - trial.final) for trial in trials) / total)
    held = sum(trial.held for trial in trials)
    said = [text.format(count=len(trials), error=error, raw=raw, held=held)]
    # A calibrated interval misses this often in fewer than one record in fifty.
    if len(trials) - held > 1.4 + len(trials) / 9:
        said.append(_("The bands have been too narrow."))
    if len(trials) < _FEW_TRIALS:
        said.append(_("There are too few tests to prove much."))
    return sentences(said)


def nowcast_sentences(made: Nowcast) -> list[str]:
    """How long reports take, and how past nowcasts fared."""
    if made.reports is None:
        return []
    return [_delay_sentence(Ladder.of(made.reports)), _record_sentence(past_nowcasts(made.reports))]
