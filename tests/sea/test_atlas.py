import pyproj
import pytest
from pytest import approx

from advisor.sea.atlas import Atlas

PLACES = [(55.0, 14.0), (1.2, 103.8), (-34.5, 18.4), (51.9, 179.99), (78.0, 15.0), (54.0, 4.0)]


@pytest.mark.parametrize("place", PLACES)
def test_distances_and_courses_are_true_wherever_on_earth_ships_are_heard(place):
    atlas = Atlas()
    others = [atlas.point(*each) for each in PLACES if each != place]
    lon, lat, _ = pyproj.Geod(ellps="WGS84").fwd(*place[::-1], 70, 5000)
    here, there = atlas.point(*place), atlas.point(lat, lon)
    assert abs(there - here) == approx(5000, rel=0.01) and atlas.true_course(here, there - here) == approx(70, abs=0.5)
    assert atlas.lat_lon(there) == approx((lat, lon)) and min(abs(here - other) for other in others) > 500_000
