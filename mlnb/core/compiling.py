"""Compiling inner loops with numba."""

from collections.abc import Callable
from typing import Any, Literal

from numba import njit


def kernel(function: Callable[..., Any], *, inline: Literal["never", "always"] = "never") -> Any:
    """Compile a function at its first call. It runs without the interpreter's lock, so threads can share the work."""
    try:
        return njit(function, cache=True, nogil=True, inline=inline)
    except RuntimeError:  # no folder is writable, as on some JupyterHubs, so each process compiles anew
        return njit(function, nogil=True, inline=inline)


def inlined_kernel(function: Callable[..., Any]) -> Any:
    """For a few lines that other kernels call very often."""
    return kernel(function, inline="always")
