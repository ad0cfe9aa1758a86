"""What comes of a ship's orders, against the newest picture. `assess` has the last word on whether they are safe."""

import math
from dataclasses import replace
from typing import NamedTuple

from advisor.advice.resolution.problem import Posed
from advisor.advice.resolution.routes import as_planned
from advisor.chart.waters import Waters
from advisor.planning.live.planner import evaluate
from advisor.planning.live.problem import Solution
from advisor.prediction.forecast import Forecast
from advisor.risk.assess import Risk, assess
from advisor.risk.settings import RiskSettings

WORTH_ASSESSING = 2.2  # a ship that stays beyond this approach factor on every future has no bearing on the advice


class Evaluation(NamedTuple):
    solution: Solution
    expected: Forecast  # of the ship, if she follows the orders
    risks: dict[int, tuple[Forecast, Risk]]  # with each other ship that comes near, by key

    def closer_than(self, factor: float) -> list[tuple[Forecast, Risk]]:
        return sorted(
            (each for each in self.risks.values() if each[1].factor < factor), key=lambda each: each[1].factor
        )


def evaluation_of(
    ship: Forecast, posed: Posed, waters: Waters, settings: RiskSettings, at_once: bool = False
) -> Evaluation:
    """Sail a ship's standing orders, and assess the risk with each ship near her.

    For a problem whose one actor is this ship. `at_once`: she drops her orders, and resumes her route now.
    """
    problem, now = posed.problem, posed.problem.now
    (actor,) = problem.actors
    if at_once:
        problem = replace(problem, actors=(replace(actor, orders=(), resume_s=0.0),))
    solution = evaluate(problem, waters, WORTH_ASSESSING)
    expected, risks = as_planned(ship, solution, now), {}
    for key, other in posed.forecasts.items():
        obligation = actor.obligations.get(key)
        if obligation or solution.factors.get(key, math.inf) < WORTH_ASSESSING:
            risks[key] = (
                other,
                assess(expected, other, now, settings, obligation.horizon_s if obligation else problem.bystander_s),
            )
    return Evaluation(solution, expected, risks)
