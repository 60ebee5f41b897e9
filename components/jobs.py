"""The long pieces of work that Explore can start, and how a tab reads what they found."""

import importlib
import time
import uuid
from typing import Any, TypeVar

from dash import html

from seirlab.components.outlook import Outlook
from seirlab.components.view import View
from seirlab.components.widgets import Node
from seirlab.components.work import Work, fingerprint
from seirlab.data.logs import log, log_failure
from seirlab.models.analysis.sobol import sobol_indices
from seirlab.models.core.ensemble import compiled
from seirlab.models.core.errors import SeirError, unknown
from seirlab.models.core.model import load_model, model_names
from seirlab.models.core.plan import plan_for
from seirlab.models.core.progress import Progress
from seirlab.models.core.text import _, speaking
from seirlab.models.core.value import Value
from seirlab.models.inference.defaults import with_choices
from seirlab.models.inference.first_fit import restarted, with_start_checked
from seirlab.models.inference.fitting import fit
from seirlab.models.inference.hospital import laid_out
from seirlab.models.inference.result import Fitted
from seirlab.models.inference.side_by_side import side_by_side

KINDS = ("fit", "models", "sobol", "backtest")
Found = TypeVar("Found", bound=Value)


def _found(kind: str, work: Work, view: View, progress: Progress) -> Value:
    if kind == "sobol":
        return sobol_indices(plan_for(work.scenario), view.spread / 100, progress)
    if kind == "backtest":
        return Outlook.of(work, view).long_record(view.tested, progress)
    if kind == "fit":
        scenario = laid_out(work.scenario, view.choices(), view.own)
        scenario = with_choices(scenario, view.choices(), view.own)
        if work.is_preset or work.grew_from:  # a study's start is part of what it published
            return fit(scenario, progress)
        return with_start_checked(fit(restarted(scenario, work.original), progress))
    if kind == "models":
        choices = view.choices().replace(series=("cases",), method="least-squares")
        return side_by_side(with_choices(work.scenario, choices), view.models, progress)
    raise unknown(_("job"), kind, KINDS)


def run_job(kind: str, base: Any, moves: Any, view: Any, progress: Progress) -> dict[str, Any]:
    preset, started = base.get("preset") if isinstance(base, dict) else None, time.monotonic()
    answer = {"kind": kind, "preset": preset, "serial": uuid.uuid4().hex}
    try:
        work, chosen = Work.from_browser(base, moves), View.parse(view)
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
    with speaking(asked["language"]):
        return run_job(asked["kind"], asked["base"], asked["moves"], asked["view"], progress)


def warm_up_jobs() -> None:
    """What each job would otherwise compile or import anew. Call it before forking."""
    for name in model_names():
        compiled(load_model(name))
    for module in ("scipy.stats", "emcee", "arviz_stats.base"):
        importlib.import_module(module)


def fit_in_use(work: Work) -> Fitted | None:
    """The fit whose values the work took, whatever has been changed or added since."""
    if not work.result or work.result.get("kind") != "fit" or "found" not in work.result:
        return None
    fitted = Fitted.parse(work.result["found"])
    return fitted if fingerprint(fitted.scenario) == work.fitted else None


def job_outcome(work: Work, kind: type[Found]) -> tuple[Found | None, list[Node]]:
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
