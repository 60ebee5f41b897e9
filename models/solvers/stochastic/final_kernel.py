"""Many exact stochastic runs that keep only their last state, compiled once for all models.

A compartment with sub-stages is not expanded. Each person who enters draws their whole stay from
the Erlang distribution, as a reading of the compartment's clock, which advances at its rate of
leaving. That is the same process as the chain of sub-stages, with one event in place of many.
"""

import math
from collections.abc import Callable

import numpy as np
from numba import njit, types

from seirlab.models.solvers.kernels import RIGHT_HAND_SIDE, Integers
from seirlab.models.support.value import Array

FIXED = -1  # in place of a number of sub-stages: every stay lasts exactly its mean
BAD_RATE, TOO_MANY = -1, -2  # returned in place of the number of whole runs

_F1, _F2, _I1 = types.float64[::1], types.float64[:, ::1], types.int64[::1]
_SIGNATURE = types.int64(
    *(types.FunctionType(RIGHT_HAND_SIDE), _F1, _F2, _F2, _I1, _I1, _I1, _F1),
    *(types.float64, types.float64, types.int64, types.npy_rng, _F2, _F1),
)


@njit(_SIGNATURE, cache=True, nogil=True, error_model="numpy")
def finish(  # noqa: C901 (one flat loop: calls that pass arrays are slow)
    function: Callable[..., None],
    ends: Array,
    parameters: Array,
    effects: Array,
    sources: Integers,
    targets: Integers,
    shapes: Integers,
    counted: Array,
    enough: float,
    events: float,
    fewest: int,
    random: np.random.Generator,
    people: Array,
    integrals: Array,
) -> int:
    """Take each row of `people` to the end of its run, and return how many runs are whole.

    Row i of `parameters` holds until `ends[i]`. `effects` is [flow, state], and `function` has one
    more flow, which moves nobody and is summed over time into `integrals`. `shapes` is 0 where
    there is no clock. A run stops as `counted` · state reaches `enough`, once `events` are spent
    and the `fewest` runs that reach it have been followed to their end. While those are
    few, three times the events may be spent.
    """
    flows, size = effects.shape
    y, p, out = np.empty(size), np.empty(parameters.shape[1]), np.empty(size + flows + 1)
    y_at, p_at, out_at = y.ctypes, p.ctypes, out.ctypes
    rates, leaving, clock = np.empty(flows), np.empty(size), np.empty(size)
    clocked: Integers = np.flatnonzero(shapes)
    gains = (effects * counted).sum(axis=1)
    room = int(2 * people.sum(axis=1).max()) + 1000
    due, waiting = np.empty((size, room)), np.zeros(size, np.int64)  # a binary heap a compartment

    def enter(i: int) -> None:
        stay = 1.0 if shapes[i] == FIXED else random.standard_gamma(shapes[i]) / shapes[i]
        at, reading = waiting[i], clock[i] + stay
        while at and due[i, (at - 1) // 2] > reading:
            due[i, at] = due[i, (at - 1) // 2]
            at = (at - 1) // 2
        due[i, at] = reading
        waiting[i] += 1

    def leave(i: int) -> None:
        waiting[i] -= 1
        at, child, reading = 0, 1, due[i, waiting[i]]
        while child < waiting[i]:
            if child + 1 < waiting[i] and due[i, child + 1] < due[i, child]:
                child += 1
            if due[i, child] >= reading:
                break
            due[i, at] = due[i, child]
            at, child = child, 2 * child + 1
        due[i, at] = reading

    whole, sized, overdraft = 0, 0, -2 * events
    for run in range(len(people)):
        is_whole = sized < fewest or events > (overdraft if sized < 10 * fewest else 0)
        whole += is_whole
        t, segment, integral, count = 0.0, 0, 0.0, 0.0
        for i in range(size):
            y[i], clock[i], waiting[i] = people[run, i], 0.0, 0
            count += counted[i] * y[i]
        for i in range(len(p)):
            p[i] = parameters[0, i]
        for i in range(size):
            for _person in range(int(y[i]) if shapes[i] else 0):
                enter(i)
        while is_whole or count < enough:
            function(t, y_at, p_at, out_at)
            events -= 1
            total = 0.0
            for k in range(len(clocked)):
                leaving[clocked[k]] = 0.0
            for j in range(flows):
                i = sources[j]
                rate = out[size + j] if i < 0 or y[i] > 0 else 0.0
                if not -1e-9 < rate < 1e15:
                    return BAD_RATE
                rates[j] = max(rate, 0.0)
                if i >= 0 and shapes[i]:
                    leaving[i] += rates[j]
                else:
                    total += rates[j]
            wait = random.standard_exponential() / total if total else math.inf
            source = -1
            for k in range(len(clocked)):
                i = clocked[k]
                until = (due[i, 0] - clock[i]) * y[i] / leaving[i] if leaving[i] else math.inf
                if until < wait:
                    wait, source = max(until, 0.0), i
            at_break = t + wait >= ends[segment]
            wait = ends[segment] - t if at_break else wait
            t, integral = t + wait, integral + wait * out[size + flows]
            for k in range(len(clocked)):
                i = clocked[k]
                if leaving[i]:
                    clock[i] += wait * leaving[i] / y[i]
            if at_break:
                segment += 1
                if segment == len(ends):
                    break
                for i in range(len(p)):
                    p[i] = parameters[segment, i]
                continue
            mark, chosen = random.random() * (total if source < 0 else leaving[source]), 0
            for j in range(flows):
                own = sources[j] if sources[j] >= 0 and shapes[sources[j]] else -1
                if own == source and rates[j] > 0:
                    mark, chosen = mark - rates[j], j
                    if mark < 0:
                        break
            for i in range(size):
                y[i] += effects[chosen, i]
            count += gains[chosen]
            if source >= 0:
                leave(source)
            target = targets[chosen]
            if events < -5e7 or (target >= 0 and waiting[target] == room):
                return TOO_MANY
            if target >= 0 and shapes[target]:
                enter(target)
        for i in range(size):
            people[run, i] = y[i]
        integrals[run] = integral
        sized += is_whole and count >= enough
    return whole
