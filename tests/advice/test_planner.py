"""The live planner, on the problems that the adviser puts to it."""

from dataclasses import replace

import numpy as np
import pytest

from advisor.chart.model import Chart, Kind
from advisor.chart.waters import Waters
from advisor.planning.live import planner
from advisor.planning.live.fitness import UNSTEADY, WRONG_SIDE, MeetingViolation
from advisor.planning.live.hazard import BROKEN_RULE, hazard_of
from advisor.planning.live.problem import Actor, Helm, Problem
from advisor.planning.live.rating import Rater
from advisor.planning.situation import Settings
from advisor.sea.approach import Approach
from advisor.sea.domain import domain_of
from advisor.sea.geometry import angle_between
from advisor.sea.units import NM
from tests.advice.test_lifecycle import waiting_for_a_plan
from tests.advice.watch import ALFA, BRAVO, Watch, crossing
from tests.risk.traffic import PLANE, box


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


def test_a_way_back_against_the_flow_is_not_let_pass_as_her_own_route():
    lanes = box(Kind.LANE, 0, -9, 1, 9, direction_deg=0.0), box(Kind.LANE, -1, -9, 0, 9, direction_deg=180.0)
    waters = Waters(Chart("lanes", lanes), PLANE)

    def rules_broken(east_nm, route_east_nm):
        helm = Helm(east_nm * NM + 0j, 1j, 0j, 1j, 6.0, -1.0, 6.0, 100.0, 0.0)
        route = np.array([-9j, 40j]) * NM + route_east_nm * NM
        actor = Actor(1, helm, domain_of(100.0), (route,), 6.0, 1500.0, (10.0, 90.0))
        return {rule for rule, _ in planner.evaluate(Problem((actor,), (), Settings(), 1.0), waters).violations}

    assert "10(b)(i)" in rules_broken(-1.2, 0.5)
    assert not rules_broken(1.2, 0.5) and not rules_broken(-0.5, -0.5)


@pytest.mark.parametrize("place, course, spared", [(0.35 + 0.1j, 0, True), (0.25j, 0, False), (2 + 2j, 270, False)])
def test_inside_a_domain_a_ship_that_never_replies_is_planned_for_only_if_it_will_be_much_closer(
    monkeypatch, place, course, spared
):
    actors, solve = [], planner.solve
    monkeypatch.setattr(planner, "solve", lambda *given: actors.append(given[0].actors[0].key) or solve(*given))
    watch = Watch().add(ALFA, 0, 0, length_m=300).add(BRAVO, place, course, 11, length_m=300).run(300)
    assert watch.of_type("encounter") and (ALFA not in actors) == spared


def test_a_plan_by_course_that_is_clean_and_economic_is_never_tried_with_a_speed(monkeypatch):
    tried, rate = [], Rater.rate
    monkeypatch.setattr(Rater, "rate", lambda self, sets: tried.extend(sets) or rate(self, sets))
    assert planner.solve(*posed(planning=Settings(economic_way_loss=0.2)), "seed")[0].orders
    assert {genome.speed_step for each in tried for genome in each} == {1.0}
    planner.solve(*posed(miles=0.6), "seed")
    assert {0.5, 0.7} <= {genome.speed_step for each in tried for genome in each}


def test_nothing_outweighs_hulls_that_touch_and_no_rule_outweighs_a_deep_entry():
    def hazard(factor, distance_m, ahead_s, inside_s=0.0):
        passing = dict.fromkeys(Approach._fields, 0.0)
        figures = {"factor": factor, "distance_m": distance_m, "factor_s": ahead_s, "inside_s": inside_s}
        return hazard_of(Approach(**passing | figures))

    every_rule = BROKEN_RULE * (max(MeetingViolation) + 1) + WRONG_SIDE
    assert hazard(0.4, 100, 1500) > 3 * hazard(0.2, 400, 0, inside_s=1500) + every_rule + UNSTEADY
    assert hazard(0.49, 400, 1500) > every_rule + hazard(0.9, 700, 0)
