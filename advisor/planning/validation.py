"""Checks a finished plan, and lists its violations in words.

It looks only at the tracks as they are sailed, and takes nothing on trust from the search.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from advisor.planning.analysis import Analysis
from advisor.planning.constraints import Constraints
from advisor.planning.plan import Passage, Violation
from advisor.rules.encounters import Passing
from advisor.rules.helm import HELM_RULE_AND_WORDS, HelmViolation, helm_violations
from advisor.rules.passing import PASSING_WORDS, wrong_passing_s
from advisor.rules.scheme import ChartViolation, TrackViolation, beyond, survey
from advisor.sea.ship import Ship


def violations_of(
    analysis: Analysis, passages: Mapping[Ship, Passage], near: Mapping[Ship, list[Ship]]
) -> list[Violation]:
    """Every violation of a domain, the chart, the helm's limits or the rules of passing.

    `near` has the ships to check each ship against. A domain violation is given once, and under a ship that takes
    advice if there is one.
    """
    found: list[Violation] = []
    judged: set[Ship] = set()
    for ship in sorted(passages, key=lambda each: not each.takes_advice):
        own = passages[ship]
        judged.add(ship)
        for other in near[ship]:
            if other not in judged:
                found += _domain(analysis, own, passages[other])
        if ship.takes_advice:
            constraints = analysis.constraints(ship, {other: passages[other].track for other in near[ship]})
            found += [
                *_chart(analysis, own, constraints),
                *_helm(own, constraints),
                *_passing(analysis, own, constraints, passages),
            ]
    return found


def _domain(analysis: Analysis, own: Passage, other: Passage) -> Iterator[Violation]:
    near = analysis.approach(own.ship, own.track, other.ship, other.track)
    if near.factor < 1:
        text = f"comes within {near.distance_m:.0f} m of {other.ship.id}, at an approach factor of {near.factor:.2f}"
        yield Violation(own.ship.id, "domain", text, near.factor_s, None, other.ship.id, near.factor)


def _chart(analysis: Analysis, own: Passage, constraints: Constraints) -> Iterator[Violation]:
    chart_limits, found = constraints.chart_limits, constraints.chart_limits.route_violations
    if own.manoeuvres:
        findings, in_lanes_m = survey(own.track, analysis.outlines, chart_limits.tolerance)
        found = beyond(findings, chart_limits.allowed)
        if (missed_m := chart_limits.least_in_lanes_m - in_lanes_m) > chart_limits.allowed[ChartViolation.OUT_OF_LANE]:
            found.append(TrackViolation(ChartViolation.OUT_OF_LANE, missed_m, 0.0, own.track.length_m, 0j))
    for violation in found:
        yield Violation.of_track(own.ship, own.track, violation)


def _helm(own: Passage, constraints: Constraints) -> Iterator[Violation]:
    if own.manoeuvres and not constraints.may_act:
        text = "must leave her course or speed, though she is the stand-on ship"
        yield Violation(own.ship.id, "rule", text, constraints.settings.decision_time_s, "17")
    for k in np.flatnonzero(helm_violations(own.trajectory, own.track, own.ship.route, constraints.helm_limits) > 0):
        rule, text = HELM_RULE_AND_WORDS[HelmViolation(int(k))]
        yield Violation(own.ship.id, "rule", text, constraints.settings.decision_time_s, rule)


def _passing(
    analysis: Analysis, own: Passage, constraints: Constraints, passages: Mapping[Ship, Passage]
) -> Iterator[Violation]:
    for threat in constraints.threats:
        if threat.binding and (passing := threat.role.passing) is not Passing.ANYHOW:
            other, track = threat.other, passages[threat.other].track
            when_s = wrong_passing_s(passing, own.track, track, analysis.approach(own.ship, own.track, other, track))
            if when_s is not None:
                text = PASSING_WORDS[passing].format(other=other.id)
                yield Violation(own.ship.id, "rule", text, when_s, threat.role.rules[0], other.id)
