"""AIS does not say which way a ship will take at a junction."""

from dataclasses import replace

import pytest
from advisor.advice.forecast import passing
from advisor.advice.search import solve
from advisor.advice.turnings import turnings

from advisor.chart.model import Kind
from advisor.sea.domain import domain_of
from advisor.sea.geometry import course_of, heading_of
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import NM
from tests.advice.watch import ALFA, BRAVO, Watch, crossing, ship
from tests.risk.traffic import box, waters_of

JUNCTION = waters_of(
    box(Kind.PRECAUTIONARY_AREA, -1, -1, 1, 1),
    box(Kind.LANE, 0, -9, 1, -1, 0),
    box(Kind.LANE, 0, 1, 1, 9, 0),
    box(Kind.LANE, -1, -9, -0.2, -1, 180),
    box(Kind.LANE, 1, -1, 9, -0.1, 90),
    box(Kind.LANE, 1, 0.1, 9, 1, 270),
)


def test_a_ship_in_a_lane_may_turn_into_one_that_leads_out_but_not_back_or_against_the_flow():
    northbound = ship(0.5, -2, 0)
    (way,) = turnings(northbound, JUNCTION)
    assert course_of(way.track.at(way.track.duration_s).heading) == pytest.approx(90, abs=1)
    assert way.track.at(200).position == pytest.approx(northbound.track.at(200).position, abs=1)
    assert way.id != northbound.id and not way.cooperative


@pytest.mark.parametrize(
    "other",
    [ship(0.5, -8, 0), ship(-3, -3, 45, 20), ship(0.5, 2, 0), ship(0.5, 0, 0, 0)],
    ids=["far from it", "not by a lane", "past it", "stopped"],
)
def test_other_ships_have_no_turnings(other):
    assert not list(turnings(other, JUNCTION))


def test_advice_holds_whether_the_other_ship_turns_off_or_not():
    watch = crossing()
    watch.core.tick(watch.now)
    job = watch.core.next_job(watch.now)
    other = next(each for each in job.situation.ships if each.id == str(BRAVO))
    corner = other.position + other.heading * 1.5 * NM
    route = Trajectory.at_speed([other.position, corner, corner + heading_of(240) * 5 * NM], other.speed)
    turning = replace(other, id="turning", route=route)

    def factors(job):
        answer = solve(job, watch.core.waters)
        advised = replace(answer.ships[0], route=answer.trajectories[str(ALFA)])
        return [passing(advised, each).factor for each in (other, turning)]

    assert min(factors(job)) < 1 < min(factors(replace(job, turnings={str(ALFA): (turning,)})))


@pytest.mark.parametrize(("north", "advised"), [(-2.6, True), (2.0, False)], ids=["at the junction", "beyond it"])
def test_a_close_overtaking_that_is_safe_in_the_lane_is_not_left_to_happen_at_a_turning(north, advised):
    watch = Watch(JUNCTION.chart, domains=dict.fromkeys((ALFA, BRAVO), domain_of(50)))
    watch.add(BRAVO, 0.5, north, 0, 14).add(ALFA, 0.615, north - 0.55, 0, 18).run(120)
    assert watch.of_type("encounter")
    assert bool(watch.manoeuvres(ALFA)) is advised
