"""Compiled steppers for ensembles. They take the right-hand side as a pointer, so they are
compiled once for all models and cached on disk.

The ODE stepper is the Dormand–Prince 5(4) pair with its fourth-order continuous extension
(Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I).
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import from_dtype, njit, types
from numpy.typing import NDArray

from seirlab.models.scenario.measures import MOST_VACCINATED
from seirlab.models.scenario.strata import HEADER
from seirlab.models.support.value import Array

Integers = NDArray[np.int64]

CAPPED, FAILED = 1, 2  # a run that is simply solved keeps the status 0
MAX_STEPS = 10_000  # beyond this the run is stiff, and LSODA is the better tool

_POINTER = types.CPointer(types.float64)
RIGHT_HAND_SIDE = types.void(types.float64, _POINTER, _POINTER, _POINTER)
_F1, _F2, _F3 = types.float64[::1], types.float64[:, ::1], types.float64[:, :, ::1]
_I1, _I2, _I3 = types.int64[::1], types.int64[:, ::1], types.int64[:, :, ::1]
_SHARED = (
    types.FunctionType(RIGHT_HAND_SIDE),
    _F2,
    _F1,
    _I2,
    _I3,
    _F2,
    _F2,
    _I2,
    types.float64,
    _F3,
    _I1,
)
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": True}
# For code that makes no arrays. Counting the references to each slice would double its time.
_UNCOUNTED = _OPTIONS | {"_nrt": False}

_BLOCK = 128  # states that step together: enough for vector loops, and within the processor's cache
_LANE = np.dtype(
    [(name, np.float64) for name in ("t", "h", "proposed", "stop")]
    + [(name, np.int64) for name in ("run", "day", "segment", "steps")]
    + [(name, np.bool_) for name in ("varies", "ramps", "reaches_break")],
    align=True,
)
_C = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
_A = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
_DENSE = np.array(
    [
        -12715105075 / 11282082432,
        0,
        87487479700 / 32700410799,
        -10690763975 / 1880347072,
        701980252875 / 199316789632,
        -1453857185 / 822651844,
        69997945 / 29380423,
    ]
)


@njit(**_UNCOUNTED)
def _set_parameters(
    p: Array, t: float, v: Array, forms: Integers, slots: Integers, extra: Array, limits: Array
) -> bool:
    """Fill `p` for time `t` (the forms are those of `plan.py`); say whether any of it varies."""
    varies, first = False, len(p) - len(forms)  # any strata's block comes before them
    for j in range(len(forms)):
        if forms[j] == 3:
            continue
        value = v[slots[j, 0]]
        if forms[j] == 0:
            value *= extra[j]
        elif forms[j] == 1:
            value += v[slots[j, 1]] * (t - extra[j])
        else:
            exponent = -v[slots[j, 3]] * (t - v[slots[j, 2]])
            value += (v[slots[j, 1]] - value) / (1 + math.exp(exponent))
        varies |= forms[j] != 0
        p[first + j] = min(max(value, limits[first + j, 0]), limits[first + j, 1])
    return varies


@njit(**_OPTIONS)
def _set_targeted(  # noqa: C901 (flat, like `_step_lanes`)
    p: Array, inside: float, t: float, daily: bool, v: Array, measures: Integers
) -> tuple[float, bool]:
    """Fill the block's mixing and vaccination as `strata.py` does; returns as `_set_measures`."""
    groups, settings, contacts = int(p[0]), int(p[1]), int(p[3])
    rates, mixing, cells = HEADER + 2 * groups, HEADER + 3 * groups, groups * groups
    targets, width = contacts + settings * cells, 1 + settings + 3 * groups
    cuts, edge, varies = np.zeros(len(measures)), math.inf, False
    p[rates : mixing + cells] = 0
    for j in range(len(measures)):
        if not measures[j, 2]:
            continue
        at, row = measures[j, 0], targets + j * width
        start, onset = math.floor(v[at + 3] + 0.5), math.floor(v[at + 2] + 0.5)
        end, span, size = start + math.floor(v[at + 4] + 0.5), max(onset, 1.0), v[at] * v[at + 1]
        if not measures[j, 1]:
            for moment in (start, start + onset, end):
                edge = min(edge, moment) if moment > inside else edge
            if start <= inside < end:
                ramps = inside < start + onset
                cuts[j], varies = (
                    min(size, 1.0) * ((t - start) / span if ramps else 1.0),
                    varies | ramps,
                )
            continue
        span = max(v[at] * p[row] / max(v[at + 2], 1e-9), 1e-9) if p[row] > 0 else span
        day, size = math.floor(inside) - start, min(size, MOST_VACCINATED)
        if day < 0:
            edge = min(edge, start)
        elif day < min(span, end - start):
            edge = min(edge, start + day + 1)
            for g in range(groups):
                own = row + 1 + settings + g
                begins, length = p[own + groups], p[own + 2 * groups] - p[own + groups]
                before = 1 - size * p[own] * min(max((day / span - begins) / length, 0.0), 1.0)
                after = 1 - size * p[own] * min(max(((day + 1) / span - begins) / length, 0.0), 1.0)
                p[rates + g] += 1 - after / before if daily else math.log(before / after)
    for s in range(settings):
        for g in range(groups):
            for h in range(groups):
                left = p[contacts + s * cells + g * groups + h]
                for j in range(len(measures)):
                    if cuts[j]:
                        row = targets + j * width + 1
                        either = max(p[row + settings + g], p[row + settings + h])
                        left *= 1 - cuts[j] * p[row + s] * either
                p[mixing + g * groups + h] += left
    return edge, varies


@njit(**_UNCOUNTED)
def _set_measures(
    p: Array, inside: float, t: float, lag: float, v: Array, measures: Integers
) -> tuple[float, bool]:
    """Fill the end of `p` as `measures.effects` does. Gives the next edge, and if `p` varies."""
    left, rate, vaccination, edge, varies = 1.0, 0.0, 0, math.inf, False
    for j in range(len(measures)):
        if measures[j, 2]:
            edge, varies = _set_targeted(p, inside, t, lag > 0, v, measures)
            break
    for j in range(len(measures)):
        at, vaccinates = measures[j, 0], measures[j, 1]
        vaccination |= vaccinates
        if measures[j, 2]:
            continue
        start = math.floor(v[at + 3] + 0.5)
        full = start + max(math.floor(v[at + 2] + 0.5), vaccinates)
        end = start + math.floor(v[at + 4] + 0.5)
        end = min(end, full) if vaccinates else end
        for moment in (start, full, end):
            edge = min(edge, moment) if moment > inside else edge
        if start <= inside < end:
            size, span = v[at] * v[at + 1], max(full - start, 1)
            varies |= inside < full
            if vaccinates:
                size = min(size, MOST_VACCINATED)
                rate += size / span / (1 - size * (t - lag - start) / span)
            else:
                left *= 1 - min(size, 1.0) * ((t - start) / span if inside < full else 1.0)
    p[-1] = rate
    p[-1 - vaccination] = left
    return edge, varies


@njit(**_UNCOUNTED)
def _combine(result: Array, weights: Array, k: Array) -> None:
    """The weighted sum of the stages' slopes, for all lanes in one vector loop."""
    w0, w1, w2, w3, w4, w5, w6 = (
        weights[0], weights[1], weights[2], weights[3], weights[4], weights[5], weights[6]
    )  # fmt: skip
    for m in range(len(result)):
        early = w0 * k[0, m] + w1 * k[1, m] + w2 * k[2, m] + w3 * k[3, m]
        result[m] = early + w4 * k[4, m] + w5 * k[5, m] + w6 * k[6, m]


@njit(
    types.void(*_SHARED, *(types.float64,) * 3, from_dtype(_LANE)[::1], *(_F2,) * 3), **_UNCOUNTED
)
def _step_lanes(  # noqa: C901 (one flat loop)
    function: Callable[..., None],
    values: Array,
    breaks: Array,
    forms: Integers,
    slots: Integers,
    extra: Array,
    limits: Array,
    measures: Integers,
    shift: float,
    states: Array,
    status: Integers,
    rtol: float,
    atol: float,
    longest: float,
    lanes: Any,
    p: Array,
    k: Array,
    work: Array,
) -> None:
    days, size, count, width = states.shape[1] - 1, states.shape[2], len(lanes), work.shape[1]
    y, trial, h, total, errors, dense = work[0], work[1], work[2], work[3], work[4], work[5:]
    out = k[7]
    for n in range(count):
        lanes[n].day = days + 1
    waiting = 0
    while True:
        busy = 0
        for n in range(count):
            lane, at = lanes[n], n * size
            while lane.day > days and waiting < len(values):
                lane.run, lane.day, lane.segment, lane.steps = waiting, 1, -1, 0
                lane.t, lane.stop, lane.proposed, waiting = 0.0, 0.0, 0.05, waiting + 1
                for i in range(size):
                    y[at + i] = states[lane.run, 0, i]
                for j in range(len(limits)):
                    p[n, j] = limits[j, 0]
            if lane.day > days:
                continue
            busy += 1
            if lane.t >= lane.stop:
                t, v = lane.t, values[lane.run]
                s = lane.segment = lane.segment + (t >= breaks[lane.segment + 1])
                lane.stop = breaks[s + 1]
                if len(measures):
                    edge, lane.ramps = _set_measures(p[n], t + shift, t + shift, 0.0, v, measures)
                    lane.stop = min(lane.stop, edge - shift)
                lane.varies = _set_parameters(p[n], t, v, forms[s], slots[s], extra[s], limits)
                function(t, y[at:].ctypes, p[n].ctypes, out.ctypes)
                for i in range(size):
                    k[0, at + i] = out[i]
            # A step stops at a break but never at the horizon, which thus affects no day.
            lane.reaches_break = lane.t + lane.proposed >= lane.stop
            lane.h = lane.stop - lane.t if lane.reaches_break else lane.proposed
            for i in range(size):
                h[at + i] = lane.h
        if not busy:
            return

        for stage in range(1, 7):
            for m in range(width):
                total[m] = _A[stage, 0] * k[0, m]
            for j in range(1, stage):
                weight = _A[stage, j]
                for m in range(width):
                    total[m] += weight * k[j, m]
            for m in range(width):
                trial[m] = y[m] + h[m] * total[m]
            for n in range(count):
                lane = lanes[n]
                if lane.day > days:
                    continue
                time = lane.t + _C[stage] * lane.h
                if lane.varies:
                    s, v = lane.segment, values[lane.run]
                    _set_parameters(p[n], time, v, forms[s], slots[s], extra[s], limits)
                if lane.ramps:
                    v = values[lane.run]
                    _set_measures(p[n], lane.t + shift, time + shift, 0.0, v, measures)
                function(time, trial[n * size :].ctypes, p[n].ctypes, k[stage, n * size :].ctypes)

        _combine(errors, _ERROR, k)
        _combine(total, _DENSE, k)
        for m in range(width):
            errors[m] = (h[m] * errors[m] / (atol + rtol * max(abs(y[m]), abs(trial[m])))) ** 2
        for m in range(width):
            change = trial[m] - y[m]
            bend = h[m] * k[0, m] - change
            dense[0, m], dense[1, m] = change, bend
            dense[2, m], dense[3, m] = change - h[m] * k[6, m] - bend, h[m] * total[m]

        for n in range(count):
            lane, at = lanes[n], n * size
            if lane.day > days:
                continue
            error = 0.0
            for i in range(size):
                error += errors[at + i]
            error = math.sqrt(error / size)
            lane.steps += 1
            if lane.steps > MAX_STEPS or not lane.h > 1e-12:
                status[lane.run], lane.day = FAILED, days + 1
                continue
            if not error <= 1:  # NaN too
                lane.proposed = lane.h * (max(0.2, 0.9 * error**-0.2) if error < 1e10 else 0.2)
                continue
            end, run, day = lane.stop if lane.reaches_break else lane.t + lane.h, lane.run, lane.day
            while day <= end and day <= days:
                x = (day - lane.t) / lane.h
                for i in range(size):
                    m = at + i
                    inner = dense[1, m] + x * (dense[2, m] + (1 - x) * dense[3, m])
                    states[run, day, i] = max(y[m] + x * (dense[0, m] + (1 - x) * inner), 0.0)
                day += 1
            for m in range(at, at + size):
                y[m], k[0, m] = trial[m], k[6, m]
            lane.t, lane.day = end, day
            grown = lane.h * min(5.0, 0.9 * max(error, 1e-10) ** -0.2)
            lane.proposed = min(max(grown, lane.proposed) if lane.reaches_break else grown, longest)


def integrate(
    shared: tuple[Any, ...], flow_count: int, rtol: float, atol: float, longest: float
) -> None:
    """Fill `states[run, 1:]` from `states[run, 0]`, one row a day. `shared` is as for `recur`.

    Several runs step together, each in a lane of the same arrays, and a lane that has finished
    takes the next run. Each has its own time and step size, so no run affects another. No
    step is longer than `longest` days.
    """
    limits, (runs, _days, size) = shared[6], shared[9].shape
    count = min(max(_BLOCK // size, 1), runs)
    lanes, p = np.zeros(count, _LANE), np.empty((count, len(limits)))
    # A lane's flows land on the slopes of the next lanes, which are written after them.
    k, work = np.zeros((8, count * size + flow_count)), np.zeros((9, count * size))
    _step_lanes(*shared, rtol, atol, longest, lanes, p, k, work)


@njit(types.void(*_SHARED, _F2, _I1), **_OPTIONS)
def recur(  # noqa: C901 (flat, like `_step_lanes`)
    function: Callable[..., None],
    values: Array,
    breaks: Array,
    forms: Integers,
    slots: Integers,
    extra: Array,
    limits: Array,
    measures: Integers,
    shift: float,
    states: Array,
    status: Integers,
    stoichiometry: Array,
    sources: Integers,
) -> None:
    """The daily recursion. Outflows that would overdraw a compartment share what it holds."""
    size, flow_count, (own_size, own_flows) = states.shape[2], len(sources), stoichiometry.shape
    p, y, outflow = limits[:, 0].copy(), np.empty(size), np.empty(size)
    out = np.empty(size + flow_count)
    p_at, y_at, out_at = p.ctypes, y.ctypes, out.ctypes
    for run in range(len(values)):
        v = values[run]
        y[:] = states[run, 0]
        segment, varies = -1, True
        for day in range(states.shape[1] - 1):
            if day >= breaks[segment + 1]:
                segment, varies = segment + 1, True
            if varies:
                varies = _set_parameters(
                    p, day + 0.5, v, forms[segment], slots[segment], extra[segment], limits
                )
            if len(measures):
                _set_measures(p, day + shift, day + shift + 0.5, 0.5, v, measures)
            function(day + 0.5, y_at, p_at, out_at)
            outflow[:] = 0
            for j in range(flow_count):
                if not math.isfinite(out[size + j]):
                    status[run] = FAILED
                elif sources[j] >= 0:
                    outflow[sources[j]] += out[size + j]
            if status[run] == FAILED:
                break
            for j in range(flow_count):
                if sources[j] >= 0 and outflow[sources[j]] > y[sources[j]]:
                    out[size + j] *= y[sources[j]] / outflow[sources[j]]
                    status[run] = CAPPED
            for i in range(size):
                change, flows = 0.0, size + i // own_size * own_flows  # those of its group
                for j in range(own_flows):
                    change += stoichiometry[i % own_size, j] * out[flows + j]
                y[i] = max(y[i] + change, 0.0)
                states[run, day + 1, i] = y[i]
