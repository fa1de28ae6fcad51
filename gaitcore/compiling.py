"""Compile loops with Numba, which takes most of a second to load, and several to compile after an install."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any

import numpy as np

Function = Callable[..., Any]
_python_left_s = 0.7
"""What loops may still cost in plain Python, before loading Numba is the quicker way."""


def compiled(function: Function, **options: Any) -> Function:
    """Cached beside its file or in the user's cache folder. Where neither can be written to, compiled at each start."""
    import numba
    from numba.core.caching import FunctionCache

    class Cache(FunctionCache):
        def save_overload(self, signature: Any, code: Any) -> None:
            """With `cache=True`, a full disk would stop the analysis."""
            try:
                super().save_overload(signature, code)
            except OSError:
                with suppress(OSError):
                    self.flush()

    made = numba.njit(nogil=True, **options)(function)
    with suppress(RuntimeError):
        made._cache = Cache(function)
    return made


def compiled_when_busy(each_s: float, *helpers: Function) -> Callable[[Function], Function]:
    """Runs a loop in plain Python until the process has had enough work to repay Numba.

    In Python it costs about `each_s` for each value of its first array. `helpers` are the functions that it calls.
    Both ways give the same numbers, as long as no Python float meets a float32, which only NumPy keeps narrow.
    """

    def decorate(loop: Function) -> Function:
        @cache
        def quick() -> Function:
            from numba.extending import register_jitable

            for helper in helpers:
                register_jitable(helper)
            return compiled(loop)

        @wraps(loop)
        def run(values: Any, *more: Any) -> Any:
            global _python_left_s
            _python_left_s -= each_s * values.size
            if _python_left_s <= 0:
                return quick()(values, *more)
            with np.errstate(all="ignore"):
                return loop(values, *more)

        return run

    return decorate


def always_compile() -> None:
    """For a process that will stay, or that has a long recording ahead."""
    global _python_left_s
    _python_left_s = 0.0
