"""The logs that paths stand for: files, folders, standard input and the members of archives, unpacked as read."""

import bz2
import gzip
import io
import lzma
import os
import select
import sys
import tarfile
import tempfile
import time
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ingest.errors import IngestError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

STANDARD_INPUT = "-"
CHUNK_BYTES = 65_536
MAX_NESTING = 3  # a zip of .tar.gz files
MAX_UNPACKING = 500  # times the packed size; real logs unpack to between 3 and 30 times theirs
FREELY_UNPACKED_BYTES = 4 * 2**20
LEAST_LINE_BYTES = 16  # a shorter line counts as this long, since it is the lines that take the time
PAUSE_S = 2.0  # a pipe that has kept us waiting this long is a live feed, not a file being poured in

_HEAD_BYTES = 262  # as far as tar's mark
_PACKINGS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": zstd.open,
}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "a spreadsheet: save it as CSV",
    b"PAR1": "a Parquet file: export it as CSV",
    b"SQLite format": "a database: export its reports as CSV",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it first",
    b"Rar!": "a RAR archive: unpack it first",
}
_DAMAGE = (
    *(OSError, ValueError, NotImplementedError, OverflowError, MemoryError),
    *(zlib.error, lzma.LZMAError, zstd.ZstdError, zipfile.BadZipFile, tarfile.TarError),
)


class DamageError(IngestError):
    """A file breaks off. What came before the break is sound."""


class Log(NamedTuple):
    name: str
    chunks: Iterator[bytes]  # an empty one says that a live feed has paused


def list_files(paths: Sequence[str]) -> list[str]:
    """Checks every path at once, so that a slip in the last is not found an hour into the first."""
    files: list[str] = []
    for name in paths:
        if name != STANDARD_INPUT and os.path.isdir(name):  # noqa: PTH112
            inside = sorted(each for each in Path(name).rglob("*") if each.is_file())
            if not (shown := [str(each) for each in inside if not _is_hidden(each.relative_to(name))]):
                raise IngestError(f"{name}: the folder is empty")
            files += shown
        elif name == STANDARD_INPUT or os.path.exists(name):  # noqa: PTH110
            files.append(name)
        else:
            hint = ". For a live feed, use `tss-advisor run --source`" if "://" in name else ""
            raise IngestError(f"{name}: no such file or folder{hint}")
    return list(dict.fromkeys(files))


def size_of(file: str) -> int:
    """0 for a pipe."""
    return 0 if file == STANDARD_INPUT else Path(file).stat().st_size


class LogFile:
    """Its logs are to be read one after another, each to its end."""

    def __init__(self, file: str) -> None:
        self.name = "standard input" if file == STANDARD_INPUT else file
        self._file = file
        self._unpacked = 0
        self._waited_s = 0.0

    @property
    def bytes_read(self) -> int:
        return self._raw.count

    def logs(self) -> Generator[Log]:
        try:
            self._raw = _Counted(0, closefd=False) if self._file == STANDARD_INPUT else _Counted(self._file)
        except OSError as error:
            raise IngestError(f"{self.name}: cannot read it: {str(error.strerror).lower()}") from None
        with io.BufferedReader(self._raw) as stream, _naming_damage(self.name):
            yield from self._logs(self.name, stream, 0)

    def _logs(self, name: str, stream: Any, depth: int) -> Iterator[Log]:
        head = stream.peek(_HEAD_BYTES)
        if depth > MAX_NESTING:
            raise IngestError(f"{name}: archives are nested more than {MAX_NESTING} deep. Unpack it first")
        for mark, what in _UNREADABLE.items():
            if head.startswith(mark):
                raise IngestError(f"{name}: this is {what}")
        if unpack := next((unpack for mark, unpack in _PACKINGS.items() if head.startswith(mark)), None):
            with unpack(stream) as unpacked:
                yield from self._logs(name, unpacked, depth + 1)
        elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self._zipped(name, stream, depth)
        elif head[257:262] == b"ustar":
            yield from self._tarred(name, stream, depth)
        else:
            yield Log(name, self._chunks(name, stream, may_pause=not (depth or stream.seekable())))

    def _zipped(self, name: str, stream: Any, depth: int) -> Iterator[Log]:
        with tempfile.SpooledTemporaryFile(CHUNK_BYTES) as copy:
            if depth or not stream.seekable():  # a zip's table of contents is at its end
                copy.writelines(self._chunks(name, stream))
                stream = copy
            with zipfile.ZipFile(stream) as archive:
                if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                    raise IngestError(f"{name}: this is a spreadsheet: save it as CSV")
                for member in sorted(archive.infolist(), key=lambda each: each.filename):
                    if not member.is_dir() and not _is_hidden(Path(member.filename)):
                        with _open_member(name, archive, member) as unpacked:
                            yield from self._logs(f"{name}/{member.filename}", unpacked, depth + 1)

    def _tarred(self, name: str, stream: Any, depth: int) -> Iterator[Log]:
        with tarfile.open(fileobj=stream, mode="r|") as archive:
            for member in archive:
                self._count_unpacked(name, tarfile.BLOCKSIZE)
                if member.isfile() and not _is_hidden(Path(member.name)):
                    yield from self._logs(f"{name}/{member.name}", archive.extractfile(member), depth + 1)

    def _chunks(self, name: str, stream: Any, may_pause: bool = False) -> Iterator[bytes]:
        with _naming_damage(name):
            while chunk := stream.read1(CHUNK_BYTES):
                self._count_unpacked(name, max(len(chunk), LEAST_LINE_BYTES * sum(map(chunk.count, b"\r\n"))))
                yield chunk
                if may_pause and self._pauses():
                    yield b""

    def _count_unpacked(self, name: str, count: int) -> None:
        self._unpacked += count
        if self._unpacked > FREELY_UNPACKED_BYTES + MAX_UNPACKING * self.bytes_read:
            raise IngestError(
                f"{name}: it unpacks to over {MAX_UNPACKING} times its size, as no real log does. "
                "If it is one, unpack it first"
            )

    def _pauses(self) -> bool:
        if sys.platform == "win32":  # which cannot wait on a pipe
            return False
        started = time.monotonic()
        ready, _, _ = select.select([self._raw], [], [], max(0.0, PAUSE_S - self._waited_s))
        self._waited_s = self._waited_s + time.monotonic() - started if ready else 0.0
        return not ready


class _Counted(io.FileIO):
    count = 0

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self.count += count
        return count


def _open_member(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Any:
    try:
        return archive.open(member)
    except RuntimeError:
        why = "it needs a password" if member.flag_bits & 1 else "it is packed by a method that we cannot read"
        raise IngestError(f"{name}/{member.filename}: {why}. Unpack it first") from None


def _is_hidden(path: Path) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in path.parts)


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except IngestError:
        raise
    except EOFError:
        raise DamageError(f"{name}: it is cut short") from None
    except _DAMAGE as error:
        raise DamageError(f"{name}: it is damaged or cut short ({error})") from None
