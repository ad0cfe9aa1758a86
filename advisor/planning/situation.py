"""The planner's input: the ships to plan for, and the settings."""

from dataclasses import dataclass, field
from enum import StrEnum

from advisor.sea.ship import Ship


class Family(StrEnum):
    """A part of the search that can be switched off, so that a benchmark can measure what it gives."""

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
    """The limits on a manoeuvre and the size of the search, for both planners."""

    decision_time_s: float = 180.0  # no advised turn or slowing begins sooner
    min_alteration_deg: float = 15.0  # the least turn off her route, so that other ships see it: Rule 8(b)
    max_alteration_deg: float = 60.0  # the largest single turn. Both are the paper's defaults
    speed_steps: tuple[float, ...] = (0.7, 0.5)  # the shares of her present speed that she may slow to; () forbids it
    economic_way_loss: float = 0.10  # if altering course would add more than this share to her route, she may slow
    crossing_tolerance_deg: float = 20.0  # either side of a right angle to a lane's flow
    clearance_m: float = 50.0  # from obstacles
    restricted_visibility: bool = False  # True: Rule 19 holds, and no ship stands on
    population: int = 100  # sets of trajectories in each generation, as in the paper
    generations: int = 100  # the most in one search
    satisfying_fitness: float = 0.99  # a search stops at a clean set that is this fit, as in the paper
    lane_encouragement: float = 1.5  # the paper's g: how much sailing in a lane raises fitness
    left_out: frozenset[str] = frozenset()  # the members of Family that are switched off


@dataclass(frozen=True)
class Situation:
    """The ships to plan for, and the settings to plan by."""

    ships: tuple[Ship, ...]
    settings: Settings = field(default_factory=Settings)
