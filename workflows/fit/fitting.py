"""The one recipe for a fit."""

from seirlab.models.fitting.first_fit import fit_with_options
from seirlab.models.fitting.result import Fitted
from seirlab.models.scenario.fit_settings import FitOptions
from seirlab.models.support.progress import Progress, silent
from seirlab.workflows.workspace import Workspace


def fit_workspace(
    work: Workspace, options: FitOptions, keep_settings: bool, progress: Progress = silent
) -> Fitted:
    """`keep_settings` lays the options over the scenario's own fit settings, if it has any."""
    # A study's start is part of what it published. Any other follows the rates and series chosen.
    start_from = None if work.source_preset else work.original
    return fit_with_options(
        work.scenario, options, progress, keep_settings=keep_settings, start_from=start_from
    )
