"""How every kernel is compiled: on first use, and cached on disk.

A `subroutine` allocates nothing and returns no array. Numba can then leave out its reference counting, which takes
compile time and some of every call. One that is `allocating` can take values and return values, as a kernel can.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numba.extending
import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Records: TypeAlias = Any  # a structured array; kernels reach an element's fields as attributes

# Arrays hold unsigned numbers, which numba indexes without a test for negatives. Arithmetic needs them signed again.
index = cast(Callable[[Any], int], np.int64)

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

# Numba checks only a kernel's own file for changes, but compiles in the kernels that it calls. With this digest of
# them all in each kernel's name, an upgrade never runs stale machine code.
SOURCES = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def kernel(function: Function, nogil: bool = False) -> Function:
    """A compiled function that Python calls."""
    function.__qualname__ += f"_{SOURCES.hexdigest()[:8]}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=nogil, **OPTIONS)(function))
    except RuntimeError:  # No folder is writable, so this process compiles for itself.
        return cast(Function, numba.njit(nogil=nogil, **OPTIONS)(function))


def long_kernel(function: Function) -> Function:
    """One that releases the GIL. For a short call, getting it back would take longer than the call."""
    return kernel(function, nogil=True)


def subroutine(function: Function, allocates: bool = False) -> Function:
    """A function that only compiled code calls. It is cached within its callers, and needs no entry for Python."""
    return cast(Function, numba.extending.register_jitable(nogil=True, _nrt=allocates, **OPTIONS)(function))


def allocating(function: Function) -> Function:
    return subroutine(function, allocates=True)


def record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def with_room(array: Array, size: int, used: int | None = None) -> Array:
    """The array, or a copy of at least twice its length if it is shorter than `size`.

    The copy is padded with zeros. With `used`, it has only that many items, and what follows them is undefined.
    """
    if size <= len(array):
        return array
    larger = (np.zeros if used is None else np.empty)(max(size, 2 * len(array)), array.dtype)
    kept = array[:used].view(np.uint8)  # as bytes, because NumPy copies records field by field
    larger.view(np.uint8)[: len(kept)] = kept
    return larger
