"""Puts any number of reports in order of time, in little memory: what does not fit waits in a temporary file."""

import heapq
import pickle
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from operator import attrgetter
from typing import IO

from ingest.errors import IngestError
from ingest.reports import PositionReport, Report, StaticReport

HELD_REPORTS = 40_000  # about 12 MB
_BATCH = 100  # of each run, read back at a time
_TIME = attrgetter("time")
_VALUES = {kind: attrgetter(*(field.name for field in fields(kind))) for kind in (PositionReport, StaticReport)}


class Sorter:
    """An external merge sort of reports by time. Those of the same time keep the order in which they were added."""

    def __init__(self, most_held: int = HELD_REPORTS) -> None:
        self.count, self._most_held = 0, most_held
        self._held: list[Report] = []
        self._file: IO[bytes] | None = None
        self._runs: list[tuple[Report, int, int]] = []  # the first of each, and where in the file the rest lie

    def add(self, reports: list[Report]) -> None:
        self.count += len(reports)
        self._held += reports
        if len(self._held) >= self._most_held:
            try:
                self._spill()
            except OSError as error:
                raise IngestError(
                    f"{tempfile.gettempdir()}: cannot keep the reports there while they are put in order: "
                    f"{str(error.strerror).lower()}. Set TMPDIR to a folder with room"
                ) from None

    def drain(self) -> Iterator[Report]:
        """Take out all that has been added, in order."""
        self._held.sort(key=_TIME)
        try:
            yield from heapq.merge(*(self._read(*run) for run in self._runs), self._held, key=_TIME)
        finally:
            self.close()

    def close(self) -> None:
        if self._file:
            with suppress(OSError):  # a full disk, which has been reported
                self._file.close()
        self.count, self._held, self._file, self._runs = 0, [], None, []

    def _spill(self) -> None:
        file = self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        start, held = file.tell(), sorted(self._held, key=_TIME)
        for at in range(1, len(held), _BATCH):
            batch = [(type(report), _VALUES[type(report)](report)) for report in held[at : at + _BATCH]]
            packed = zlib.compress(pickle.dumps(batch), 1)
            file.write(len(packed).to_bytes(4) + packed)
        file.flush()
        self._runs.append((held[0], start, file.tell()))
        self._held = []

    def _read(self, first: Report, start: int, end: int) -> Iterator[Report]:
        assert self._file
        yield first  # so that a run takes no memory until its time comes
        while start < end:
            self._file.seek(start)
            packed = self._file.read(int.from_bytes(self._file.read(4)))
            start += 4 + len(packed)
            yield from (kind(*values) for kind, values in pickle.loads(zlib.decompress(packed)))
