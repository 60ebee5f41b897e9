"""Explore's tabs. Each module has `controls(work, view)` and `draw(work, view)`."""

from seirlab.components.tabs import compare, curves, fit, forecast, model, phase, sensitivity
from seirlab.models.support.text import N_

TABS = {
    "curves": (N_("Curves"), curves),
    "phase": (N_("Phase portrait"), phase),
    "sensitivity": (N_("Sensitivity"), sensitivity),
    "fit": (N_("Fit"), fit),
    "forecast": (N_("Forecast"), forecast),
    "compare": (N_("Compare"), compare),
    "model": (N_("Model"), model),
}
