import pytest
from pytest import approx

from advisor.prediction.motion import observe
from advisor.sea.geometry import course_of, heading_of
from advisor.sea.units import KNOT
from ingest.target import Fix


def motion(courses, speeds=None, every_s=10.0):
    speeds = speeds or [12.0] * len(courses)
    history = tuple(
        Fix(every_s * k, 55.0, 14.0, *both, None) for k, both in enumerate(zip(speeds, courses, strict=True))
    )
    return observe(history, heading_of(courses[-1]) * speeds[-1] * KNOT)


@pytest.mark.parametrize(
    ("courses", "expected"),
    [([359.5, 0.5, 359.0, 1.0], 0.0), ([10, 10, 10, 14], 14), ([0, 2, 4, 6], 6)],
    ids=["yawing about north", "a fresh alteration", "a steady turn"],
)
def test_yaw_is_averaged_away_and_an_alteration_is_not(courses, expected):
    assert course_of(motion(courses).velocity * heading_of(90) / 1j) == approx(expected + 90, abs=0.01)


@pytest.mark.parametrize(
    ("speeds", "expected"),
    [([11.9, 12.0, 11.9, 12.2], 12.0), ([12, 12, 12, 11.2], 11.2), ([12, 11.7, 11.4, 11.1], 11.1)],
    ids=["noise", "a fresh change", "steady slowing"],
)
def test_so_is_noise_in_her_speed(speeds, expected):
    assert abs(motion([0] * 4, speeds).velocity) / KNOT == approx(expected)


@pytest.mark.parametrize(
    ("every_s", "courses", "expected"),
    [
        (10, [350, 356, 4], 0.7),
        (20, [20, 12], -0.4),
        (10, [0, 30, 31, 31], 0),
        (60, [0, 5], 0),
        (60, [0, 30], 0.5),
        (20, [None, 20], 0),
    ],
    ids=["through north", "to port", "steadied", "a slow drift", "seldom heard", "one course only"],
)
def test_a_ship_is_seen_to_be_in_a_turn(every_s, courses, expected):
    assert motion(courses, every_s=every_s).turn_deg_s == approx(expected)
