import pytest

from advisor.sea.geometry import angle_between, heading_of
from advisor.sea.units import KNOT
from advisor.simulation.hull import Helm, Hull
from advisor.simulation.vessel import Crew, Vessel
from tests.simulation.ships import ship


def sailed(hull, helm, seconds):
    """Her heading, position and speed at each second."""
    return [
        hull.sail(helm, 1.0) or (angle_between(1j, hull.heading), hull.position, hull.speed) for _ in range(seconds)
    ]


@pytest.mark.parametrize("slow", [False, True])
@pytest.mark.parametrize(("length_m", "speed_kn"), [(12, 25), (120, 12), (330, 14), (330, 4)])
def test_any_hull_steadies_on_a_new_heading_with_little_overshoot(length_m, speed_kn, slow):
    hull = Hull(ship(length_m=length_m, speed_kn=speed_kn), slow=slow)
    headings = [heading for heading, _, _ in sailed(hull, Helm(heading_of(40), hull.speed), 2400)]
    assert max(headings) < 48
    assert headings[-1] == pytest.approx(40, abs=0.5)


def test_a_slow_hull_turns_later_and_carries_her_way_further():
    def trial(slow):
        turning, stopping = (Hull(ship(length_m=300), slow=slow) for _ in range(2))
        turn = sailed(turning, Helm(heading_of(60), turning.speed), 600)
        stop = sailed(stopping, Helm(1j, 0.0), 3600)
        assert stop[-1][2] < 0.01
        return next(k for k, (heading, _, _) in enumerate(turn) if heading > 30), abs(stop[-1][1]) / 300

    (handy_s, handy_lengths), (slow_s, slow_lengths) = trial(False), trial(True)
    assert slow_s > 1.5 * handy_s
    assert handy_lengths < 8 < 11 < slow_lengths < 15  # IMO's standard for stopping is 15 lengths


def test_a_ship_keeps_her_track_across_a_current_by_heading_up_into_it():
    vessel = Vessel(ship(), Crew(), current=2 * KNOT, slow=True)
    for now in range(900):
        vessel.sail(now)
    assert vessel.hull.position == pytest.approx(900j * 12 * KNOT, abs=5)
    assert angle_between(1j, vessel.hull.heading) == pytest.approx(-9.5, abs=0.1)
