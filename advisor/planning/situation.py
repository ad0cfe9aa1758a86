"""What the planner is asked."""

from dataclasses import dataclass, field
from enum import StrEnum

from advisor.sea.ship import Ship


class Family(StrEnum):
    """The parts of the search that can be left out, to measure what they give."""

    MUTATION = "mutation"
    SHIPS = "ship avoidance"
    OBSTACLES = "obstacle avoidance"
    TIDYING = "tidying"
    SCHEME = "scheme"
    CROSSOVER = "crossover"
    DOG_LEGS = "computed dog-legs"
    LOCAL_SEARCH = "local search"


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
    population: int = 100
    generations: int = 100
    satisfying_fitness: float = 0.99
    lane_encouragement: float = 1.5
    left_out: frozenset[str] = frozenset()  # of Family


@dataclass(frozen=True)
class Situation:
    """The ships to plan for, and the settings to plan by."""

    ships: tuple[Ship, ...]
    settings: Settings = field(default_factory=Settings)
