"""Courses on the plane, against short steps on the ellipsoid."""

import pyproj
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from advisor.sea.geometry import angle_between
from advisor.sea.plane import Plane

EARTH = pyproj.Geod(ellps="WGS84")


@given(st.floats(-65, 65), st.floats(-180, 180), st.floats(-12, 12), st.floats(-12, 12), st.floats(0, 360))
def test_a_true_course_lies_on_the_plane_as_a_step_along_it_does(lat, lon, north, east, course_deg):
    plane, lat, lon = Plane(lat, lon), lat + north, lon + east
    lon_ahead, lat_ahead, _ = EARTH.fwd(lon, lat, course_deg, 10)
    point, heading = plane.point(lat, lon), plane.heading(lat, lon, course_deg)
    assert angle_between(heading, plane.point(lat_ahead, lon_ahead) - point) == approx(0, abs=0.01)
    assert (plane.true_course(point, heading) - course_deg + 180) % 360 - 180 == approx(0, abs=0.01)
