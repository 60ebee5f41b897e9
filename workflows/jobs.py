"""The long pieces of work that Explore and Monitor can start."""

import importlib
import time
import uuid
from typing import Any

from seirlab.data.logs import log, log_failure
from seirlab.models.analysis.sobol import sobol_indices
from seirlab.models.fitting.model_comparison import compare_models, compared_output
from seirlab.models.fitting.options import with_fit_options
from seirlab.models.planning.comparison import left_out
from seirlab.models.planning.outcomes import counted
from seirlab.models.scenario.plan import plan_for
from seirlab.models.solvers.compiling import compiled
from seirlab.models.spec.model import load_model, model_names
from seirlab.models.support.errors import SeirError
from seirlab.models.support.progress import Progress
from seirlab.models.support.text import using_language
from seirlab.models.support.value import Value
from seirlab.workflows.fit.fitting import fit_workspace
from seirlab.workflows.fit.form import FitForm
from seirlab.workflows.forecast.peak import PeakRecord
from seirlab.workflows.forecast.request import ForecastOptions, ForecastRequest
from seirlab.workflows.monitor.saved import MonitorAddress, MonitorRequest
from seirlab.workflows.options import View
from seirlab.workflows.sensitivity import SobolOptions
from seirlab.workflows.workspace import Workspace, fingerprint


def _fit(work: Workspace, view: View, progress: Progress) -> Value:
    form = FitForm.parse(view)
    return fit_workspace(work, form.options(), form.own, progress)


def _model_comparison(work: Workspace, view: View, progress: Progress) -> Value:
    form = FitForm.parse(view)
    options = form.options().replace(
        series=(compared_output(work.scenario),), method="least-squares"
    )
    return compare_models(with_fit_options(work.scenario, options), form.models, progress)


def _sobol(work: Workspace, view: View, progress: Progress) -> Value:
    spread = SobolOptions.parse(view).spread / 100
    output, earlier = counted(work.scenario), left_out([work.scenario])
    return sobol_indices(plan_for(work.scenario), spread, progress, output=output, earlier=earlier)


def _backtest(work: Workspace, view: View, progress: Progress) -> Value:
    options = ForecastOptions.parse(view)
    return ForecastRequest.of(work, options).long_record(options.tested, progress)


def _peak_record(work: Workspace, view: View, progress: Progress) -> Value:
    return PeakRecord.of(ForecastRequest.of(work, ForecastOptions.parse(view)), progress)


JOBS = {
    "fit": _fit,
    "models": _model_comparison,
    "sobol": _sobol,
    "backtest": _backtest,
    "peak": _peak_record,
}
MONITOR_JOB = "monitor"  # it needs no workspace, and its view is the page's address


def run_job(kind: str, base: Any, moves: Any, view: Any, progress: Progress) -> dict[str, Any]:
    """Runs one of `JOBS` on what the browser sent. The answer holds `found` or `error`."""
    preset, started = base.get("preset") if isinstance(base, dict) else None, time.monotonic()
    answer = {"kind": kind, "preset": preset, "serial": uuid.uuid4().hex}
    try:
        work = Workspace.from_browser(base, moves)
        found = JOBS[kind](work, view, progress).model_dump(mode="json")
        options = FitForm.parse(view).options().model_dump(mode="json")
    except SeirError as error:
        return answer | {"error": str(error)}
    except Exception:
        return answer | {"error": log_failure(f"The {kind} job")}
    log.info("A %s job took %.1f s", kind, time.monotonic() - started)
    return answer | {"found": found, "basis": fingerprint(work.scenario), "options": options}


def _monitor_job(address: Any, progress: Progress) -> dict[str, Any]:
    answer = {"kind": MONITOR_JOB, "address": address}
    try:
        report = MonitorRequest.of(MonitorAddress.of(address)).report(progress)
    except SeirError as error:
        return answer | {"error": str(error)}
    except Exception:
        return answer | {"error": log_failure("The monitor job")}
    return answer | {"found": report.model_dump(mode="json", exclude_defaults=True)}


def job_task(asked: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """A job as a queue calls it, outside the request that knew the language."""
    with using_language(asked["language"]):
        if asked["kind"] == MONITOR_JOB:
            return _monitor_job(asked["view"], progress)
        return run_job(asked["kind"], asked["base"], asked["moves"], asked["view"], progress)


def load_kernels() -> None:
    """Load all compiled code but the models' own, and compile it if it is not yet on disk."""
    solvers = ("kernels", "stochastic.kernel", "stochastic.final_kernel")
    for module in (*(f"solvers.{name}" for name in solvers), "analysis.streamlines"):
        importlib.import_module(f"seirlab.models.{module}")


def warm_up_jobs() -> None:
    """What a job worker's first job would otherwise compile or import."""
    for name in model_names():
        compiled(load_model(name))
    for module in ("scipy.stats", "scipy.signal", "emcee", "arviz_stats.base"):
        importlib.import_module(module)
