"""Opens the logs that paths stand for: files, folders, standard input, and what archives and workbooks hold."""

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
from typing import IO, Any, NamedTuple

from ingest.errors import DamageError, IngestError
from ingest.lines import MAX_LINE_BYTES
from ingest.logs.text import is_wide
from ingest.tables.extras import need_extra

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

STANDARD_INPUT = "-"
CHUNK_BYTES = 65_536
SAMPLE_BYTES = 2**21  # of a table, to find its units by: enough for each of thousands of ships to report twice
MAX_NESTING = 3  # a zip of .tar.gz files
MAX_UNPACKING = 500  # times the packed size; real logs unpack to between 3 and 30 times theirs
FREELY_UNPACKED_BYTES = 4 * 2**20
LEAST_LINE_BYTES = 16  # a shorter line counts as this long, since it is the lines that take the time
PAUSE_S = 2.0  # a pipe that has kept us waiting this long is a live feed, not a file being poured in

PARQUET_MARK = b"PAR1"
_ZIP_MARKS, _OLD_WORKBOOK_MARK = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}
_BOOKKEEPING = {"_SUCCESS", "_metadata", "_common_metadata"}  # which Spark and Dask leave beside their Parquet files
_HEAD_BYTES = 262  # as far as tar's mark
_PACKINGS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": zstd.open,
}
_UNREADABLE = {
    b"ARROW1": "an Arrow or Feather file: save it as Parquet",
    b"SQLite format": "a database: export its reports as CSV",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it first",
    b"Rar!": "a RAR archive: unpack it first",
}
_DAMAGE = (
    *(OSError, ValueError, NotImplementedError, OverflowError, MemoryError),
    *(zlib.error, lzma.LZMAError, zstd.ZstdError, zipfile.BadZipFile, tarfile.TarError),
)


class LogPart(NamedTuple):
    """A file, or a part of one: a range of a Parquet file's row groups, or the lines that begin in a range of bytes."""

    path: str
    start: int = 0
    stop: int | None = None  # None is the end

    @property
    def is_whole(self) -> bool:
        return not self.start and self.stop is None


class Log(NamedTuple):
    """One stream of text, or one Parquet file."""

    name: str
    chunks: Iterator[bytes]  # an empty one says that a live feed has paused
    parquet: IO[bytes] | None = None  # in place of chunks
    span: range | None = None  # if this is only a part of the file
    sample: bytes = b""  # the start of the whole text, if this is only a part


def list_files(paths: Sequence[str | LogPart]) -> list[LogPart]:
    """The files that paths stand for. All are checked at once, so that a slip in the last is not found an hour on."""
    files: list[LogPart] = []
    for part in (each if isinstance(each, LogPart) else LogPart(each) for each in paths):
        name = part.path
        if name != STANDARD_INPUT and os.path.isdir(name):  # noqa: PTH112
            inside = sorted(each for each in Path(name).rglob("*") if each.is_file())
            if not (shown := [LogPart(str(each)) for each in inside if not _is_hidden(each.relative_to(name))]):
                raise IngestError(f"{name}: the folder is empty")
            files += shown
        elif name == STANDARD_INPUT or os.path.exists(name):  # noqa: PTH110
            files.append(part)
        else:
            hint = ". For a live feed, use `tss-advisor run --source`" if "://" in name else ""
            raise IngestError(f"{name}: no such file or folder{hint}")
    return list(dict.fromkeys(files))


def size_of(file: str) -> int:
    """The size in bytes, or 0 for a pipe."""
    return 0 if file == STANDARD_INPUT else Path(file).stat().st_size


class LogFile:
    """A file, or a part of one. Its logs are to be read one after another, each to its end."""

    def __init__(self, part: LogPart) -> None:
        self.name = "standard input" if part.path == STANDARD_INPUT else part.path
        self._file = part.path
        self._span = None if part.is_whole else range(part.start, sys.maxsize if part.stop is None else part.stop)
        self._unpacked = 0
        self._waited_s = 0.0

    @property
    def bytes_read(self) -> int:
        return self._raw.count

    def logs(self) -> Generator[Log]:
        """Each log in the file, opened as it is reached."""
        try:
            self._raw = _Counted(0, closefd=False) if self._file == STANDARD_INPUT else _Counted(self._file)
        except OSError as error:
            raise IngestError(f"{self.name}: cannot read it: {str(error.strerror).lower()}") from None
        with io.BufferedReader(self._raw) as stream, _naming_damage(self.name):
            if self._span is None:
                yield from self._logs(self.name, stream, 0)
            else:
                yield self._part(stream, self._span)

    def _part(self, stream: Any, span: range) -> Log:
        sample = stream.read(SAMPLE_BYTES)
        if sample.startswith(PARQUET_MARK):
            return Log(self.name, iter(()), parquet=stream, span=span)
        if not is_plain(sample) or is_wide(sample):
            raise IngestError(f"{self.name}: only Parquet, or plain text in UTF-8, can be read in parts")
        return Log(self.name, _lines_begun_in(self.name, stream, span), sample=sample, span=span)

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
        elif head.startswith(_ZIP_MARKS):
            yield from self._zipped(name, stream, depth)
        elif head.startswith(PARQUET_MARK):
            with self._seekable(name, stream, depth) as file:
                yield Log(name, iter(()), parquet=file)
        elif head.startswith(_OLD_WORKBOOK_MARK):
            with self._seekable(name, stream, depth) as file:
                yield from _sheets(name, file, None)
        elif _is_tar(head):
            yield from self._tarred(name, stream, depth)
        else:
            yield Log(name, self._chunks(name, stream, packed=depth > 0, may_pause=not (depth or stream.seekable())))

    @contextmanager
    def _seekable(self, name: str, stream: Any, depth: int) -> Iterator[IO[bytes]]:
        """The stream, or a temporary copy of it: these formats have their table of contents at the end."""
        if not depth and stream.seekable():
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            copy.writelines(self._chunks(name, stream, packed=depth > 0))
            copy.seek(0)
            yield copy

    def _zipped(self, name: str, stream: Any, depth: int) -> Iterator[Log]:
        with self._seekable(name, stream, depth) as file, zipfile.ZipFile(file) as archive:
            if _WORKBOOK_MEMBERS & set(archive.namelist()):
                yield from _sheets(name, file, archive)
                return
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

    def _chunks(self, name: str, stream: Any, packed: bool, may_pause: bool = False) -> Iterator[bytes]:
        with _naming_damage(name):
            while chunk := stream.read1(CHUNK_BYTES):
                if packed:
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


def is_plain(head: bytes) -> bool:
    """Whether a file that begins so is neither packed nor of a binary format that we know."""
    marks = (*_PACKINGS, *_UNREADABLE, *_ZIP_MARKS, _OLD_WORKBOOK_MARK, PARQUET_MARK)
    return not (head.startswith(marks) or _is_tar(head))


def _is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar"


def _sheets(name: str, file: IO[bytes], archive: zipfile.ZipFile | None) -> Iterator[Log]:
    need_extra("excel", name, "a workbook")
    from ingest.tables.workbook import check_size, read_sheets

    if archive:
        check_size(name, archive)
    file.seek(0)
    yield from (Log(*sheet) for sheet in read_sheets(name, file))


def _lines_begun_in(name: str, stream: IO[bytes], span: range) -> Iterator[bytes]:
    """The whole of every line whose first byte is in a range, in chunks."""
    with _naming_damage(name):
        start, stop = (_next_line_start(stream, each) for each in (span.start, span.stop))
        stream.seek(start)
        while chunk := stream.read(max(0, min(CHUNK_BYTES, stop - stream.tell()))):
            yield chunk


def _next_line_start(stream: IO[bytes], offset: int) -> int:
    if offset <= 0:
        return 0
    stream.seek(min(offset - 1, stream.seek(0, os.SEEK_END)))
    while (rest := stream.readline(MAX_LINE_BYTES)) and not rest.endswith(b"\n"):
        pass
    return stream.tell()


class _Counted(io.FileIO):
    """A file that counts the bytes read from it."""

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
    """Whether a file is some program's own, such as the "~$" file by which Excel marks a workbook as open."""
    return path.name in _BOOKKEEPING or any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts)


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
