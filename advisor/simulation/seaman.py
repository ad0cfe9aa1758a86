"""A crew that never hears the advisor, and keeps the COLREGS by its own radar, well or not so well.

It judges meetings by its own reading of Rules 13 to 19, and shares no code with the advisor's.
"""

import math
from collections.abc import Sequence
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from advisor.sea.geometry import ahead_of, angle_between, starboard_of, turned, unit
from advisor.sea.ship import Status
from advisor.sea.units import NM
from advisor.simulation.hull import Helm
from advisor.simulation.vessel import Crew, Vessel

LOOKS_EVERY_S = 15.0
HOLDS_S = 120.0  # an alteration is kept at least this long, so that the other ship can see it
WAITS_S = 180.0  # with her way back blocked this long by a ship that keeps pace, she goes to half speed: Rule 8(e)
KEEPS_PACE = 0.35  # of her own speed: a ship whose relative speed is less
ABAFT_THE_BEAM_DEG = 112.5  # Rule 13(b)
END_ON_DEG = 10.0  # Rule 14: each ship sees the other within this of her bow
TRIAL_TURNS_DEG = (20, 30, 40, 50, 60, 75, 90)  # Rule 8(b): the least that is readily apparent, and bolder ones
RADAR_ERROR = 0.15  # m/s: the standard error of a plotted ship's velocity, about 0.3 kn
CONTENT_SHARE = 0.7  # an officer lets a pass be if it is this share of the distance that she would alter for
# Rule 18: a ship keeps out of the way of those later in this list.
PRECEDENCE = (
    (Status.POWER_DRIVEN, Status.CONSTRAINED_BY_DRAUGHT),
    (Status.SAILING,),
    (Status.FISHING,),
    (Status.RESTRICTED_MANOEUVRABILITY, Status.NOT_UNDER_COMMAND),
)


class Habits(NamedTuple):
    """What differs from one officer of the watch to the next."""

    passing_m: float  # the distance that she alters for
    gives_way_s: float  # this long before the closest point of approach
    stands_on_s: float  # until this long before it, when she acts under Rule 17(a)(ii)

    @classmethod
    def drawn(cls, chance: Random) -> "Habits":
        """One drawn at random, from the careful to the slack."""
        return cls(chance.uniform(0.3, 0.8) * NM, chance.uniform(300, 720), chance.uniform(100, 240))


class _Duty(Enum):
    STAND_ON = auto()
    TO_STARBOARD = auto()
    EITHER_WAY = auto()  # she overtakes, or passes a ship that lies stopped


class _Plot(NamedTuple):
    """Another ship as the radar shows her."""

    vessel: Vessel
    offset: complex
    velocity: complex

    def approach(self, own_velocity: complex) -> tuple[float, float]:
        """The distance at the closest point of approach, and the time to it: 0 once the range opens."""
        relative = self.velocity - own_velocity
        tcpa_s = max(0.0, -ahead_of(relative, self.offset) / max(abs(relative) ** 2, 1e-6))
        return abs(self.offset + relative * tcpa_s), tcpa_s


class Seaman(Crew):
    """A crew that never hears the advisor, and keeps the COLREGS by herself.

    She alters by the least turn that a trial manoeuvre shows to be enough, and comes back when her way is clear.

    She looks at other ships only: neither the chart nor Rule 10 holds her back.
    """

    kind = "seaman"

    def __init__(self, habits: Habits, chance: Random, restricted_visibility: bool = False) -> None:
        self._habits, self._chance, self._restricted = habits, chance, restricted_visibility
        self._duties: dict[str, _Duty] = {}  # by ship. Rule 13(d): one that has begun holds until past and clear
        self._course: complex | None = None
        self._speed_share = 1.0
        self._altered, self._looked = -math.inf, -math.inf

    def helm(self, own: Vessel, traffic: Sequence[Vessel], now: float) -> Helm | None:
        if now - self._looked >= LOOKS_EVERY_S and now - self._altered >= HOLDS_S:
            self._looked = now
            self._look(own, [self._plot(own, each) for each in traffic if each is not own and not each.has_left], now)
        if self._course is None:
            return None
        return Helm(own.hull.heading_to_make(self._course), self._speed_share * own.route.speed())

    def _plot(self, own: Vessel, other: Vessel) -> _Plot:
        error = complex(self._chance.gauss(0, RADAR_ERROR), self._chance.gauss(0, RADAR_ERROR))
        return _Plot(other, other.hull.position - own.hull.position, other.hull.velocity + error)

    def _look(self, own: Vessel, plots: list[_Plot], now: float) -> None:
        course, speed = self._course or own.route.course(), abs(own.hull.velocity)
        dangers = self._dangers(plots, course * speed)
        self._duties = {name: duty for name, duty in self._duties.items() if self._course or name in dangers}
        for name, (plot, _) in dangers.items():
            self._duties.setdefault(name, self._duty(own, plot))
        due = [
            (tcpa_s, name)
            for name, (_, tcpa_s) in dangers.items()
            if self._duties[name] is not _Duty.STAND_ON or tcpa_s < self._habits.stands_on_s
        ]
        if due:
            name = min(due)[1]
            self._course, self._altered = self._evasion(own, dangers[name][0], self._duties[name], plots), now
        elif self._course:
            blocking = [plot for plot, _ in self._dangers(plots, own.route.course() * own.route.speed()).values()]
            keeps_pace = any(abs(plot.velocity - own.hull.velocity) < KEEPS_PACE * speed for plot in blocking)
            if not blocking:
                self._course, self._speed_share = None, 1.0
            elif keeps_pace and now - self._altered > WAITS_S:
                self._speed_share = 0.5

    def _dangers(self, plots: list[_Plot], velocity: complex) -> dict[str, tuple[_Plot, float]]:
        """The ships that would pass too close, and soon, each with the time until then."""
        approaches = ((plot, *plot.approach(velocity)) for plot in plots)
        return {
            plot.vessel.ship.id: (plot, tcpa_s)
            for plot, cpa_m, tcpa_s in approaches
            if cpa_m < CONTENT_SHARE * self._habits.passing_m and 0 < tcpa_s < self._habits.gives_way_s
        }

    def _duty(self, own: Vessel, plot: _Plot) -> _Duty:
        other = plot.vessel
        bearing_deg = angle_between(own.hull.heading, plot.offset)
        aspect_deg = angle_between(other.hull.heading, -plot.offset)
        if other.ship.stopped or abs(aspect_deg) > ABAFT_THE_BEAM_DEG:
            return _Duty.EITHER_WAY
        if abs(bearing_deg) > ABAFT_THE_BEAM_DEG:
            return _Duty.STAND_ON
        ours, hers = (next(k for k, rank in enumerate(PRECEDENCE) if each.ship.status in rank) for each in (own, other))
        if self._restricted or ours != hers:
            return _Duty.TO_STARBOARD if self._restricted or ours < hers else _Duty.STAND_ON
        end_on = max(abs(bearing_deg), abs(aspect_deg)) < END_ON_DEG
        return _Duty.TO_STARBOARD if end_on or bearing_deg > 0 else _Duty.STAND_ON

    def _evasion(self, own: Vessel, danger: _Plot, duty: _Duty, plots: list[_Plot]) -> complex:
        """The first trial course that passes every ship at her distance, or else the one that comes nearest to that."""
        course, speed = unit(own.hull.velocity), abs(own.hull.velocity)
        sides = [1, -1] if duty is _Duty.EITHER_WAY else [1]
        if abs(angle_between(course, danger.offset)) > ABAFT_THE_BEAM_DEG:  # she turns away from a ship coming up
            sides = [-1 if starboard_of(course, danger.offset) > 0 else 1]

        def room_m(trial: complex) -> float:
            approaches = (plot.approach(trial * speed) for plot in plots)
            near = [cpa_m for cpa_m, tcpa_s in approaches if 0 < tcpa_s < 2 * self._habits.gives_way_s]
            return min([*near, self._habits.passing_m])

        return max((turned(course, side * turn_deg) for turn_deg in TRIAL_TURNS_DEG for side in sides), key=room_m)
