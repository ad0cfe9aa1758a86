import pytest

from tests.fleet import meeting_at
from tests.planning.waypoints.samples import (
    NORTH,
    rater_for,
)


@pytest.fixture
def space():
    return rater_for(NORTH, None, meeting_at(0j, "B", 180, seconds=1500))[0].spaces[0]
