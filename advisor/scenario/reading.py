"""Reads a scenario file and its chart, and checks that its places make sense on that chart."""

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import shapely

from advisor.chart.model import Chart, Kind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.files.bundled import CONFIG
from advisor.files.errors import InputError
from advisor.files.text import read_json
from advisor.scenario.entries import refusal, validate
from advisor.scenario.maritime_schema import as_scenario, is_traffic_situation
from advisor.scenario.model import ScenarioFile, ShipEntry
from advisor.scenario.scenario import SAME_PLACE_M, Scenario
from advisor.sea.plane import Plane
from advisor.sea.units import NM

MOST_BYTES = 16 * 2**20  # of one scenario file
FARTHEST_NM = 500  # from the first ship; out there the plane stretches distances by 0.35%
CHART_WITHIN_NM = 100  # a chart that is all farther than this from the first ship gets a warning


def read_scenario(scenario: str | Path | Mapping[str, Any]) -> Scenario:
    """Read a scenario from a file, ours or DNV's, a bundled example's name, or a dict of the file's form.

    Raises InputError, whose message names the file, the ship and the field.
    """
    if isinstance(scenario, Mapping):
        return _scenario(scenario, Path("scenario"))
    path = _find(Path(scenario))
    return _scenario(read_json(path, MOST_BYTES, allow_nan=True), path)


def read_scenarios(paths: Iterable[Path]) -> list[Scenario]:
    """Read several scenarios, and raise one InputError that tells of every bad file, before any work is done."""
    scenarios, problems = [], []
    for path in paths:
        try:
            scenarios.append(read_scenario(path))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    return scenarios


def _find(path: Path) -> Path:
    """The file that a path means. A bare word that names no file is one of the bundled examples."""
    if path.suffix or path.name != str(path) or os.path.lexists(path):
        return path
    examples = {example.stem: example for example in sorted((CONFIG / "scenarios").glob("*.json"))}
    if path.name not in examples:
        raise InputError(f"{path}: no such file, and no bundled example of that name ({', '.join(examples)})")
    return examples[path.name]


def _scenario(document: Any, path: Path) -> Scenario:
    doubts: list[str] = []
    if is_traffic_situation(document):
        document, doubts = as_scenario(document, str(path))
    file = validate(ScenarioFile, document, str(path))
    waters = Waters(_chart(file.chart, path), Plane(file.ships[0].lat, file.ships[0].lon))
    if problems := [f"ship {ship.id!r}: {problem}" for ship in file.ships for problem in _misplaced(ship, waters)]:
        raise refusal(str(path), problems)
    if _is_elsewhere(waters):
        doubts.append(
            f"no part of the chart is within {CHART_WITHIN_NM} NM of the first ship. Are lat and lon swapped?"
        )
    named = [f"{path}: {doubt}" for doubt in doubts] + [
        f"{waters.chart.name}: {doubt}" for doubt in waters.chart.doubts
    ]
    return Scenario(file.name or path.stem, file, waters, tuple(named))


def _chart(named: str | list[str] | None, scenario: Path) -> Chart:
    if not named:
        return Chart()
    try:
        return _chart_once(tuple(_locate(name, scenario) for name in ([named] if isinstance(named, str) else named)))
    except (InputError, OSError) as error:
        raise refusal(f"{scenario}: chart", str(error).splitlines()) from None


def _locate(name: str, scenario: Path) -> tuple[str, int]:
    """A chart's file or bundled name, and when it was last changed."""
    path = scenario.parent / name.replace("\\", "/")
    if path.is_file():
        return str(path.resolve()), path.stat().st_mtime_ns
    return name if name.isalnum() else str(path), 0


@lru_cache(maxsize=4)
def _chart_once(files: tuple[tuple[str, int], ...]) -> Chart:
    """Read a chart, unless an earlier scenario used the same files and they have not changed since."""
    return read_chart([name for name, _ in files])


def _misplaced(ship: ShipEntry, waters: Waters) -> Iterator[str]:
    """What is wrong with a ship's places: too far off, on land, or a destination where she already is."""
    start = waters.plane.point(ship.lat, ship.lon)
    places = (
        {"destination": ship.destination} if ship.destination else {f"route[{k}]": p for k, p in enumerate(ship.route)}
    )
    ahead = {} if ship.stopped else {field: waters.plane.point(p.lat, p.lon) for field, p in places.items()}
    for field, point in {"lat, lon": start, **ahead}.items():
        if abs(point) > FARTHEST_NM * NM:
            yield f"{field}: is {abs(point) / NM:.0f} NM from the first ship, and the limit is {FARTHEST_NM} NM"
            return
    if not ship.stopped and waters.is_in(Kind.OBSTACLE, start):  # a stopped ship may well lie at a quay
        yield "lat, lon: she is on land, or in another obstacle"
    if ahead:
        field, end = list(ahead.items())[-1]
        if ship.cooperative and waters.is_in(Kind.OBSTACLE, end):
            yield f"{field}: her destination is on land, or in another obstacle"
        if all(abs(point - start) < SAME_PLACE_M for point in ahead.values()):
            yield f"{field}: she is there already"


def _is_elsewhere(waters: Waters) -> bool:
    """Whether the whole chart is far from the first ship."""
    areas = [waters.area(kind) for kind in Kind]
    return bool(waters.chart.parts) and not shapely.dwithin(areas, shapely.Point(0, 0), CHART_WITHIN_NM * NM).any()
