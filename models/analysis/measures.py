"""The course report's arithmetic of measures."""

import math
from collections.abc import Iterable


def reproduction_with(basic: float, susceptible: float, cuts: Iterable[float]) -> float:
    """R = R₀·s·∏(1 − xᵢ): measures that overlap multiply."""
    return basic * susceptible * math.prod(1 - cut for cut in cuts)
