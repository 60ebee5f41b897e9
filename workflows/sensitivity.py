"""The options of the sensitivity analyses."""

from pydantic import Field

from seirlab.workflows.options import Options


class SobolOptions(Options):
    """How far each parameter is varied on either side of its value."""

    spread: int = Field(default=10, ge=1, le=100)  # percent
