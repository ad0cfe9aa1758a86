"""A region answers as shapely does."""

import numpy as np
import shapely

from advisor.sea.region import Region


def test_a_region_holds_just_the_points_that_its_shape_does():
    shape = shapely.Point(300, -200).buffer(18_000).difference(shapely.box(-2500, -40, 2500, 40))
    points = np.random.default_rng(0).uniform(-24_000, 24_000, (3000, 2))
    region, expected = Region(shape), shapely.intersects_xy(shape, *points.T)
    assert [complex(*point) in region for point in points] == expected.tolist() and 0.2 < expected.mean() < 0.8


def test_an_empty_region_holds_nothing_and_none_holds_what_is_not_a_number():
    assert 0j not in Region(shapely.Polygon()) and complex(np.nan, 0) not in Region(shapely.box(-1, -1, 1, 1))
