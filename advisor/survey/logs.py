"""Finds the files that a survey's arguments stand for."""

import glob
from collections.abc import Sequence
from pathlib import Path

from advisor.files.errors import InputError
from ingest.logs.files import STANDARD_INPUT, list_files


def find_logs(arguments: Sequence[str], results: Sequence[Path]) -> list[Path]:
    """Files, folders and globs as absolute paths, in order and each once. The survey's own `results` are left out."""
    if STANDARD_INPUT in arguments:
        raise InputError("-: a survey cannot read standard input. Save the log to a file")
    named = [Path(part.path) for part in list_files([path for each in arguments for path in _expanded(each)])]
    for path in named:
        if not path.is_file():
            raise InputError(f"{path}: a survey reads only files. Save the log to one")
    own = {path.resolve() for path in results}
    for argument in arguments:
        if Path(argument).resolve() in own:
            raise InputError(f"--out: {argument} is a log, and would be overwritten")
    return [path for path in dict.fromkeys(path.resolve() for path in named) if path not in own]


def _expanded(argument: str) -> list[str]:
    if Path(argument).exists() or not glob.has_magic(argument):
        return [argument]
    matched = sorted(glob.glob(argument, recursive=True))  # noqa: PTH207  (a Path cannot take an absolute pattern)
    if not (found := [path for path in matched if "**" not in argument or Path(path).is_file()]):
        raise InputError(f"{argument}: no file matches it")
    return found
