"""Ways to a workspace and its view: a preset, a link, a file, a saved version or a tour."""

from typing import Any
from urllib.parse import parse_qsl

from seirlab.data.guided_tours import tours
from seirlab.data.presets import DEFAULT_PRESET, FIRST_PRESET, find_preset, studies
from seirlab.data.scenario_files import SavedScenario, open_file
from seirlab.data.storage.store import default_store
from seirlab.models.fitting.result import Fitted
from seirlab.models.support.errors import InputError, unknown
from seirlab.models.support.text import _
from seirlab.workflows.fit.form import FitForm
from seirlab.workflows.fit.summary import doubts
from seirlab.workflows.options import View
from seirlab.workflows.workspace import Opened, Workspace, fingerprint

SAVED_TOUR = "saved:"  # followed by the versions' ids, with commas between
TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


def open_preset(preset: str, view: View | None = None) -> Opened:
    """A preset in its usual view, with `view` laid over that."""
    study, chosen = find_preset(preset)
    return Workspace.from_preset(preset), {**study.view, **chosen.view, **(view or {})}


def open_link(query: str) -> Opened:
    """The preset and view that the query of an Explore URL names. No query is the first page."""
    if not query.removeprefix("?"):
        return open_preset(FIRST_PRESET, {"chart": "cumulative"})
    given = dict(parse_qsl(query.removeprefix("?")))
    return open_preset(given.pop("preset", DEFAULT_PRESET), given)


def open_scenario_file(content: SavedScenario, token: str = "") -> Opened:
    """The workspace has the file's fit, if it has one, as a job would give it."""
    scenario, view = content.scenario, content.view
    work = Workspace.from_scenario(
        scenario,
        token,
        name=content.name,
        grew_from=content.preset,
        pinned=content.pinned,
        table=content.table,
    )
    as_fitted = content.fitted.on(scenario.data) if content.fitted else scenario
    if not (content.result and as_fitted.fit):
        return work, view
    fitted, basis = Fitted(scenario=as_fitted, result=content.result), fingerprint(as_fitted)
    result: dict[str, Any] = {"kind": "fit", "preset": work.preset, "serial": token, "basis": basis}
    result["found"] = fitted.model_dump(mode="json")
    result["options"] = FitForm.or_defaults(view).options().model_dump(mode="json")
    return work.replace(fitted=basis, doubts=doubts(fitted), result=result), view


def open_named(name: str) -> Opened:
    """A scenario file if there is one of that name, and otherwise a preset."""
    try:
        content = open_file(name)
    except InputError as error:
        if name.lower().endswith(TABLE_ENDINGS):
            hint = "A scenario is needed here; `fit` makes one from counts given as its data."
            raise InputError(f"{error} {hint}") from None
        raise
    return open_scenario_file(content) if content else open_preset(name)


def open_saved(version: str) -> tuple[Workspace, View, str]:
    """A saved version, with a notice if there is a newer one."""
    saved, content = default_store().scenario(version)
    work, view = open_scenario_file(content, version)
    work = work.replace(name=saved.name, version=version, saved_as=work.scenario.digest())
    newer = _("This link is to an earlier version; Saved has a newer one.")
    return work, view, newer if saved.latest != version else ""


def open_chart(study: str, index: int) -> Opened:
    """One of the charts that a study's paper shows."""
    charts = studies()[study].charts if study in studies() else ()
    if not 0 <= index < len(charts):
        raise InputError(_("There is no such chart."))
    return open_preset(f"{study}/{charts[index].preset}", charts[index].view)


def tour_length(tour: str) -> int:
    """The number of steps in a bundled tour, or in one of saved versions."""
    if tour.startswith(SAVED_TOUR):
        return tour.count(",") + 1
    if tour not in tours():
        raise unknown(_("tour"), tour, tours())
    return len(tours()[tour].steps)


def open_tour_step(tour: str, step: str) -> Opened:
    """Steps count from 1."""
    if step not in map(str, range(1, tour_length(tour) + 1)):
        raise InputError(_("This tour has steps 1 to {count}.").format(count=tour_length(tour)))
    if tour.startswith(SAVED_TOUR):
        work, view, _notice = open_saved(tour.removeprefix(SAVED_TOUR).split(",")[int(step) - 1])
    else:
        whole = tours()[tour]
        own = whole.steps[int(step) - 1]
        work, view = open_preset(own.preset or whole.preset, own.view)
        if (scenario := whole.scenario_of(own)) != work.scenario:
            # It is its own origin, so that Reset and the dashed curve refer to this step.
            work = Workspace.from_scenario(scenario, f"{tour}-{step}", name=_(whole.title))
    return work.replace(tour=tour, step=step), view
