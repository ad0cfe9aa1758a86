"""A ship's forecast: the one account of where she may go. Its times are those of the core's clock."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from advisor.prediction.errors import radius_after, time_to_radius
from advisor.prediction.motion import ObservedMotion
from advisor.prediction.particulars import Craft, carries_dangerous_cargo, craft_of, status_of
from advisor.sea.compiled import Table, joined, kernel, routine
from advisor.sea.domain import Domain
from advisor.sea.future_table import FUTURE
from advisor.sea.geometry import Points, unit
from advisor.sea.sailing import FIX
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT
from ingest.target import Target
from ingest.track import AT_REST_STATUSES, MAKING_WAY_KN

# Advice must be safe on a future for as long as it is plausible; after that it only adds to the cost of a plan. That
# is so many seconds times its weight, but not beyond where its radius grows to so much, and always at least so long.
PLAUSIBLE_S, WIDEST_RADIUS_M, ALWAYS_PLAUSIBLE_S = 3000.0, 1000.0, 240.0
SLOWS_IN_S = 25.0  # her rate of slowing is taken over at least this long
CORNER_S = 10.0  # her heading swings in this long before a corner of a forecast track


class FutureKind(StrEnum):
    STOPPED = "stopped"
    HOLDING = "holding"  # her course and speed
    TURNING = "turning"  # on, in a turn that she has begun
    LANE = "lane"  # and its bends, or one of its branches
    ROUTE = "route"  # that she has declared, or is going back to after advice
    GIVING_WAY = "giving_way"  # by herself, under the COLREGS
    ADVICE = "advice"
    ADVICE_LATE = "advice_late"


class Future(NamedTuple):
    """One way that a ship may go."""

    kind: FutureKind
    weight: float  # those of one forecast sum to 1
    track: Track  # of the middle of her hull
    error_m: float  # see `errors.radius_after`

    @property
    def waypoints(self) -> tuple[complex, ...]:
        """The corners and ends of a track that is made of `straight_legs`, as that of a ship under way is."""
        points = self.track.points.tolist()
        return *points[::2], points[-1]

    @property
    def plausible_s(self) -> float:
        return plausible_for(self.weight, self.error_m)

    @property
    def on_route(self) -> bool:
        """Whether this future follows a set path.

        She has a lane, a route or advice to keep to, and so is less likely to alter course unforeseen.
        """
        return self.kind not in (FutureKind.HOLDING, FutureKind.TURNING)


class Surroundings(NamedTuple):
    """Where the chart has her."""

    near_land: bool = False
    in_harbour: bool = False
    in_lane: bool = False


class TabledFutures(Sequence[Future]):
    """Futures as compiled code makes them. Most are only ever screened, so objects are made when first asked for."""

    def __init__(self, kinds: list[FutureKind], rows: Table, fixes: Table) -> None:
        self.tables, self._kinds = (rows, fixes), kinds

    def __len__(self) -> int:
        return len(self._kinds)

    def __iter__(self) -> Iterator[Future]:
        return iter(self._futures)

    def __getitem__(self, index: Any) -> Any:
        return self._futures[index]

    @cached_property
    def _futures(self) -> tuple[Future, ...]:
        rows, fixes = self.tables
        return tuple(
            Future(kind, weight, Track(fixes[first:end], fixes["time"][first:end]), error_m)
            for kind, (first, end, weight, error_m, *_) in zip(self._kinds, rows.tolist(), strict=True)
        )


@dataclass(frozen=True, eq=False)
class Forecast:
    """One ship on the plane, as she was at her last report, and her futures from there, the likeliest first."""

    target: Target
    position: complex  # of the middle of her hull
    antenna: complex  # from there
    course: complex  # over the ground; if she is stopped, the way that she lies
    heading: complex | None  # where her bow points, if she has said so and it can be believed
    speed: float  # over the ground; 0 if she is stopped
    motion: ObservedMotion
    domain: Domain
    size_known: bool
    futures: Sequence[Future]
    berthed: bool = False  # stopped in a harbour
    surroundings: Surroundings = Surroundings()  # noqa: RUF009  (it is immutable)
    tow_m: float = 0.0  # from her stern to the tail of her tow. Her position and domain are then those of the whole
    towed: bool = False

    @cached_property
    def stops_in_m(self) -> float:
        """How far she will run, if she goes on slowing as she has been."""
        before = next((fix for fix in reversed(self.target.history) if self.reported - fix.time >= SLOWS_IN_S), None)
        slowing = ((before.sog_kn or 0) * KNOT - self.speed) / (self.reported - before.time) if before else 0.0
        return self.speed**2 / (2 * slowing) if slowing > 0 else math.inf

    @cached_property
    def craft(self) -> Craft:
        return craft_of(self.target)

    @property
    def key(self) -> int:
        return self.target.key

    @property
    def reported(self) -> float:
        return self.target.fix_time

    @property
    def velocity(self) -> complex:
        return self.course * self.speed

    @property
    def makes_way(self) -> bool:
        return self.speed >= MAKING_WAY_KN * KNOT

    @property
    def is_believed(self) -> bool:
        """Whether her position can be relied on.

        Neither an order nor an all-clear may rest on a ship whose report is overdue or in doubt.
        """
        return not self.target.stale and self.target.doubt is None

    @property
    def likeliest(self) -> Future:
        return self.futures[0]

    def position_at(self, time: float) -> complex:
        """Where she is at a time, by dead reckoning."""
        return self.position + self.velocity * (time - self.reported)

    def radius_m(self, future: Future, time: float) -> float:
        return radius_after(future.error_m, time - self.reported)

    @property
    def tables(self) -> tuple[Table, Table]:
        """Her futures for compiled code: a FUTURE row for each, and the fixes of them all."""
        return self.futures.tables if type(self.futures) is TabledFutures else self._tables

    @cached_property
    def _tables(self) -> tuple[Table, Table]:
        ends = [0, *accumulate(len(future.track.fixes) for future in self.futures)]
        rows = [
            (first, end, future.weight, future.error_m, self.reported, future.plausible_s, future.on_route)
            for future, (first, end) in zip(self.futures, pairwise(ends), strict=True)
        ]
        tracks = [future.track.fixes for future in self.futures]
        return np.array(rows, FUTURE), tracks[0] if len(tracks) == 1 else joined(tracks)

    def as_ship(self, future: Future, now: float) -> Ship:
        """Her as a `Ship` for the rules, setting out now on one of her futures."""
        track, target = future.track, self.target
        start = track.at(now)
        ahead = track.points[track.fixes["time"] > now + CORNER_S].tolist() or [start.position + self.course]
        return Ship(
            id=str(self.key),
            route=Trajectory.at_speed([start.position, *ahead] if self.speed else [start.position], self.speed),
            heading=start.heading,
            length_m=target.length_m,
            domain=self.domain,
            turn_radius_m=TURN_RADIUS_IN_LENGTHS * target.length_m,
            status=status_of(target),
            dangerous_cargo=carries_dangerous_cargo(target),
            bound_when_stopped=not (self.heading is None or self.berthed or target.status in AT_REST_STATUSES),
        )


@routine
def plausible_for(weight: float, error_m: float) -> float:
    """The seconds for which a future is plausible."""
    return max(ALWAYS_PLAUSIBLE_S, min(PLAUSIBLE_S * weight, time_to_radius(error_m, WIDEST_RADIUS_M)))


def straight_legs(waypoints: list[complex], time: float, speed: float) -> Track:
    """A track through waypoints at one speed, from `time`."""
    fixes = np.empty(2 * len(waypoints) - 2, FIX)
    _lay_off(fixes, np.array(waypoints, complex), float(time), float(speed))
    return Track(fixes, fixes["time"])


@kernel
def _lay_off(fixes: Table, waypoints: Points, time: float, speed: float) -> None:
    lay_off(fixes, waypoints, time, speed, 1 + 0j)


@routine
def lay_off(fixes: Table, waypoints: Points | list[complex], time: float, speed: float, leeway: complex) -> int:
    """Write two fixes for each leg between waypoints, and give how many. `leeway` turns her course into her heading."""
    run = 0.0
    for k in range(1, len(waypoints)):
        leg_m, along = abs(waypoints[k] - waypoints[k - 1]), unit(waypoints[k] - waypoints[k - 1])
        steady_m = leg_m if k + 1 == len(waypoints) else leg_m - min(CORNER_S * speed, leg_m / 2)
        for end in range(2):
            fix, on_m = fixes[2 * k - 2 + end], steady_m * end
            fix["time"], fix["position"] = time + (run + on_m) / speed, waypoints[k - 1] + along * on_m
            fix["heading"], fix["run"] = along * leeway, run + on_m
        run += leg_m
    return 2 * len(waypoints) - 2
