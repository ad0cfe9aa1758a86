"""What is wrong with a plan, in words. It looks at the finished tracks, and takes nothing on trust from the search."""

from collections.abc import Iterator, Mapping

import numpy as np

from advisor.planning.duty import Duty
from advisor.planning.lookout import Lookout
from advisor.planning.plan import Passage, Violation
from advisor.rules.encounters import Passing
from advisor.rules.helm import LAPSE_RULE_AND_WORDS, Lapse, lapses_of
from advisor.rules.passing import PASSING_WORDS, wrong_passing_s
from advisor.rules.scheme import Breach, Offence, beyond, survey
from advisor.sea.ship import Ship


def violations_of(
    lookout: Lookout, passages: Mapping[Ship, Passage], near: Mapping[Ship, list[Ship]]
) -> list[Violation]:
    """Each domain violation is given once, and laid to a ship that takes advice if there is one."""
    found: list[Violation] = []
    judged: set[Ship] = set()
    for ship in sorted(passages, key=lambda each: not each.takes_advice):
        own = passages[ship]
        judged.add(ship)
        for other in near[ship]:
            if other not in judged:
                found += _domain(lookout, own, passages[other])
        if ship.takes_advice:
            duty = lookout.duty(ship, {other: passages[other].track for other in near[ship]})
            found += [*_chart(lookout, own, duty), *_helm(own, duty), *_passing(lookout, own, duty, passages)]
    return found


def _domain(lookout: Lookout, own: Passage, other: Passage) -> Iterator[Violation]:
    near = lookout.approach(own.ship, own.track, other.ship, other.track)
    if near.factor < 1:
        text = f"comes within {near.distance_m:.0f} m of {other.ship.id}, at an approach factor of {near.factor:.2f}"
        yield Violation(own.ship.id, "domain", text, near.factor_s, None, other.ship.id, near.factor)


def _chart(lookout: Lookout, own: Passage, duty: Duty) -> Iterator[Violation]:
    standard, found = duty.standard, duty.standard.route_breaches
    if own.manoeuvres:
        findings, in_lanes_m = survey(own.track, lookout.outlines, standard.tolerance)
        found = beyond(findings, standard.allowed)
        if (missed_m := standard.least_in_lanes_m - in_lanes_m) > standard.allowed[Offence.OUT_OF_LANE]:
            found.append(Breach(Offence.OUT_OF_LANE, missed_m, 0.0, own.track.length_m, 0j))
    for breach in found:
        yield Violation.of_breach(own.ship, own.track, breach)


def _helm(own: Passage, duty: Duty) -> Iterator[Violation]:
    if own.manoeuvres and not duty.may_act:
        text = "must leave her course or speed, though she is the stand-on ship"
        yield Violation(own.ship.id, "rule", text, duty.settings.decision_time_s, "17")
    for k in np.flatnonzero(lapses_of(own.trajectory, own.track, own.ship.route, duty.orders) > 0):
        rule, text = LAPSE_RULE_AND_WORDS[Lapse(int(k))]
        yield Violation(own.ship.id, "rule", text, duty.settings.decision_time_s, rule)


def _passing(lookout: Lookout, own: Passage, duty: Duty, passages: Mapping[Ship, Passage]) -> Iterator[Violation]:
    for reason in duty.reasons:
        if reason.binding and (passing := reason.role.passing) is not Passing.ANYHOW:
            other, track = reason.other, passages[reason.other].track
            when_s = wrong_passing_s(passing, own.track, track, lookout.approach(own.ship, own.track, other, track))
            if when_s is not None:
                text = PASSING_WORDS[passing].format(other=other.id)
                yield Violation(own.ship.id, "rule", text, when_s, reason.role.rules[0], other.id)
