"""Dangers that come too suddenly to wait and see what the other ship does."""

from dataclasses import replace

import pytest
from advisor.advice.forecast import passing
from advisor.advice.search import solve

from advisor.messages.published import Action, Compliance, Urgency
from advisor.sea.geometry import course_of
from tests.advice.watch import ALFA, BRAVO, Watch, crossing


def least_range_m(watch, seconds):
    ranges = []
    for _ in range(0, seconds, 10):
        watch.run(10)
        ranges.append(abs(watch.vessels[ALFA].position - watch.vessels[BRAVO].position))
    return min(ranges)


def test_with_three_minutes_to_go_the_stand_on_ship_acts_at_once_and_no_one_is_blamed():
    watch = crossing(miles=0.6).run()
    giving_way, standing_on = watch.advisories(ALFA)[0], watch.advisories(BRAVO)[0]
    assert giving_way.action is not Action.STAND_ON and giving_way.compliance is Compliance.AWAITED
    assert standing_on.urgency is Urgency.URGENT and "17(b)" in standing_on.rules
    assert 270 < standing_on.course_deg < 360
    assert "not giving way" not in standing_on.text


def test_with_five_minutes_to_go_she_still_stands_on():
    assert crossing(miles=1.0).run().advisories(BRAVO)[0].action is Action.STAND_ON


@pytest.mark.parametrize("giving_way_late_s", [0, 60, None], ids=["prompt", "late", "never"])
def test_that_keeps_them_apart_whatever_the_give_way_ship_does(giving_way_late_s):
    watch = Watch().add(ALFA, 0, -0.7, 0, helm_delay_s=giving_way_late_s).add(BRAVO, 0.7, 0, 270, helm_delay_s=50)
    assert least_range_m(watch.run(), 500) > 300


def test_a_ship_in_a_turn_is_allowed_to_go_on_turning():
    watch = Watch().add(ALFA, 0, -1.0, 0).add(BRAVO, 1.0, 0, 330).run(20)
    for _ in range(10):
        watch.turn(BRAVO, -6)
        watch.sail(10)
        watch.core.tick(watch.now)
        if job := watch.core.next_job(watch.now):
            break
    (way,) = job.swings[str(ALFA)]
    now_deg = course_of(watch.vessels[BRAVO].heading)
    assert course_of(way.track.at(300).heading) == pytest.approx(now_deg - 30, abs=1)

    def least_factor(job):
        answer = solve(job, watch.core.waters)
        advised = replace(answer.ships[0], route=answer.trajectories[str(ALFA)])
        return min(passing(advised, each).factor for each in (way, watch.core.outlook.ships[BRAVO].ship))

    assert least_factor(replace(job, swings={})) < 1 <= least_factor(job)
