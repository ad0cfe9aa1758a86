"""The daemon's AIS feeds: queues their reports for the core, and says which are down or too late to advise on."""

from collections.abc import Callable, Iterator
from typing import Any

from advisor.messages.published import FeedStatus
from advisor.service.clock import Clock
from advisor.service.config.settings import Settings
from ingest.backlog import Backlog
from ingest.feeds.feed import Feed
from ingest.feeds.sources import parse_sources
from ingest.recording import Heard
from ingest.reports import LONGEST_DELAY_S, Report
from ingest.tally import Tally
from ingest.target import Box
from ingest.track import DELAY_HYSTERESIS_S, STALE_UNDER_WAY_S

# From this lag some ships go stale, or stay so. It is the median, and single reports are later.
SPOILING_LAG_S = STALE_UNDER_WAY_S - DELAY_HYSTERESIS_S
RECOVERED_LAG_S = SPOILING_LAG_S - 10.0  # so that a lag near the limit does not make the status flicker
TOO_LATE = f"its reports come too late to advise on, with a lag of over {RECOVERED_LAG_S:g} s"


class Feeds:
    """All the daemon's AIS feeds. The callbacks are those of `Feed`."""

    def __init__(
        self,
        settings: Settings,
        box: Box | None,
        clock: Clock,
        *,
        on_change: Callable[[Feed], object],
        on_lost: Callable[[Feed], object],
        on_line: Callable[[Heard], object] | None,
        on_wind: Callable[[dict[str, Any]], object] | None = None,
    ) -> None:
        self.tally, self.backlog, self._clock = Tally(), Backlog(), clock
        self.all = [
            Feed(source, self.tally, settings.feed_timeout_s, self.backlog.put, on_change, on_line, clock.utc, on_lost)
            for source in parse_sources(settings.source, box)
        ]
        for feed in self.all:
            feed.on_wind = on_wind
        self._late: set[Feed] = set()

    def take_reports(self) -> Iterator[tuple[Report, float, str]]:
        """What has come since the last call, each with its arrival on the core's clock and its feed's name.

        The picture takes a report that is older than `LONGEST_DELAY_S` for a fresh one with a wrong time. Where the
        feed's lag shows that it really is so old, it is given the oldest time that is believed, and so is stale.
        """
        far_behind = {feed.name for feed in self.all if (feed.health.lag_s or 0) > LONGEST_DELAY_S - 10}
        for waiting in self.backlog.drain():
            if waiting.source in far_behind:
                waiting.report.time = waiting.arrival - LONGEST_DELAY_S + 1
            yield waiting.report, waiting.arrival - self._clock.utc_offset_s, waiting.source

    def statuses(self) -> list[FeedStatus]:
        """The health of each feed."""
        self._late = {
            feed
            for feed in self.all
            if (feed.health.lag_s or 0) > (RECOVERED_LAG_S if feed in self._late else SPOILING_LAG_S)
        }
        return [self._status(feed) for feed in self.all]

    def _status(self, feed: Feed) -> FeedStatus:
        """A new connection counts as live until the feed timeout. After a failure, it must first give some AIS."""
        health = feed.health
        live = health.up or (health.connected and not health.failures)
        return FeedStatus(
            name=feed.name,
            live=live,
            reason=(TOO_LATE if feed in self._late else None) if live else health.reason,
            **{
                name: None if (seconds := getattr(health, name)) is None else round(seconds, 1)
                for name in ("age_s", "lag_s", "clock_error_s")
            },
        )
