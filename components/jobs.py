"""The long pieces of work that Explore can start, and how a tab reads what they found."""

import importlib
import time
import uuid
from typing import Any, TypeVar

from dash import html

from seirlab.components.outlook import ForecastRequest
from seirlab.components.view import View
from seirlab.components.widgets import Node
from seirlab.components.work import Workspace, fingerprint
from seirlab.data.logs import log, log_failure
from seirlab.models.analysis.sobol import sobol_indices
from seirlab.models.fitting.first_fit import fit_with_options
from seirlab.models.fitting.model_comparison import compare_models
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.fitting.result import Fitted
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.ensemble import compiled
from seirlab.models.spec.model import load_model, model_names
from seirlab.models.support.errors import SeirError, unknown
from seirlab.models.support.progress import Progress
from seirlab.models.support.text import _, using_language
from seirlab.models.support.value import Value

KINDS = ("fit", "models", "sobol", "backtest")
Found = TypeVar("Found", bound=Value)


def _found(kind: str, work: Workspace, view: View, progress: Progress) -> Value:
    if kind == "sobol":
        return sobol_indices(plan_for(work.scenario), view.spread / 100, progress)
    if kind == "backtest":
        return ForecastRequest.of(work, view).long_record(view.tested, progress)
    if kind == "fit":
        # A study's start is part of what it published.
        before = None if work.is_preset or work.grew_from else work.original
        return fit_with_options(
            work.scenario, view.choices(), progress, keep_settings=view.own, start_from=before
        )
    if kind == "models":
        choices = view.choices().replace(series=("cases",), method="least-squares")
        return compare_models(with_fit_options(work.scenario, choices), view.models, progress)
    raise unknown(_("job"), kind, KINDS)


def run_job(kind: str, base: Any, moves: Any, view: Any, progress: Progress) -> dict[str, Any]:
    preset, started = base.get("preset") if isinstance(base, dict) else None, time.monotonic()
    answer = {"kind": kind, "preset": preset, "serial": uuid.uuid4().hex}
    try:
        work, chosen = Workspace.from_browser(base, moves), View.parse(view)
        found = _found(kind, work, chosen, progress).model_dump(mode="json")
        choices = chosen.choices().model_dump(mode="json")
    except SeirError as error:
        return answer | {"error": str(error)}
    except Exception:
        text = _("This failed unexpectedly. The server's log has the details, under {reference}.")
        return answer | {"error": text.format(reference=log_failure(f"The {kind} job"))}
    log.info("A %s job took %.1f s", kind, time.monotonic() - started)
    return answer | {"found": found, "basis": fingerprint(work.scenario), "choices": choices}


def job_task(asked: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """`run_job` as a queue calls it, outside the request that knew the language."""
    with using_language(asked["language"]):
        return run_job(asked["kind"], asked["base"], asked["moves"], asked["view"], progress)


def warm_up_jobs() -> None:
    """What each job would otherwise compile or import anew. Call it before forking."""
    for name in model_names():
        compiled(load_model(name))
    for module in ("scipy.stats", "emcee", "arviz_stats.base"):
        importlib.import_module(module)


def fit_in_use(work: Workspace) -> Fitted | None:
    """The fit whose values the work took, whatever has been changed or added since."""
    if not work.result or work.result.get("kind") != "fit" or "found" not in work.result:
        return None
    fitted = Fitted.parse(work.result["found"])
    return fitted if fingerprint(fitted.scenario) == work.fitted else None


def job_outcome(work: Workspace, kind: type[Found]) -> tuple[Found | None, list[Node]]:
    """What the job found, if anything, and words on a failure or a result that is out of date."""
    if work.result is None:
        return None, []
    if "error" in work.result:
        return None, [html.Span(str(work.result["error"]), className="alert", role="alert")]
    found = kind.parse(work.result.get("found"))
    fitted = getattr(found, "scenario", None)
    current = fingerprint(work.scenario) in (
        work.result.get("basis"),
        fitted and fingerprint(fitted),
    )
    return found, [] if current else [
        html.Strong(_("The sliders have moved since this was computed."))
    ]
