"""Keeps one source going: decodes its lines, notices when it drops or falls silent, and reconnects."""

import asyncio
import os
import random
import ssl
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ingest.decoder import LineDecoder
from ingest.feeds.lag import LagEstimator
from ingest.feeds.link import Source, SourceError
from ingest.recording import Heard
from ingest.reports import Report
from ingest.tally import Cause, Tally

LONGEST_RETRY_S = 30.0
RETRY_JITTER = 0.2  # so that daemons which lost one server together do not all return together
STEADY_S = 10.0  # a connection that gave AIS and lasted this long starts the back-off afresh
HELD_UP_S = 0.05  # waited before a silence is believed: if it is we who were held up, the data is waiting


@dataclass(slots=True)
class Health:
    """How a feed is doing."""

    connected: bool = False
    up: bool = False  # AIS is coming in
    reason: str | None = "connecting"  # why it is not up
    lost: bool = False  # no AIS has come for the whole timeout; a feed that is down but not lost is reconnecting
    lag_s: float | None = None  # how much older its reports are than their arrival, where they tell
    clock_error_s: float | None = None  # how slow its own clock is; that has been corrected, and is not in `lag_s`
    failures: int = 0
    last_data: float | None = None  # on the monotonic clock

    @property
    def age_s(self) -> float | None:
        """The time since the last AIS message."""
        return None if self.last_data is None else time.monotonic() - self.last_data


def _ignore(_: object) -> None:
    pass


class Feed:
    """Runs one source, and passes on what it hears through callbacks on the event loop.

    `on_report` takes the arguments of `TrafficPicture.update`. The arrival is read from `clock`, which must give UTC,
    and the report's time is corrected for the feed's lag. `on_line` gets every raw line.

    `on_change` is called when the feed comes up, goes down, or is down for a new reason. `on_lost` is called once it
    has given no AIS for `timeout_s`, and so not for a connection that drops and is back sooner.
    """

    def __init__(
        self,
        source: Source,
        tally: Tally,
        timeout_s: float,
        on_report: Callable[[Report, float, str], object],
        on_change: Callable[["Feed"], object] = _ignore,
        on_line: Callable[[Heard], object] | None = None,
        clock: Callable[[], float] = time.time,
        on_lost: Callable[["Feed"], object] = _ignore,
    ) -> None:
        self.source, self.name, self.health = source, source.name, Health()
        self._tally, self._timeout_s, self._clock = tally, timeout_s, clock
        self._on_report, self._on_change, self._on_line = on_report, on_change, on_line
        self._on_lost, self._lag = on_lost, LagEstimator()
        self.on_wind: Callable[[dict[str, Any]], object] | None = None  # is given the feed's wind, as an input
        self._decoder = self._new_decoder()
        self._quiet_since = self._lines_since = self._arrival = 0.0
        self._loss_timer: asyncio.TimerHandle | None = None

    def open(self) -> None:
        """Claim the source, as `run` also does. Raises IngestError for what no retry would mend, as a port in use."""
        self.source.open()

    async def run(self) -> None:
        """Listen, and reconnect whenever need be, until cancelled."""
        self.open()
        self._watch_for_loss(self._timeout_s)
        retry_s = self.source.first_retry_s
        try:
            while True:
                started = time.monotonic()
                reason = await self._connection()
                if self._decoder.messages and time.monotonic() - started > STEADY_S:
                    retry_s = self.source.first_retry_s
                self._decoder.finish()
                self._decoder = self._new_decoder()
                self.health.connected = False
                self._go_down(reason)
                await asyncio.sleep(retry_s * (1 + RETRY_JITTER * random.random()))
                retry_s = min(2 * retry_s, LONGEST_RETRY_S)
        finally:
            if self._loss_timer:
                self._loss_timer.cancel()
            self.source.close()

    def connected(self) -> None:
        self.health.connected = True

    def hear(self, lines: list[bytes], origin: str = "") -> None:
        """Decode lines that the source has received, and pass on their reports."""
        now, steady_now, decoder = self._clock(), time.monotonic(), self._decoder
        messages, self._arrival = decoder.messages, now
        reports = [report for line in lines for report in decoder.decode(line, steady_now, origin)]
        if self._on_line:
            for line in filter(None, lines):
                self._on_line(Heard(now, self.name, origin, line))
        self._lines_since += len(lines)
        for report in reports:
            self._lag.correct(report, now)
        if decoder.messages > messages:
            self.health.lag_s, self.health.clock_error_s = self._lag.lag_s, self._lag.clock_error_s
            if self.health.lost:
                self.health.lost = False
                self._watch_for_loss(self._timeout_s)
            self._quiet_since = self.health.last_data = steady_now
            self._lines_since = 0
            self._change(None)
        for report in reports:
            self._on_report(report, now, self.name)

    def overflowed(self, count: int) -> None:
        self._tally.reject(Cause.OVERLOAD, lines=count)

    def _new_decoder(self) -> LineDecoder:
        return LineDecoder(
            self._tally,
            on_station=lambda mmsi, shown: self._lag.observe_station(mmsi, shown, self._arrival),
            on_wind=lambda wind: self.on_wind and self.on_wind(wind),
        )

    def _watch_for_loss(self, seconds: float, is_second_look: bool = False) -> None:
        self._loss_timer = asyncio.get_running_loop().call_later(seconds, self._check_for_loss, is_second_look)

    def _check_for_loss(self, is_second_look: bool) -> None:
        """Call the feed lost if the timeout has passed since its last AIS, however often it has reconnected."""
        age_s = self.health.age_s
        if age_s is not None and age_s < self._timeout_s:
            self._watch_for_loss(self._timeout_s - age_s)
        elif not is_second_look:
            self._watch_for_loss(2 * HELD_UP_S, is_second_look=True)
        else:
            self.health.lost, self.health.lag_s, self.health.clock_error_s = True, None, None
            if self.health.up:
                self._change(self._silence())
            self._on_lost(self)

    async def _connection(self) -> str:
        """Listen for as long as one connection lasts, and say why it ended."""
        self._quiet_since, self._lines_since = time.monotonic(), 0
        listening = asyncio.create_task(self.source.listen(self))
        try:
            while not listening.done():
                if await self._falls_silent(listening):
                    if self.source.reconnects_when_silent:
                        return self._silence()
                    self._go_down(self._silence())
                    self._quiet_since = time.monotonic()
            listening.result()
        except (OSError, SourceError) as error:
            return _in_words(error)
        finally:
            listening.cancel()
            await asyncio.gather(listening, return_exceptions=True)
        return "closed by the other end"

    async def _falls_silent(self, listening: asyncio.Task[None]) -> bool:
        quiet_since = self._quiet_since
        await asyncio.wait([listening], timeout=quiet_since + self._timeout_s - time.monotonic())
        if not listening.done() and self._quiet_since == quiet_since:
            await asyncio.wait([listening], timeout=HELD_UP_S)
        return not listening.done() and self._quiet_since == quiet_since

    def _silence(self) -> str:
        if not self.health.connected:
            return f"no answer in {self._timeout_s:g} s"
        if self._lines_since:
            return f"no AIS for {self._timeout_s:g} s, though other data is coming in"
        return f"silent for {self._timeout_s:g} s"

    def _go_down(self, reason: str) -> None:
        self.health.failures += 1
        self._change(reason)

    def _change(self, reason: str | None) -> None:
        if reason != self.health.reason:
            self.health.up, self.health.reason = reason is None, reason
            self._on_change(self)


def _in_words(error: Exception) -> str:
    if isinstance(error, OSError) and not isinstance(error, ssl.SSLError) and error.errno:
        return (os.strerror(error.errno) if error.errno > 0 else str(error.strerror)).lower()
    return str(error) or type(error).__name__
