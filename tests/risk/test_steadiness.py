import pytest
from advisor.risk.steadiness import course_made_good, speed_made_good, swing_deg

from ingest.target import Fix


@pytest.mark.parametrize(
    ("courses", "expected"),
    [([359.5, 0.5, 359.0, 1.0], 0.0), ([10, 10, 10, 14], 14), ([0, 2, 4, 6], 6)],
    ids=["yawing about north", "a fresh alteration", "a steady turn"],
)
def test_yaw_is_averaged_away_and_an_alteration_is_not(courses, expected):
    history = tuple(Fix(10.0 * k, 55.0, 14.0, 12.0, course, None) for k, course in enumerate(courses))
    assert course_made_good(courses[-1], history) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("speeds", "expected"),
    [([11.9, 12.0, 11.9, 12.2], 12.0), ([12, 12, 12, 11.2], 11.2), ([12, 11.7, 11.4, 11.1], 11.1)],
    ids=["noise", "a fresh change", "steady slowing"],
)
def test_so_is_noise_in_her_speed(speeds, expected):
    history = tuple(Fix(10.0 * k, 55.0, 14.0, knots, 0.0, None) for k, knots in enumerate(speeds))
    assert speed_made_good(speeds[-1], history) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("every_s", "courses", "expected"),
    [
        (10, [350, 356, 4], 8),
        (10, [20, 12], -8),
        (10, [0, 30, 31], 0),
        (60, [0, 5], 0),
        (60, [0, 20], 20),
        (10, [None, 20], 0),
    ],
    ids=["through north", "to port", "steadied", "a slow drift", "seldom heard", "one course only"],
)
def test_a_ship_is_seen_to_be_in_a_turn(every_s, courses, expected):
    history = tuple(Fix(every_s * k, 55.0, 14.0, 12.0, course, None) for k, course in enumerate(courses))
    assert swing_deg(history) == pytest.approx(expected)
