"""Numba loops that cost nothing until they are called, so that commands which compute nothing start at once."""

import functools
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


class kernel(Generic[Arguments, Returned]):
    """Decorator: compile a function on its first call, and keep the machine code on disk.

    Numba renews that code only when the function's own file changes, so a kernel calls kernels of its own file alone.
    """

    def __init__(self, function: Callable[Arguments, Returned]) -> None:
        functools.update_wrapper(self, function)
        self._function = function

    @functools.cached_property
    def _compiled(self) -> Any:
        import numba

        # Compiled code can call compiled functions only, not these wrappers.
        namespace = self._function.__globals__
        for name in self._function.__code__.co_names:
            if isinstance(callee := namespace.get(name), kernel):
                namespace[name] = callee._compiled
        reorder_sums = {"reassoc", "contract"}  # lets loops vectorise, and still honours NaN
        return numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=reorder_sums)(self._function)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        return self._compiled(*args, **kwargs)
