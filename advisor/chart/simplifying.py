"""Simplifies a detailed coast outwards: the result has few vertices, and covers all the land that it is given."""

import numpy as np
import shapely
from numpy.typing import NDArray

from advisor.chart.shapes import Shapes, made_valid
from advisor.sea.geometry import Floats

FEW_VERTICES = 5_000  # so many are kept as they are: a clearance is drawn round them in a fraction of a second
VERTEX_BUDGET = 15_000  # for a simplified coast: a clearance is drawn round so many in well under a second
PLAIN_VERTICES = 32  # a polygon with no more, such as the ring round a buoy, has nothing worth removing
TOLERANCES_M = (160.0, 80.0, 40.0, 20.0, 10.0, 5.0)  # the coast moves seaward by about this, and under three times it
RUN_EDGES = 256  # simplified at a time: on a saw-toothed line the work grows with the square of this


def simplified_outwards(polygons: Shapes) -> Shapes:
    """For each polygon in metres, a valid area that covers it, with little of the roughness of its outline.

    Each outline is simplified by Douglas and Peucker's method, and then moved out by the tolerance.
    """
    counts = shapely.get_num_coordinates(polygons)
    detailed = counts > PLAIN_VERTICES
    if counts[detailed].sum() <= FEW_VERTICES:
        return made_valid(polygons)
    rings, polygon_of_ring = shapely.get_rings(polygons[detailed], return_index=True)
    runs, ring_of_run = _runs_of(rings)
    tolerance_m, simple_runs = _finest_worthwhile(runs)
    places, run = shapely.get_coordinates(simple_runs, return_index=True)
    drawn = np.asarray(shapely.polygons(_rings_of(places, ring_of_run[run]), indices=polygon_of_ring))
    simple = shapely.make_valid(drawn, method="structure", keep_collapsed=True)
    with np.errstate(invalid="ignore", divide="ignore"):  # GEOS finds that edges in a line have no mitre by trying it
        # GEOS lets a buffer fall short by a hundredth.
        grown = shapely.buffer(simple, 1.02 * tolerance_m, cap_style="square", join_style="mitre", mitre_limit=1.5)
    shapely.prepare(grown)
    short = ~shapely.covers(grown, polygons[detailed])  # where a spit has collapsed to nothing
    grown[short] = shapely.union(grown[short], made_valid(polygons[detailed][short]))
    result = polygons.copy()
    result[detailed], result[~detailed] = grown, made_valid(polygons[~detailed])
    return result


def _runs_of(rings: Shapes) -> tuple[Shapes, NDArray[np.intp]]:
    """Rings cut into short lines that share their ends, and the ring that each line is from."""
    runs = [
        (shapely.LineString(places[k : k + RUN_EDGES + 1]), number)
        for number, places in enumerate(map(shapely.get_coordinates, rings))
        for k in range(0, len(places) - 1, RUN_EDGES)
    ]
    return np.array([line for line, _ in runs], object), np.array([number for _, number in runs])


def _finest_worthwhile(runs: Shapes) -> tuple[float, Shapes]:
    """The least tolerance that keeps within the budget, or near what the greatest leaves; and the lines by it.

    On a rough shore the count leaps as the tolerance falls below the size of the roughness.
    """
    best, most = (TOLERANCES_M[0], runs), 0
    for tolerance_m in TOLERANCES_M:
        simple = shapely.simplify(runs, tolerance_m, preserve_topology=False)
        count = shapely.get_num_coordinates(simple).sum()
        most = most or max(VERTEX_BUDGET, 2 * count)
        if count > most:
            break
        best = tolerance_m, simple
    return best


def _rings_of(places: Floats, ring_of_place: NDArray[np.intp]) -> Shapes:
    """Closed rings from their places. One that has shrunk to a line repeats its places, as a ring needs four."""
    repeats = np.where(np.bincount(ring_of_place)[ring_of_place] < 4, 2, 1)
    return np.asarray(shapely.linearrings(places.repeat(repeats, axis=0), indices=ring_of_place.repeat(repeats)))
