"""One stochastic run, compiled once for all models like the steppers of `solvers.kernels`.

Single events follow Gillespie's direct method. A binomial step takes its rates from the predicted
middle of the step, so its error in the mean falls with the square of the step's length.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit, types

from seirlab.models.solvers.kernels import RIGHT_HAND_SIDE, Integers, _set_measures, _set_parameters
from seirlab.models.support.value import Array

EXACT, BINOMIAL, DAILY = 0, 1, 2
TOO_LONG, BAD_RATE = -1.0, -2.0  # returned in place of the work done
MOST_PEOPLE = 1e15  # a float counts one by one up to 9e15

STEP_SHARE = 0.15  # events in a step, for each person of a compartment and for each spreader
FEW_SPREADERS = 100  # below this their events are drawn singly, as dying out turns on each one
FEW_EVENTS = 8  # in a step; so few are quicker to draw singly
_DRAW_WORK = 70.0  # of one binomial draw; a unit of work is about a nanosecond
_SCHEDULE_WORK = 12.0  # of setting one parameter or measure

_F1, _F2 = types.float64[::1], types.float64[:, ::1]
_I1, _I2, _I3 = types.int64[::1], types.int64[:, ::1], types.int64[:, :, ::1]
_PLAN = (_F1, _F1, _I2, _I3, _F2, _F2, _I2, types.float64)
_FLOWS = (_F2, _I1, _I1, _I1, types.boolean, types.float64)
_SIGNATURE = types.float64(
    types.FunctionType(RIGHT_HAND_SIDE),
    *_PLAN,
    *_FLOWS,
    types.int64,
    types.float64,
    types.float64,
    types.npy_rng,
    _F2,
)
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}


@njit(_SIGNATURE, **_OPTIONS)
def advance(  # noqa: C901 (one flat loop: calls that pass arrays are slow)
    function: Callable[..., None],
    v: Array,
    breaks: Array,
    forms: Integers,
    slots: Integers,
    extra: Array,
    limits: Array,
    measures: Integers,
    shift: float,
    effects: Array,
    sources: Integers,
    spreaders: Integers,
    of_spreaders: Integers,
    uses_time: bool,
    scale: float,
    method: int,
    evaluation_work: float,
    most_work: float,
    random: np.random.Generator,
    people: Array,
) -> float:
    """Fill `people[1:]` from `people[0]`, one row a day, and return the work that took.

    `effects` is [flow, column] for one group: its states, and then one more running total, which
    `people` has once, after the states of all groups.
    `of_spreaders` marks the flows that change the number of spreaders or depend on it.
    """
    flows, columns = len(sources), people.shape[1]
    size, own_flows, own_size = columns - 1, effects.shape[0], effects.shape[1] - 1
    kinds, firsts = np.arange(flows) % own_flows, np.arange(flows) // own_flows * own_size
    y, p, state = people[0].copy(), limits[:, 0].copy(), np.empty(size)
    out, rates = np.empty(size + flows), np.empty(flows)
    leaving, pool, unspent = np.empty(size), np.empty(size), np.empty(size)
    p_at, state_at, out_at = p.ctypes, state.ctypes, out.ctypes
    schedule_work = _SCHEDULE_WORK * (forms.shape[1] + len(measures) * (1 + len(p) // 100))

    def evaluate(time: float) -> bool:
        """Fill `rates` for `state`, in people a day; say whether they can be used."""
        function(time, state_at, p_at, out_at)
        usable = True
        for j in range(flows):
            rate = out[size + j] * scale if sources[j] < 0 or y[sources[j]] > 0 else 0.0
            usable &= -1e-9 < rate < MOST_PEOPLE
            rates[j] = max(rate, 0.0)
        return usable

    def evaluate_now(time: float) -> bool:
        for i in range(size):
            state[i] = y[i] / scale
        return evaluate(time)

    def move(j: int, count: float) -> None:
        for i in range(own_size):
            y[firsts[j] + i] += count * effects[kinds[j], i]
        y[size] += count * effects[kinds[j], own_size]

    def leap(length: float, skip: int) -> float:
        """Move `rates · length` people on average; each person takes one flow at most.

        Leaves out the flows of the spreaders if `skip` is 1.
        """
        leaving[:] = 0
        for j in range(flows):
            rates[j] *= length * (1 - skip * of_spreaders[j])
            if sources[j] >= 0:
                leaving[sources[j]] += rates[j]
        for i in range(size):  # outflows that would overdraw a compartment share what it holds
            pool[i], unspent[i] = y[i], max(y[i], leaving[i])
        draws = 0
        for j in range(flows):
            if rates[j] > 0:
                draws += 1
                i = sources[j]
                if i < 0:
                    move(j, random.poisson(rates[j]))
                elif pool[i] > 0:
                    share = rates[j] / max(unspent[i], rates[j])
                    count = random.binomial(int(pool[i]), share)
                    pool[i] -= count
                    unspent[i] -= rates[j]
                    move(j, count)
        return float(draws * (_DRAW_WORK + own_size + 1))

    work, segment, allowed, scheduled, ramps = 0.0, -1, 0.01, False, False
    for day in range(len(people) - 1):
        # Schedules and measures change course only between days.
        if day >= breaks[segment + 1]:
            segment, scheduled = segment + 1, True
        begin, lag = (day + 0.5, 0.5) if method == DAILY else (day + 0.0, 0.0)
        if scheduled:
            scheduled = _set_parameters(
                p, begin, v, forms[segment], slots[segment], extra[segment], limits
            )
            work += schedule_work
        if len(measures):
            ramps = _set_measures(p, day + shift, begin + shift, lag, v, measures)[1]
            work += schedule_work
        varies = scheduled or ramps or uses_time
        left = 1.0
        while left > 0:
            t = begin + 1 - left
            work += 2 * evaluation_work
            if not evaluate_now(t):
                return BAD_RATE
            if method == DAILY:
                work += leap(1.0, 0)
                break

            total, among_spreaders, spreading = 0.0, 0.0, 0.0
            leaving[:] = 0
            for j in range(flows):
                total += rates[j]
                among_spreaders += rates[j] * of_spreaders[j]
                if sources[j] >= 0:
                    leaving[sources[j]] += rates[j]
            for i in spreaders:
                spreading += y[i]
            fastest = max(among_spreaders / max(spreading, 1.0), 1e-9)
            for i in range(size):
                fastest = max(fastest, leaving[i] / max(y[i], 1.0))
            # Steps lengthen gradually, as a compartment that is empty hides how fast it drains.
            allowed = min(STEP_SHARE / fastest, 2 * allowed, 1.0)
            if varies:
                allowed = min(allowed, 0.125 if method == EXACT else 0.25)
            h = left if method == EXACT and not varies else left / np.ceil(left / allowed)
            left = left - h if h < left else 0.0
            middle = t + h / 2
            if scheduled:
                _set_parameters(
                    p, middle, v, forms[segment], slots[segment], extra[segment], limits
                )
            if ramps:
                _set_measures(p, day + shift, middle + shift, 0.0, v, measures)
            work += schedule_work * (scheduled or ramps)

            all_singly = method == EXACT or total * h <= FEW_EVENTS
            split = int(not all_singly and spreading < FEW_SPREADERS)
            # A split step is half a leap of the crowd, the spreaders' events, and the other half.
            for part in range(1 + 2 * split):
                if all_singly or part == 1:
                    remaining, fresh = h, all_singly and not varies
                    while work <= most_work:
                        if not fresh and not evaluate_now(middle):
                            return BAD_RATE
                        total, fresh = 0.0, False
                        for j in range(flows):
                            total += rates[j] if all_singly or of_spreaders[j] else 0.0
                            rates[j] = total
                        work += evaluation_work
                        remaining -= random.standard_exponential() / total if total else math.inf
                        if remaining <= 0:
                            break
                        chosen, mark = 0, random.random() * total
                        while rates[chosen] <= mark and rates[chosen] < total:
                            chosen += 1
                        move(chosen, 1.0)
                    continue
                length = h / 2 if split else h
                if (split or varies) and not evaluate_now(middle):
                    return BAD_RATE
                for j in range(flows):
                    if not (split and of_spreaders[j]):
                        half = rates[j] * length / 2 / scale
                        for i in range(own_size):
                            state[firsts[j] + i] += half * effects[kinds[j], i]
                if not evaluate(middle):
                    return BAD_RATE
                work += leap(length, split) + 2 * evaluation_work + flows * own_size
            if work > most_work:
                return TOO_LONG
        if work > most_work:
            return TOO_LONG
        for i in range(columns):
            if y[i] > MOST_PEOPLE:
                return BAD_RATE
            people[day + 1, i] = y[i]
    return work
