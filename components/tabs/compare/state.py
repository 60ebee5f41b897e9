"""The Compare tab's fields of the view."""

from pydantic import Field

from seirlab.workflows.compare.request import CompareOptions


class CompareState(CompareOptions):
    question: str = "scenarios"
    log: bool = False
    # The heat map
    outcome: str = ""
    across: str = ""
    up: str = ""
    span: int = Field(default=50, ge=1, le=100)  # percent
    limit: float = Field(default=0.0, ge=0)  # the threshold; 0 is the outcome's own
