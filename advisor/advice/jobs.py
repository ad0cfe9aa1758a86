"""One knot of ships for the planner, and its answer. Both cross a process boundary."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from advisor.advice.settings import AdviceSettings
from advisor.planning.situation import Situation
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

Guesses = Mapping[str, tuple[Ship, ...]]  # by the id of a ship, what others may do that she must allow for


@dataclass(frozen=True)
class Job:
    """Only the ships that are to act are cooperative. `at_risk` holds pairs of ids, in sorted order."""

    number: int
    situation: Situation
    settings: AdviceSettings
    at_risk: frozenset[tuple[str, str]]
    dangers_s: Mapping[str, float]  # for each ship that is to act, the time in hand before a domain is entered
    cpa_s: float  # until the first of them would be at their closest, as AIS suggests
    standing_on: Mapping[str, Ship] = field(default_factory=dict)  # who could act under Rule 17(b)
    starts_s: Mapping[str, float] = field(default_factory=dict)  # of earlier manoeuvres that have yet to begin
    deadlines_s: Mapping[str, float] = field(default_factory=dict)  # to begin by, lest a failure be seen too late
    ghosts: frozenset[str] = frozenset()  # no ships, but what one that does not comply may yet do
    turnings: Guesses = field(default_factory=dict)  # at a junction ahead; each had best keep clear of these too
    swings: Guesses = field(default_factory=dict)  # turns that have begun, and may go on
    failures: Guesses = field(default_factory=dict)  # to give way, for the stand-on ships that cannot wait to see

    @property
    def time_limit_s(self) -> float | None:
        return self.settings.time_limit_s

    def endangered_within(self, seconds: float) -> list[str]:
        return [name for name, danger_s in self.dangers_s.items() if danger_s < seconds]


@dataclass(frozen=True)
class Answer:
    """For each ship that was planned for. One that need not leave her route has None."""

    ships: tuple[Ship, ...]
    trajectories: Mapping[str, Trajectory | None]
    faults: Mapping[str, tuple[str, ...]]  # against the rules or the chart
    factor: float  # the least approach factor that the plan is answerable for
    planning_time_s: float
