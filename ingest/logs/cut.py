"""The area and the span of time to which logs are cut as they are read."""

from dataclasses import dataclass

from ingest.reports import PositionReport, Report
from ingest.target import Box


@dataclass(frozen=True)
class Cut:
    """Leaves out what is known to lie outside `box`, before `start`, or at or after `end`. Times are epoch seconds.

    What has no position, such as a static report, is not known to lie outside the box, and so is kept.
    """

    box: Box | None = None
    start: float | None = None
    end: float | None = None

    @property
    def has_span(self) -> bool:
        return self.start is not None or self.end is not None

    def excludes_position(self, lat: float | None, lon: float | None) -> bool:
        if self.box is None or lat is None or lon is None or self.box.holds(lat, lon):
            return False
        return abs(lat) <= 90 and abs(lon) <= 180 and bool(lat or lon)  # the rest stand for "not available"

    def excludes_time(self, time: float | None) -> bool:
        if time is None:
            return False
        return (self.start is not None and time < self.start) or (self.end is not None and time >= self.end)

    def excludes(self, report: Report) -> bool:
        if isinstance(report, PositionReport) and self.excludes_position(report.lat, report.lon):
            return True
        return self.excludes_time(report.time)
