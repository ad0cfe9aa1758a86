"""What the planner answers."""

from dataclasses import dataclass
from typing import Self

from advisor.rules.scheme import Breach
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory


@dataclass(frozen=True)
class Violation:
    ship: str
    kind: str  # "domain", "obstacle" or "rule"
    text: str
    time_s: float
    rule: str | None = None
    other: str | None = None
    approach_factor: float | None = None

    @classmethod
    def of_breach(cls, ship: Ship, track: Track, breach: Breach) -> Self:
        rule = breach.offence.rule
        return cls(
            ship.id, "rule" if rule else "obstacle", breach.offence.words, track.time_at_run(breach.from_m), rule
        )


@dataclass(frozen=True)
class Passage:
    """One ship's part of a plan."""

    ship: Ship
    trajectory: Trajectory
    track: Track
    fitness: float

    @property
    def manoeuvres(self) -> bool:
        return self.trajectory is not self.ship.route

    @property
    def way_loss(self) -> float:
        """As a share of her route."""
        return max(0.0, self.track.length_m / self.ship.track.length_m - 1) if self.manoeuvres else 0.0

    @property
    def time_loss(self) -> float:
        return max(0.0, self.track.duration_s / self.ship.track.duration_s - 1)


@dataclass(frozen=True)
class Plan:
    passages: dict[str, Passage]  # by ship id, in the situation's order
    violations: tuple[Violation, ...]

    @property
    def acceptable(self) -> bool:
        return not self.violations

    @property
    def fitness(self) -> float:
        """The mean over the ships that take advice."""
        rated = [passage.fitness for passage in self.passages.values() if passage.ship.takes_advice]
        return sum(rated) / len(rated) if rated else 1.0
