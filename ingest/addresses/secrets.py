"""Passwords and keys, which come from a file or the environment so that they stay out of process lists and logs."""

import os
from pathlib import Path

from ingest.errors import IngestError


def read_secret(file: str | Path | None, variable: str) -> str | None:
    """The file's content if a file is named, else the environment variable's."""
    if not file:
        return os.environ.get(variable) or None
    try:
        return Path(file).read_text(encoding="utf-8-sig").rstrip("\r\n")
    except OSError as error:
        raise IngestError(f"{file}: cannot read the secret: {error.strerror}") from None
    except ValueError:
        raise IngestError(f"{file}: cannot read the secret: it is not UTF-8 text") from None
