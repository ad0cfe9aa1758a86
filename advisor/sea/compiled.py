"""Compiles the inner loops with numba, and keeps the compiled code on disk between runs."""

import hashlib
import os
import shutil
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Table = NDArray[Any]  # an array of records, whose fields are read by name
Record = Any  # one row of a Table

_cache_trouble: str | None = None


def routine(function: Function) -> Function:
    """Mark a function that runs as plain Python when Python calls it, and compiled when a kernel does.

    A rule is then written only once.
    """
    return cast(Function, register_jitable(error_model="numpy")(function))


def kernel(function: Function) -> Function:
    """Mark a function that is always compiled: at its first call, unless the cache has it.

    numba's cache notices changes to the kernel's own file only, but constants and routines from other files are
    compiled into it too. Its name in the cache therefore carries a digest of all the product's source.
    """
    function.__qualname__ += "_" + source_digest()
    while True:
        try:
            return cast(Function, numba.njit(function, cache=True, error_model="numpy"))
        except RuntimeError:  # numba has found no folder that it can write, and it reads from no other
            if _cache_trouble or not _use_temporary_cache():
                return cast(Function, numba.njit(function, error_model="numpy"))


@cache
def source_digest() -> str:
    """A digest of every Python file of the two packages. It does not depend on where they are installed."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for path in sorted(path for package in ("advisor", "ingest") for path in (root / package).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:10]


def cache_trouble() -> str | None:
    """Why compiled code is not kept in its usual place, and what to do about it; None if it is."""
    return _cache_trouble


def table(**fields: Any) -> np.dtype[Any]:
    """The row type of a Table with these columns, each given as name=type."""
    return np.dtype(list(fields.items()), align=True)


def joined(tables: list[Table]) -> Table:
    """Tables of one row type, end to end. For short ones this is several times quicker than `np.concatenate`."""
    return np.frombuffer(bytearray().join([each.tobytes() for each in tables]), tables[0].dtype)


def _use_temporary_cache() -> bool:
    """Point numba at this user's own folder among the temporary files, with a copy of any read-only cache."""
    global _cache_trouble
    cause = "no folder can be written beside the package, in NUMBA_CACHE_DIR or in the user's cache folder"
    remedy = "set NUMBA_CACHE_DIR to a folder that can be written"
    try:
        folder = _private_temporary_folder()
    except OSError as error:
        _cache_trouble = f"every start compiles, as {cause}, nor among the temporary files ({error}): {remedy}"
        return False
    if numba.config.CACHE_DIR and not any(folder.iterdir()):
        with suppress(OSError):  # what is missing is compiled
            for path in Path(numba.config.CACHE_DIR).glob("*/*.nb[ic]"):
                (folder / path.parent.name).mkdir(exist_ok=True)
                shutil.copyfile(path, folder / path.parent.name / path.name)
    numba.config.CACHE_DIR = str(folder)
    _cache_trouble = f"compiled code is kept in {folder}, which may not outlive a reboot, as {cause}: {remedy}"
    return True


def _private_temporary_folder() -> Path:
    """Make or find a temporary folder that no other user can have written in, since what is cached there is run."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows, each user has temporary files of their own
    folder = Path(tempfile.gettempdir(), f"tss-advisor-compiled-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)):
        raise PermissionError(f"{folder} is not this user's alone")
    tempfile.TemporaryFile(dir=folder).close()  # raises if it cannot be written
    return folder
