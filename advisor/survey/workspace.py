"""The folder in which a survey keeps each finished step, so that after an interruption only the rest is done.

A step's files are named by a digest of all that its result depends on. So nothing in them can be out of date.
"""

import hashlib
import os
import uuid
from collections.abc import Iterator, Set
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from advisor.files.errors import InputError

FOLDER = ".survey"  # hidden, so that it is never taken for logs
VERSION = version("tss-advisor")

Model = TypeVar("Model", bound=BaseModel)


def key_of(step: str, *given: object) -> str:
    """The name for a step's files. What it is given must have the same `repr` in every run."""
    return f"{step}-{hashlib.sha256(repr((VERSION, given)).encode()).hexdigest()[:24]}"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a place to write, which becomes `path` only when it is whole."""
    unfinished = path.with_name(f".{uuid.uuid4().hex}.unfinished")
    try:
        yield unfinished
        unfinished.replace(path)
    except OSError as error:
        cause = os.strerror(error.errno).lower() if error.errno else error
        raise InputError(f"{path}: cannot be written: {cause}") from None
    finally:
        with suppress(OSError):
            unfinished.unlink(missing_ok=True)


@dataclass(frozen=True)
class Workspace:
    """Every worker must see its folder under the same path."""

    folder: Path

    @classmethod
    def under(cls, out: Path) -> "Workspace":
        """Make it, if it is not there."""
        try:
            (out / FOLDER).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"--out: {out} cannot be used as a folder: {str(error.strerror).lower()}") from None
        return cls(out.resolve() / FOLDER)

    def table(self, key: str) -> Path:
        """Where a step's Parquet file is."""
        return self.folder / f"{key}.parquet"

    def save(self, key: str, result: BaseModel, part: str = "summary") -> None:
        with replacing(self.folder / f"{key}.{part}.json") as path:
            path.write_text(result.model_dump_json(), encoding="utf-8")

    def load(self, key: str, model: type[Model], part: str = "summary") -> Model | None:
        """The saved result of a step; None if it has not been done, or its file is damaged."""
        try:
            return model.model_validate_json((self.folder / f"{key}.{part}.json").read_bytes())
        except (OSError, ValidationError):
            return None

    def keep_only(self, keys: Set[str]) -> None:
        """Delete what was worked out for other logs or settings."""
        for path in self.folder.iterdir():
            if path.name.partition(".")[0] not in keys:
                with suppress(OSError):
                    path.unlink()
