"""How the inner loops are compiled with numba, and kept on disk between runs."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Table = NDArray[Any]  # an array of records, whose fields are read by name
Record = Any  # one row of a Table


def routine(function: Function) -> Function:
    """Plain Python when Python calls it, and compiled when a kernel does. A rule is then written only once."""
    return cast(Function, register_jitable(error_model="numpy")(function))


def kernel(function: Function) -> Function:
    """Always compiled, at its first call.

    numba's cache notices changes to the kernel's own file only. Its name in the cache therefore carries a digest of
    every module that it draws on, so that a changed rule can never be run from stale code.
    """
    sources = (Path(str(sys.modules[name].__file__)).read_bytes() for name in sorted(_drawn_on(function.__module__)))
    function.__qualname__ += "_" + hashlib.sha256(b"".join(sources)).hexdigest()[:10]
    try:
        return cast(Function, numba.njit(function, cache=True, error_model="numpy"))
    except RuntimeError:  # nowhere to write a cache: compile in every process
        return cast(Function, numba.njit(function, error_model="numpy"))


def table(**fields: Any) -> np.dtype[Any]:
    """The row type of a Table."""
    return np.dtype(list(fields.items()), align=True)


def _drawn_on(module: str) -> set[str]:
    found, waiting = set(), {module}
    while waiting:
        name = waiting.pop()
        found.add(name)
        homes = {str(getattr(value, "__module__", "")) for value in vars(sys.modules[name]).values()}
        waiting |= {home for home in homes if home.startswith("advisor.")} - found
    return found
