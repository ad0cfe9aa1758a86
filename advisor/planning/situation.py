"""What the planner is asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from advisor.rules.encounters import Role
from advisor.sea.geometry import Side
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory


class Family(StrEnum):
    """The parts of the search that can be left out, to measure what they give."""

    MUTATION = "mutation"
    SHIPS = "ship avoidance"
    OBSTACLES = "obstacle avoidance"
    TIDYING = "tidying"
    SCHEME = "scheme"
    CROSSOVER = "crossover"
    DOG_LEGS = "computed dog-legs"
    TIGHTENING = "tightening"


@dataclass(frozen=True)
class Settings:
    decision_time_s: float = 180.0  # no advised turn or slowing begins sooner
    min_alteration_deg: float = 15.0
    max_alteration_deg: float = 60.0
    speed_steps: tuple[float, ...] = (0.7, 0.5)  # of her present speed; none forbids slowing
    economic_way_loss: float = 0.10  # a ship that course alone costs more of her way may slow instead
    crossing_tolerance_deg: float = 20.0
    clearance_m: float = 50.0  # from obstacles
    restricted_visibility: bool = False
    mend_routes: bool = True  # False: a route that breaks Rule 10 stands, and a manoeuvre must only make it no worse
    break_rules_below: float = (
        1.0  # with no clean plan, a rule may be broken only to escape an approach factor under this
    )
    population: int = 100
    generations: int = 100
    prompt: bool = False  # ships act as soon as they may, at some cost in way: one that will not is then soon known
    attempts: int = 5  # fresh searches for one ship's trouble, while none of them brings a gain
    satisfying_fitness: float = 0.99
    lane_encouragement: float = 1.5
    left_out: frozenset[str] = frozenset()  # of Family


@dataclass(frozen=True)
class Situation:
    """The ships, and what earlier advice binds this plan to. Each mapping is by ship id, and may be partial."""

    ships: tuple[Ship, ...]
    settings: Settings = field(default_factory=Settings)
    roles: Mapping[tuple[str, str], Role] = field(default_factory=dict)  # (own, other): held, not judged afresh
    margins: Mapping[tuple[str, str], float] = field(default_factory=dict)  # the approach factor to keep; 0 for none
    decision_times_s: Mapping[str, float] = field(default_factory=dict)  # instead of the setting
    deadlines_s: Mapping[str, float] = field(default_factory=dict)  # a manoeuvre of hers begins no later
    sides: Mapping[str, Side] = field(default_factory=dict)  # she leaves her route to no other side
    previous: Mapping[str, Trajectory] = field(default_factory=dict)  # from where she is now: a first guess
