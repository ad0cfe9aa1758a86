"""What is known of a ship apart from her motion, gathered from her static reports."""

from dataclasses import dataclass

from ingest.reports import StaticReport

# Length and beam for a ship that has not given hers: on the large side for her kind, so that she gets room.
ASSUMED_SIZE_M = (120.0, 20.0)
ASSUMED_SMALL_CRAFT_SIZE_M = (40.0, 10.0)
ASSUMED_CLASS_B_SIZE_M = (20.0, 6.0)
SMALL_CRAFT_TYPES = frozenset({30, 36, 37, 50, 51, 52, 53})  # fishing, sailing, pleasure, pilot, rescue, tug, tender
LENGTH_TO_BEAM = 6.0  # of a usual merchant hull


@dataclass(slots=True)
class Particulars:
    heard: float = 0.0
    name: str | None = None
    ship_type: int | None = None
    destination: str | None = None
    length_m: float | None = None
    beam_m: float | None = None
    antenna_ahead_m: float = 0.0
    antenna_starboard_m: float = 0.0

    def learn(self, report: StaticReport) -> None:
        self.name = report.name or self.name
        self.ship_type = report.ship_type or self.ship_type
        self.destination = report.destination or self.destination
        self.length_m = report.length_m or self.length_m
        self.beam_m = report.beam_m or self.beam_m
        if report.antenna_ahead_m is not None:
            self.antenna_ahead_m = report.antenna_ahead_m
        if report.antenna_starboard_m is not None:
            self.antenna_starboard_m = report.antenna_starboard_m

    def size_m(self, class_b: bool) -> tuple[float, float]:
        """Her length and beam, given or assumed."""
        if self.length_m:
            return self.length_m, self.beam_m or self.length_m / LENGTH_TO_BEAM
        if class_b:
            return ASSUMED_CLASS_B_SIZE_M
        return ASSUMED_SMALL_CRAFT_SIZE_M if self.ship_type in SMALL_CRAFT_TYPES else ASSUMED_SIZE_M
