"""What the rules ask of one ship in a situation, and what they leave her free to do."""

from dataclasses import dataclass
from functools import cached_property, reduce
from operator import and_, or_

import numpy as np

from advisor.chart.outlines import Outlines
from advisor.planning.situation import Settings
from advisor.rules.encounters import Passing, Role
from advisor.rules.helm import HelmLimits
from advisor.rules.scheme import LANE_SHARE, Breach, Offence, Tolerance, beyond, survey
from advisor.sea.approach import Approach
from advisor.sea.geometry import Floats, Side
from advisor.sea.ship import Ship

AMPLE_TIME_S = 360.0  # Rules 8(a) and 16: she should be acting this long before a domain would be entered
MANOEUVRE_GRACE = 0.65  # a manoeuvre may use this share of the grace that a route is given
SMALL_ANGLE_IN_HAND_DEG = 1.0


@dataclass(frozen=True)
class Threat:
    """A ship that own ship must keep clear of, and would not on her route."""

    other: Ship
    role: Role
    approach: Approach
    binding: bool  # their routes violate a domain, so the rules also say how she must pass


class ChartLimits:
    """How one ship's route fares against the chart, and so what a manoeuvre of hers is held to."""

    def __init__(self, ship: Ship, outlines: Outlines, settings: Settings) -> None:
        plain = Tolerance(settings.crossing_tolerance_deg)
        findings, self.route_in_lanes_m = survey(ship.track, outlines, plain)
        let_pass = plain.allowed()
        if not findings[Offence.AGROUND]["extent"]:  # how near she goes on her own route is her navigator's choice
            let_pass[Offence.NO_CLEARANCE] = np.inf
        self.route_breaches: list[Breach] = beyond(findings, let_pass)
        self.tolerance = manoeuvre_tolerance(settings)
        kept = survey(ship.track, outlines, self.tolerance)[0]["extent"] * 1.001
        kept[[breach.offence for breach in self.route_breaches]] = 0.0
        self.allowed: Floats = np.maximum(self.tolerance.allowed(), kept)
        self.least_in_lanes_m = LANE_SHARE * self.route_in_lanes_m


def manoeuvre_tolerance(settings: Settings) -> Tolerance:
    """The search goes to the edge of what it is allowed, so it is allowed a little less than the rules give."""
    plain = Tolerance(float(settings.crossing_tolerance_deg))
    return Tolerance(
        plain.crossing_deg, plain.small_angle_deg - SMALL_ANGLE_IN_HAND_DEG, plain.grace_m * MANOEUVRE_GRACE
    )


@dataclass(frozen=True, eq=False)
class Constraints:
    ship: Ship
    threats: tuple[Threat, ...]
    chart_limits: ChartLimits
    settings: Settings

    @property
    def may_act(self) -> bool:
        """Rule 17(a)(i): without a reason she keeps her course and speed."""
        return bool(self.threats or self.chart_limits.route_breaches)

    @property
    def must_act(self) -> bool:
        return any(threat.binding for threat in self.threats) or bool(self.chart_limits.route_breaches)

    @property
    def sides(self) -> Side:
        """In sight, one reason to go either way frees her. Not in sight, Rule 19(d) binds her for every ship."""
        turns = [threat.role.turns for threat in self.threats] or [Side.EITHER]
        return reduce(and_ if self.settings.restricted_visibility else or_, turns) or Side.STARBOARD

    @property
    def act_by_s(self) -> float:
        entries = [threat.approach.entry_s for threat in self.threats if threat.binding]
        return max(self.settings.decision_time_s, min(entries, default=np.inf) - AMPLE_TIME_S)

    @cached_property
    def passing(self) -> dict[str, Passing]:
        bound: dict[str, Passing] = {}
        for threat in self.threats:
            if threat.binding:
                bound[threat.other.id] = bound.get(threat.other.id, Passing.ANYHOW) | threat.role.passing
        return bound

    @cached_property
    def helm_limits(self) -> HelmLimits:
        return HelmLimits(
            float(self.ship.turn_radius_m),
            float(self.settings.decision_time_s),
            float(self.settings.min_alteration_deg),
            float(self.settings.max_alteration_deg),
            int(self.sides),
            any(threat.binding and threat.role.must_alter_to_starboard for threat in self.threats),
        )
