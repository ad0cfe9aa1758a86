"""What comes of a ship's orders, against the newest picture. `assess` has the last word on whether they are safe."""

import math
from dataclasses import replace
from typing import NamedTuple

from advisor.advice.resolution.expectation import if_followed
from advisor.advice.resolution.problem import Posed, pose
from advisor.advice.resolution.routes import as_planned
from advisor.advice.state import Manoeuvre, State
from advisor.advice.view import View
from advisor.planning.live import planner
from advisor.planning.live.problem import Solution
from advisor.prediction.forecast import Forecast
from advisor.risk.assess import Risk, assess
from advisor.risk.calls import label

WORTH_ASSESSING = 2.2  # a ship that stays beyond this approach factor on every future has no bearing on the advice


class Evaluation(NamedTuple):
    posed: Posed
    solution: Solution
    expected: Forecast  # of the ship, if she follows the orders
    risks: dict[int, tuple[Forecast, Risk]]  # with each other ship that comes near, by key

    def closer_than(self, factor: float) -> list[Forecast]:
        """The nearest first."""
        return [ship for ship, risk in sorted(self.risks.values(), key=lambda r: r[1].factor) if risk.factor < factor]


def evaluate(state: State, advice: Manoeuvre, view: View) -> Evaluation:
    """Sail a ship's orders, and assess the risk with each ship near her."""
    return _evaluation(advice.ship, pose([state._replace(advice=advice)], view), view)


def resuming(standing: Evaluation, view: View) -> Evaluation:
    """What comes of dropping those orders, and going back to her route now."""
    problem, forecasts = standing.posed
    problem = replace(problem, actors=(replace(problem.actors[0], orders=(), resume_s=0.0),))
    return _evaluation(standing.expected, Posed(problem, forecasts), view)


def noted(advice: Manoeuvre, evaluation: Evaluation, view: View) -> Manoeuvre:
    """The advice with its passing distances, and with what is unsafe or unlawful if all advice is followed."""
    threats, conflicts, unsafe = dict(advice.threats), view.conflicts.of(advice.ship.key), dict[int, str]()
    for ship in evaluation.closer_than(1):
        risk, hers = evaluation.risks[ship.key][1], if_followed(ship.key, view)
        risk = assess(evaluation.expected, hers, view.now, view.conflicts.settings) if hers else risk
        unsafe |= {} if risk.safe else {ship.key: too_near(ship, risk)}
    for key, threat in threats.items():
        if conflict := conflicts.get(key):
            threat = threat._replace(role=conflict.role_of(advice.ship.key), encounter=conflict.id)
        if (found := evaluation.risks.get(key)) and not found[1].past:
            cpa_m, time = found[1].likeliest.distance_m, view.now + found[1].likeliest.distance_s
            own, other = (each.likeliest.track.at(time) for each in (evaluation.expected, found[0]))
            threat = threat._replace(cpa_m=cpa_m, cpa_time=time, bearing_deg=other.relative_bearing_of(own))
        threats[key] = threat._replace(ship=view.ships.get(key, threat.ship), safe=key not in unsafe)
    broken = [f"{words} (Rule {rule})" if rule else words for rule, words in evaluation.solution.violations]
    return replace(advice, threats=threats, expected=evaluation.expected, violations=(*broken, *unsafe.values()))


def too_near(ship: Forecast, risk: Risk) -> str:
    return f"{label(ship)} comes to {math.floor(100 * risk.factor)}% of the safe distance"


def _evaluation(ship: Forecast, posed: Posed, view: View) -> Evaluation:
    solution = planner.evaluate(posed.problem, view.waters, WORTH_ASSESSING)
    expected, risks = as_planned(ship, solution, view.now), {}
    for key, other in posed.forecasts.items():
        obligation = posed.problem.actors[0].obligations.get(key)
        if obligation or solution.factors.get(key, math.inf) < WORTH_ASSESSING:
            horizon_s = obligation.horizon_s if obligation else posed.problem.bystander_s
            risks[key] = other, assess(expected, other, view.now, view.conflicts.settings, horizon_s)
    return Evaluation(posed, solution, expected, risks)
