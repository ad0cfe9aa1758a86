"""Keeps what was heard, told and published, in rotating files that `replay` reads."""

import json
import time
from contextlib import suppress
from datetime import UTC, datetime
from io import FileIO
from pathlib import Path

import structlog

from advisor.files.errors import InputError
from advisor.service.spool import Spool
from ingest.recording import Heard, Input, record_input, record_line

FILES = "tss-????????T??????.???Z.jsonl"
FILE_S = 3600.0  # a new file begins this often
FILES_IN_LIMIT = 20  # a file is closed at this share of the limit, so that the oldest go a little at a time
RETRY_S = 30.0  # after the disk has failed
MAX_WAITING_LINES = 50_000  # some 20 s of the heaviest feed

log = structlog.get_logger()


class Recorder:
    """Writes a recording in a thread. When the disk fails it stops, says so, and tries again from time to time."""

    def __init__(self, folder: Path, limit_bytes: float) -> None:
        self._folder, self._limit_bytes = folder, limit_bytes
        self._unwritten = 0
        self._turn_at = 0.0  # when to begin the next file, on the monotonic clock
        self._file: FileIO | None = None
        self.recording = True
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._begin_file()
        except OSError as error:
            raise InputError(f"{folder}: cannot record there: {error.strerror}") from None
        self._spool = Spool(self._write, MAX_WAITING_LINES)

    @property
    def shed(self) -> int:
        """The lines that were not recorded."""
        return self._spool.shed + self._unwritten

    def heard(self, heard: Heard) -> None:
        """Record a line from a feed."""
        self._spool.put(record_line(heard))

    def told(self, told: Input) -> None:
        """Record a reply or a command. Raises IngestError if it is too long to be read back."""
        self._spool.put(record_input(told))

    def published(self, now: float, topic: str, payload: str) -> None:
        """Record a message, whose payload is JSON."""
        self._spool.put(f'{{"published":{now:.3f},"topic":{json.dumps(topic)},"message":{payload}}}')

    def close(self) -> None:
        self._spool.close()
        self._close_file()

    def _write(self, lines: list[str]) -> None:
        try:
            if time.monotonic() >= self._turn_at or self._is_full():
                self._begin_file()
            if self._file:
                self._append(self._file, "".join(f"{line}\n" for line in lines).encode())
                return
        except OSError as error:
            self._stop(error)
        self._unwritten += len(lines)

    def _append(self, file: FileIO, data: bytes) -> None:
        whole = file.tell()
        try:
            while data:
                data = data[file.write(data) :]
        except OSError:
            file.truncate(whole)  # leave no half line
            raise
        if not self.recording:
            self.recording = True
            log.info("recording again", folder=str(self._folder))

    def _is_full(self) -> bool:
        return self._file is not None and self._file.tell() >= self._limit_bytes / FILES_IN_LIMIT

    def _begin_file(self) -> None:
        self._close_file()
        self._make_room()
        stamp = datetime.now(UTC).strftime("%Y%m%dT%H%M%S.%f")[:-3]
        self._file = FileIO(self._folder / f"tss-{stamp}Z.jsonl", "a")
        self._turn_at = time.monotonic() + FILE_S

    def _close_file(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError), file:
                if not file.tell():
                    Path(str(file.name)).unlink()

    def _make_room(self) -> None:
        """Delete our oldest files, until a new one fits within the limit."""
        room = self._limit_bytes * (1 - 1 / FILES_IN_LIMIT)
        for path in sorted(self._folder.glob(FILES), reverse=True):
            with suppress(FileNotFoundError):
                room -= path.stat().st_size
                if room < 0:
                    path.unlink()

    def _stop(self, error: OSError) -> None:
        if self.recording:
            log.error("recording stopped; the advice goes on", folder=str(self._folder), cause=error.strerror)
        self.recording, self._turn_at = False, time.monotonic() + RETRY_S
        self._close_file()
