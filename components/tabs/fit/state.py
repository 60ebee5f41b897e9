"""The Fit tab's fields of the view."""

from pydantic import Field

from seirlab.workflows.fit.form import FitForm
from seirlab.workflows.options import Names

MAX_PAIRED = 6


class FitState(FitForm):
    part: str = "fit"
    log: bool = False
    settings: bool = False  # whether they are shown
    pair: Names = Field(default=(), max_length=MAX_PAIRED)  # the knobs of the pairs plot
    logistic: str = "cases"  # the output that the logistic curve follows
