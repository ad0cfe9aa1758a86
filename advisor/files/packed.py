"""Reads a whole file's bytes, out of gzip, bzip2 or zip if need be, and never more of them than a limit."""

import bz2
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from advisor.files.errors import InputError

MAX_BYTES = 100_000_000  # on disk, and again when unpacked
MAX_ZIPPED_FILES = 10_000  # in one zip
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_BLOCK = 1 << 20


def read_bytes(path: str | Path, max_bytes: int = MAX_BYTES) -> bytes:
    """The content of a plain or packed file. A zip must hold just one file."""
    files = read_files(path, max_bytes)
    if len(files) != 1:
        raise InputError(f"{path}: this zip holds {len(files)} files; unpack it, and give the one that is meant")
    return next(iter(files.values()))


def read_files(path: str | Path, max_bytes: int = MAX_BYTES) -> dict[str, bytes]:
    """The content of each file in a zip, or else of the one file itself, by name.

    The packing is known by the content, and not by the file's name.
    """
    try:
        with Path(path).open("rb") as file:
            content = _at_most(file, max_bytes, f"{path}: larger than the limit of {_megabytes(max_bytes)}")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    too_large = f"{path}: unpacks to more than the limit of {_megabytes(max_bytes)}"
    with _unpacking(path):
        if content.startswith(_ZIP):
            return _unzip(path, content, max_bytes, too_large)
        if content.startswith(b"\x1f\x8b"):
            content = _at_most(gzip.GzipFile(fileobj=io.BytesIO(content)), max_bytes, too_large)
        elif content.startswith(b"BZh") and content[4:10] == b"1AY&SY":
            content = _at_most(bz2.BZ2File(io.BytesIO(content)), max_bytes, too_large)
    return {str(path): content}


def _unzip(path: str | Path, content: bytes, max_bytes: int, too_large: str) -> dict[str, bytes]:
    if content.count(b"PK\x01\x02") > MAX_ZIPPED_FILES:  # the mark of an entry in its table of contents
        raise InputError(f"{path}: this zip holds more than the limit of {MAX_ZIPPED_FILES:,} files")
    files = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            if member.is_dir() or PurePosixPath(member.filename).name.startswith("."):  # macOS adds such files
                continue
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # zipfile bounds no other
                raise InputError(f"{path}: {member.filename} is not packed by the usual method, deflate; unpack it")
            with archive.open(member) as file:
                files[f"{path}/{member.filename}"] = unpacked = _at_most(file, max_bytes, too_large)
            max_bytes -= len(unpacked)
    return files


def _at_most(file: IO[bytes] | io.BufferedIOBase, limit: int, refusal: str) -> bytes:
    """Read a file to its end, or raise InputError with `refusal` as soon as it passes the limit."""
    content = io.BytesIO()
    while block := file.read(_BLOCK):
        if content.tell() + len(block) > limit:
            raise InputError(refusal)
        content.write(block)
    return content.getvalue()


@contextmanager
def _unpacking(path: str | Path) -> Iterator[None]:
    """Turn any error of unpacking into an InputError that names the file."""
    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: cannot be unpacked: {error}") from error


def _megabytes(size: int) -> str:
    return f"{size / 1e6:.3g} MB"
