"""The planner's output: a trajectory for each ship, and whatever is still wrong with them."""

from dataclasses import dataclass
from typing import Self

from advisor.rules.scheme import TrackViolation
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory


@dataclass(frozen=True)
class Violation:
    """One thing that is wrong with a plan: a domain entered, an obstacle not cleared, or a rule broken."""

    ship: str
    kind: str  # "domain", "obstacle" or "rule"
    text: str  # what the ship does, in words that follow her name
    time_s: float
    rule: str | None = None  # of the COLREGS, such as "10(c)"
    other: str | None = None  # the id of the other ship concerned
    approach_factor: float | None = None

    @classmethod
    def of_track(cls, ship: Ship, track: Track, violation: TrackViolation) -> Self:
        """The violation that stands for a track's breach of Rule 10, or of an obstacle."""
        rule = violation.kind.rule
        return cls(
            ship.id, "rule" if rule else "obstacle", violation.kind.words, track.time_at_run(violation.from_m), rule
        )


@dataclass(frozen=True)
class Passage:
    """One ship's part of a plan: her waypoints, the track that they give, and its fitness."""

    ship: Ship
    trajectory: Trajectory
    track: Track
    fitness: float

    @property
    def manoeuvres(self) -> bool:
        """Whether she leaves her route or changes her speed."""
        return self.trajectory is not self.ship.route

    @property
    def way_loss(self) -> float:
        """The extra distance that she sails, as a share of her route's length."""
        return max(0.0, self.track.length_m / self.ship.track.length_m - 1) if self.manoeuvres else 0.0

    @property
    def time_loss(self) -> float:
        """The extra time that she takes, as a share of her route's duration."""
        return max(0.0, self.track.duration_s / self.ship.track.duration_s - 1)


@dataclass(frozen=True)
class Plan:
    """A passage for every ship of a situation, and the violations that remain."""

    passages: dict[str, Passage]  # by ship id, in the situation's order
    violations: tuple[Violation, ...]

    @property
    def acceptable(self) -> bool:
        """Whether no domain, obstacle or rule is violated."""
        return not self.violations

    @property
    def fitness(self) -> float:
        """The mean fitness of the ships that take advice."""
        rated = [passage.fitness for passage in self.passages.values() if passage.ship.takes_advice]
        return sum(rated) / len(rated) if rated else 1.0
