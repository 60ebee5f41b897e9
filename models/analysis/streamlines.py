"""Paths through a vector field that is sampled on a grid over the unit square."""

import math

import numpy as np
from numba import njit

from seirlab.models.support.value import Array

STEP = 0.004
MAX_POINTS = 900


@njit(cache=True, error_model="numpy")
def _direction(field: Array, x: float, y: float) -> tuple[float, float]:
    last = field.shape[1] - 1
    across, up = min(max(x, 0.0), 1.0) * last, min(max(y, 0.0), 1.0) * last
    i, j = min(int(across), last - 1), min(int(up), last - 1)
    a, b = across - i, up - j
    u = v = 0.0
    for dj, di, weight in (
        (0, 0, (1 - a) * (1 - b)),
        (0, 1, a * (1 - b)),
        (1, 0, (1 - a) * b),
        (1, 1, a * b),
    ):
        u += weight * field[0, j + dj, i + di]
        v += weight * field[1, j + dj, i + di]
    speed = math.hypot(u, v)
    return (u / speed, v / speed) if speed > 0 else (0.0, 0.0)


@njit("float64[:, ::1](float64[:, :, ::1], float64, float64)", cache=True, error_model="numpy")
def follow(field: Array, x: float, y: float) -> Array:
    """Points along the path from (x, y) until it leaves the square or comes to rest.

    `field` is [component, y, x]. The steps are midpoint steps of equal length.
    """
    path = np.empty((MAX_POINTS, 2))
    count = 0
    while count < MAX_POINTS:
        path[count, 0], path[count, 1] = min(max(x, 0.0), 1.0), min(max(y, 0.0), 1.0)
        count += 1
        if not (0 <= x <= 1 and 0 <= y <= 1):
            break
        u, v = _direction(field, x, y)
        mid_u, mid_v = _direction(field, x + STEP * u / 2, y + STEP * v / 2)
        if u * mid_u + v * mid_v <= 0:  # the field turns back on itself: an equilibrium
            break
        x, y = x + STEP * mid_u, y + STEP * mid_v
    return path[:count].copy()
