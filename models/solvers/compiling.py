"""A model's right-hand side as machine code."""

import ctypes
import hashlib
import threading
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from seirlab.models.solvers.codegen import function_of, source_of
from seirlab.models.spec.model import Model
from seirlab.models.spec.stages import expanded
from seirlab.models.support.deadline import deadline_in_force
from seirlab.models.support.value import Array

# By source, so that models which differ only in names or defaults share code. LLVM never frees
# code, so dropping an entry would only let it be compiled twice.
_COMPILED: dict[str, Any] = {}
_COMPILING = threading.Lock()  # or two threads would compile the same model
# Unlike Numba's own wrapper, this keeps the GIL, which a thread would wait for after each call.
_CALL = ctypes.PYFUNCTYPE(None, ctypes.c_double, *(ctypes.c_void_p,) * 3)


@lru_cache(maxsize=64)
def compiled(model: Model, stratified: bool = False) -> Any:
    """Compiling takes about 0.1 s. Built-in models, of which there are few, are kept on disk."""
    source, began = source_of(expanded(model), stratified), time.monotonic()
    with _COMPILING:
        if source not in _COMPILED:
            _COMPILED[source] = _machine_code(source, on_disk=not model.is_custom)
    if not model.is_custom:  # this happens once, and says nothing about the run
        deadline_in_force().end += time.monotonic() - began
    return _COMPILED[source]


def compilations() -> int:
    """How many right-hand sides this process holds."""
    return len(_COMPILED)


def _machine_code(source: str, on_disk: bool) -> Any:
    from numba import cfunc

    from seirlab.models.solvers.kernels import RIGHT_HAND_SIDE

    function: Any = function_of(source)
    # Numba names a cache file after the function, and puts it where it puts those of this file.
    function.__qualname__ = f"rhs_{hashlib.sha256(source.encode()).hexdigest()[:32]}"
    function.__code__ = function.__code__.replace(co_filename=__file__)
    function.__module__ = function.__globals__["__name__"] = __name__
    return cfunc(RIGHT_HAND_SIDE, error_model="numpy", cache=on_disk)(function)


def compiled_slopes(model: Model, parameters: list[float]) -> Callable[[Array, float], Array]:
    """The derivative at fixed parameters, as `odeint` calls it. Each call reuses its result."""
    size, call = len(model.states), _CALL(compiled(model).address)
    arrays = np.empty(size), np.array(parameters), np.empty(size + len(model.rates))
    state_at, parameters_at, out_at = (array.ctypes.data for array in arrays)
    result = arrays[2][:size]

    def slopes(state: Array, time: float) -> Array:
        arrays[0][:] = state
        call(time, state_at, parameters_at, out_at)
        return result

    return slopes
