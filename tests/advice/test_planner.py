"""The live planner, on the problems that the adviser puts to it."""

from dataclasses import replace

import pytest

from advisor.planning.live import planner
from advisor.planning.live.rating import Rater
from advisor.planning.situation import Settings
from advisor.sea.geometry import angle_between
from tests.advice.test_lifecycle import waiting_for_a_plan
from tests.advice.watch import ALFA, BRAVO, Watch, crossing


def posed(**more):
    watch = crossing(**more)
    return waiting_for_a_plan(watch)[1].problem, watch.core.waters


def test_the_same_problem_and_seed_give_the_same_orders():
    problem, waters = posed()
    first, second = (planner.solve(problem, waters, "seed")[0] for _ in range(2))
    assert first.orders == second.orders != () and first.hazard == 0 and not first.violations


def test_the_effort_is_bounded_even_where_no_plan_is_clean(monkeypatch):
    raters = []
    monkeypatch.setattr(planner, "Rater", lambda *given: raters.append(Rater(*given)) or raters[-1])
    assert planner.solve(*posed(miles=0.4), "seed")[0].hazard > 1
    assert 0 < raters[0].effort <= planner.EFFORT + 100


def test_orders_that_stand_and_are_still_good_are_kept():
    problem, waters = posed()
    (first,) = planner.solve(problem, waters, "seed")
    actor = replace(problem.actors[0], orders=first.orders, resume_s=first.resume_s)
    assert planner.solve(replace(problem, actors=(actor,)), waters, "another seed")[0].orders == first.orders


@pytest.mark.parametrize("settings", [Settings(max_alteration_deg=25), Settings(min_alteration_deg=55, speed_steps=())])
def test_the_operators_limits_on_alterations_and_speeds_hold(settings):
    problem, waters = posed(planning=settings)
    orders = planner.solve(problem, waters, "seed")[0].orders
    turn_deg = round(angle_between(1j, orders[0].course))
    assert settings.min_alteration_deg <= turn_deg <= settings.max_alteration_deg
    assert settings.speed_steps or all(order.speed is None for order in orders)


def test_a_ship_that_no_order_helps_and_that_never_replies_is_planned_for_once_a_minute_at_most():
    watch = Watch().add(ALFA, 0, 0, length_m=300).add(BRAVO, 0.1 + 0.1j, 0, 11.9, length_m=300)
    for turn in range(30):
        watch.turn(BRAVO, 12 if turn % 2 else -12).run(10)
    assert 2 <= watch.core.advising.adviser.counts["jobs"] <= 2 * 6
