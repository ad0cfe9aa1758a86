"""Holds the constraints on one ship's trajectory: whom she must avoid, and the limits of the chart and the helm."""

from dataclasses import dataclass
from functools import cached_property, reduce
from operator import and_, or_

import numpy as np

from advisor.chart.outlines import Outlines
from advisor.planning.situation import Settings
from advisor.rules.encounters import Passing, Role
from advisor.rules.helm import HelmLimits
from advisor.rules.scheme import LANE_SHARE, ChartViolation, Tolerance, TrackViolation, beyond, survey
from advisor.sea.approach import Approach
from advisor.sea.geometry import Floats, Side
from advisor.sea.ship import Ship

AMPLE_TIME_S = 360.0  # Rules 8(a) and 16: she should be acting this long before a domain would be entered
MANOEUVRE_GRACE = 0.65  # of the length of breach that is let pass on a route, a manoeuvre may use this share
SMALL_ANGLE_IN_HAND_DEG = 1.0  # and it joins or follows a lane at this much less than the rule allows


@dataclass(frozen=True)
class Threat:
    """Another ship that own ship must keep clear of, and that her route would pass too close."""

    other: Ship
    role: Role  # own ship's
    approach: Approach
    binding: bool  # their routes violate a domain, so she must act, and pass as her role says


class ChartLimits:
    """How far a manoeuvre of one ship may breach Rule 10 or near an obstacle, given what her own route does.

    A manoeuvre may do what the route is let do. `route_breaches` are what the route is not, and must be repaired.
    `allowed` has the extent let pass for each kind of violation, in metres.
    """

    def __init__(self, ship: Ship, outlines: Outlines, settings: Settings) -> None:
        plain = Tolerance(settings.crossing_tolerance_deg)
        findings, self.route_in_lanes_m = survey(ship.track, outlines, plain)
        let_pass = plain.allowed()
        if not findings[ChartViolation.AGROUND][
            "extent"
        ]:  # how near she goes on her own route is her navigator's choice
            let_pass[ChartViolation.NO_CLEARANCE] = np.inf
        self.route_violations: list[TrackViolation] = beyond(findings, let_pass)
        self.tolerance = manoeuvre_tolerance(settings)
        kept = survey(ship.track, outlines, self.tolerance)[0]["extent"] * 1.001
        kept[[violation.kind for violation in self.route_violations]] = 0.0
        self.allowed: Floats = np.maximum(self.tolerance.allowed(), kept)
        self.least_in_lanes_m = LANE_SHARE * self.route_in_lanes_m


def manoeuvre_tolerance(settings: Settings) -> Tolerance:
    """The tolerance of Rule 10 for a manoeuvre, which is a little stricter than for a route.

    The search goes to the very edge of what it is allowed.
    """
    plain = Tolerance(float(settings.crossing_tolerance_deg))
    return Tolerance(
        plain.crossing_deg, plain.small_angle_deg - SMALL_ANGLE_IN_HAND_DEG, plain.grace_m * MANOEUVRE_GRACE
    )


@dataclass(frozen=True, eq=False)
class Constraints:
    """What the rules ask of one ship in a situation, and what they leave her free to do."""

    ship: Ship
    threats: tuple[Threat, ...]
    chart_limits: ChartLimits
    settings: Settings

    @property
    def may_act(self) -> bool:
        """Whether she may manoeuvre at all. With no threat and a lawful route she stands on: Rule 17(a)(i)."""
        return bool(self.threats or self.chart_limits.route_violations)

    @property
    def must_act(self) -> bool:
        """Whether her route, as it is, violates a domain that she must keep clear of, or the chart."""
        return any(threat.binding for threat in self.threats) or bool(self.chart_limits.route_violations)

    @property
    def sides(self) -> Side:
        """The sides to which she may leave her route.

        In sight, one threat that allows either side frees her. Not in sight, Rule 19(d) binds her for every ship.
        """
        turns = [threat.role.turns for threat in self.threats] or [Side.EITHER]
        return reduce(and_ if self.settings.restricted_visibility else or_, turns) or Side.STARBOARD

    @property
    def act_by_s(self) -> float:
        """The time by which she should begin her manoeuvre, for it to be in ample time."""
        entries = [threat.approach.entry_s for threat in self.threats if threat.binding]
        return max(self.settings.decision_time_s, min(entries, default=np.inf) - AMPLE_TIME_S)

    @cached_property
    def passing(self) -> dict[str, Passing]:
        """How she is bound to pass each binding threat, by that ship's id."""
        bound: dict[str, Passing] = {}
        for threat in self.threats:
            if threat.binding:
                bound[threat.other.id] = bound.get(threat.other.id, Passing.ANYHOW) | threat.role.passing
        return bound

    @cached_property
    def helm_limits(self) -> HelmLimits:
        """The limits on her turns, in the form that compiled code takes."""
        return HelmLimits(
            float(self.ship.turn_radius_m),
            float(self.settings.decision_time_s),
            float(self.settings.min_alteration_deg),
            float(self.settings.max_alteration_deg),
            int(self.sides),
            any(threat.binding and threat.role.must_alter_to_starboard for threat in self.threats),
        )
