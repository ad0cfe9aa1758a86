"""How well lanes are built from OpenStreetMap.

    python benchmarks/charts.py OSM_FOLDER CHART_FOLDER

Each osm_NAME.geojson is compared with NAME.geojson where there is one. Every extract is also built again with each
lane's line cut to a short arrow, and compared with what its whole lines gave.
"""

import argparse
import json
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely
from shapely.geometry import mapping, shape
from shapely.ops import substring

from advisor.chart.model import Chart, Kind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.files.text import read_json
from advisor.sea.geometry import angle_between

FLOW_WITHIN_DEG = 10
ARROW = (0.45, 0.55)  # of a line's length
SEA_LANE_DEG = 0.05  # a lane line with no boundary, line or zone this near is mostly an arrow on a river or canal


def compare(built: Chart, reference: Chart) -> str:
    """What is covered with the right flow, and what is spilt outside, as shares of the reference's lanes."""
    ours, theirs = Waters(built, reference.plane), Waters(reference)
    covered = shapely.union_all(
        [
            lane.area.intersection(true.area)
            for lane in ours.lanes
            for true in theirs.lanes
            if abs(angle_between(lane.flow, true.flow)) <= FLOW_WITHIN_DEG
        ]
    )
    whole = theirs.area(Kind.LANE)
    spilt = ours.area(Kind.LANE).difference(whole)
    return f"covered {covered.area / whole.area:6.1%}, spilt {spilt.area / whole.area:5.1%}"


def is_lane(feature: dict) -> bool:
    return feature["properties"].get("seamark:type") == "separation_lane"


def with_arrows(extract: Path) -> Chart:
    document = read_json(extract)
    for feature in filter(is_lane, document["features"]):
        if not (line := shape(feature["geometry"])).is_closed:
            feature["geometry"] = mapping(substring(line, *ARROW, normalized=True))
    with TemporaryDirectory() as folder:
        Path(folder, "arrows.geojson").write_text(json.dumps(document))
        return read_chart([Path(folder, "arrows.geojson")])


def share_built(extract: Path, built: Chart) -> str:
    """A lane's line counts as built when at least half of it lies in lanes."""
    features = read_json(extract)["features"]
    lines = np.array([shape(feature["geometry"]) for feature in features if is_lane(feature)])
    limits = shapely.STRtree([shape(feature["geometry"]) for feature in features if not is_lane(feature)])
    lanes = shapely.union_all([part.geometry for part in built.parts if part.kind is Kind.LANE])
    done = shapely.length(shapely.intersection(lines, lanes)) >= shapely.length(lines) / 2
    at_sea = np.unique(limits.query(lines, "dwithin", SEA_LANE_DEG)[0])
    return (
        f"{done.sum()} of {len(lines)} lane lines built ({done.mean():.0%}); "
        f"of those with a limit near, {done[at_sea].sum()} of {len(at_sea)} ({done[at_sea].mean():.0%})"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("osm", type=Path)
    parser.add_argument("charts", type=Path)
    folders = parser.parse_args()
    for extract in sorted(folders.osm.glob("osm_*.geojson*")):
        name, start = extract.name.split(".")[0].removeprefix("osm_"), time.process_time()
        built = read_chart([extract])
        print(f"{name}: {time.process_time() - start:.1f} s of CPU; {share_built(extract, built)}")
        if (reference := folders.charts / f"{name}.geojson").exists():
            print(f"  against the reference: {compare(built, read_chart([reference]))}")
        if not any("one local plane" in doubt for doubt in built.doubts):
            print(f"  from arrows alone:     {compare(with_arrows(extract), built)}")


if __name__ == "__main__":
    main()
