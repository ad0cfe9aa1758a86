"""Reads one chart from files in any of the formats, or from the names of bundled charts."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import reduce
from operator import and_
from pathlib import Path
from typing import TypeVar

import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.coast import with_coast
from advisor.chart.dangers import SAFETY_DEPTH_M
from advisor.chart.dates import ALWAYS, today
from advisor.chart.doubts import doubts_of_distance, doubts_of_whole
from advisor.chart.enc.building import chart_of_cell
from advisor.chart.enc.iso8211 import is_iso8211
from advisor.chart.enc.updates import CancelledCellError, cell_with_updates, superseded
from advisor.chart.features import Feature, check_vertices, members, read_features, read_listed, word
from advisor.chart.flows import doubts_of_flow, with_flows_checked
from advisor.chart.geojson import chart_of_kinds, with_validity
from advisor.chart.model import Chart, Part, Place
from advisor.chart.osm.building import chart_of_seamarks
from advisor.chart.osm.elements import read_elements
from advisor.chart.osm.tags import is_seamark_or_coast, meaning_of, tags_of
from advisor.chart.osm.xml import parse_osm
from advisor.chart.shapes import Box, clipped, rounded, swapped
from advisor.files.bundled import CONFIG
from advisor.files.errors import InputError
from advisor.files.packed import read_files
from advisor.files.text import decode_text, parse_json
from advisor.sea.collector import collector_paused

__all__ = ["SAFETY_DEPTH_M", "bundled_charts", "read_chart"]

_CHART_FILE = re.compile(r"\.(geojson|json|osm|000)$", re.IGNORECASE)
_FOREIGN = {b"\0\0\x27\x0a": "a shapefile", b"SQLite format": "a GeoPackage", b"\0\0\0\r\n\tOSM": "an .osm.pbf"}

Charted = TypeVar("Charted", Part, Place)


def bundled_charts() -> dict[str, Path]:
    """The files of the charts that come with the product, by name."""
    return {path.stem: path for path in sorted((CONFIG / "charts").glob("*.geojson"))}


@collector_paused()
def read_chart(
    names: Sequence[str | Path],
    bbox: tuple[float, float, float, float] | None = None,
    safety_depth_m: float = SAFETY_DEPTH_M,
    day: date | None = None,
    land: bool = False,
) -> Chart:
    """Combine the charts named, and cut them to `bbox`: west, south, east, north. Nothing is printed: see `.doubts`.

    Water and wrecks shallower than `safety_depth_m` are obstacles. The chart has what is in force on `day`, which is
    today in UTC by default: see `Chart.unchanged`. `land` adds the real coast in and round the chart's box.
    """
    if not 0 <= safety_depth_m <= 1000:
        raise InputError(f"the safety depth is {safety_depth_m:g}, but must be from 0 to 1000 metres")
    if not names and not (land and bbox):
        return Chart()
    box, given = bbox and Box(*bbox), ", ".join(map(str, names)) or "the coast"
    reader = _Reader(box, safety_depth_m, day or today())
    charts = [chart for name in names for chart in reader.read(_find(name), len(names) > 1)]
    chart = _combined(charts) if charts else Chart("coast")
    if box and chart.parts:
        chart = _cut(chart, box, given)
    if land:
        chart = with_coast(chart, box)
    if not chart.parts and not chart.depends_on_day:
        raise InputError("\n".join([f"{given}: holds no lane, zone or obstacle that could be built", *chart.doubts]))
    check_vertices(shapely.get_num_coordinates(_shapes(chart)).sum(), given)
    chart = with_flows_checked(chart)
    return replace(chart, doubts=(*chart.doubts, *doubts_of_distance(charts), *doubts_of_whole(chart)))


def _find(name: str | Path) -> Path:
    bundled = bundled_charts()
    try:
        if str(name).lower() in bundled and not Path(name).is_file():
            return bundled[str(name).lower()]
        if Path(name).exists():
            return Path(name)
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from error
    raise InputError(f"{name}: no such file, and no bundled chart of that name ({', '.join(bundled)})")


class _Reader:
    """Tells each file's format by its content, and hands it to that format's builder."""

    def __init__(self, box: Box | None, safety_depth_m: float, day: date) -> None:
        self._box, self._safety_depth_m, self._day = box, safety_depth_m, day

    def read(self, path: Path, among_others: bool) -> Iterator[Chart]:
        """The charts in one file. A zip may hold several, and other files too, as an ENC exchange set does."""
        files = read_files(path)
        names = [name for name in files if len(files) == 1 or _CHART_FILE.search(name)]
        if not names:
            raise InputError(f"{path}: this zip holds no .geojson, .json, .osm or .000 file")
        cells = {name: files[name] for name in names if is_iso8211(files[name])}
        outdated = superseded(cells)
        for name in names:
            if name in outdated:
                chart = Chart(doubts=("an earlier issue of this cell is left out",))
            elif name in cells:
                chart = self._from_cell(name, files, len(names) > 1)
            else:
                chart = self._from_text(_text(files.pop(name), name), name, among_others or len(names) > 1)
            file = Path(name).name
            doubts = tuple(f"{file}: {doubt}" for doubt in chart.doubts)
            yield replace(chart, name=chart.name or file.split(".")[0], doubts=doubts)

    def _from_cell(self, name: str, files: dict[str, bytes], one_of_a_set: bool) -> Chart:
        try:
            return chart_of_cell(cell_with_updates(name, files), self._safety_depth_m, self._day)
        except CancelledCellError:
            if one_of_a_set:  # the set may well hold the cells that replace it
                return Chart(doubts=("left out, as this cell is cancelled",))
            raise

    def _from_text(self, text: str, name: str, among_others: bool) -> Chart:
        document = parse_osm(text, name) if re.match(r"\s*<", text) else parse_json(text, name)
        top = members(document)
        features = list(read_elements(top, name) if "elements" in top else read_features(document, name))
        has_kinds = "elements" not in top and any(word(feature.tags.get("kind")) for feature in features)
        is_osm = is_seamark_or_coast if among_others else meaning_of  # a land file may have any stray tags
        if "elements" in top or (not has_kinds and any(is_osm(tags_of(feature)) for feature in features)):
            chart = chart_of_seamarks(features, name, self._box, self._safety_depth_m, self._day)
        else:
            places = top.get("places") if has_kinds else None
            if isinstance(places, list) and all(_is_place(each) for each in places):
                features += read_listed(places, "place", name)
            bare = among_others and features and not has_kinds
            chart = _land(features, name) if bare else chart_of_kinds(features, name)
            chart = with_validity(replace(chart, doubts=(*chart.doubts, *doubts_of_flow(chart))), top, name, self._day)
        title, credit = (value if isinstance(value := top.get(key), str) else None for key in ("name", "attribution"))
        return replace(chart, name=title or "", attribution=credit or chart.attribution)


def _text(content: bytes, name: str) -> str:
    for mark, form in _FOREIGN.items():
        if content.startswith(mark):
            raise InputError(f"{name}: {form} cannot be read; convert it to GeoJSON or .osm")
    return decode_text(content, name)


def _land(features: list[Feature], name: str) -> Chart:
    """Bare polygons, taken for the coast of the scheme that they are given with."""
    chart = chart_of_kinds([replace(feature, tags=feature.tags | {"kind": "obstacle"}) for feature in features], name)
    return replace(chart, doubts=("no feature has a kind, so all are taken for obstacles", *chart.doubts))


def _is_place(listed: object) -> bool:
    """Whether an item of a file's `places` is one of ours: a user's chart may use that member in its own way."""
    return "kind" in members(members(listed).get("properties"))


def _shapes(chart: Chart) -> list[BaseGeometry]:
    return [*(part.geometry for part in chart.parts), *(place.geometry for place in chart.places)]


def _combined(charts: list[Chart]) -> Chart:
    """One chart with the contents, credits and doubts of several."""
    return Chart(
        " + ".join(dict.fromkeys(chart.name for chart in charts)),
        _without_repeats([chart.parts for chart in charts]),
        " / ".join(dict.fromkeys(chart.attribution for chart in charts if chart.attribution)) or None,
        tuple(dict.fromkeys(doubt for chart in charts for doubt in chart.doubts)),
        _without_repeats([chart.places for chart in charts]),
        unchanged=reduce(and_, (chart.unchanged for chart in charts), ALWAYS),
        valid=reduce(and_, (chart.valid for chart in charts), ALWAYS),
    )


def _without_repeats(files: list[tuple[Charted, ...]]) -> tuple[Charted, ...]:
    """What each file gives, less what an earlier file gave."""
    kept = list(files[0])
    for file in files[1:]:
        known = set(kept)
        kept += [each for each in file if each not in known]
    return tuple(kept)


def _cut(chart: Chart, box: Box, given: str) -> Chart:
    area = box.area()
    if not (parts := tuple(_inside(chart.parts, area))) and not chart.depends_on_day:
        turned = any(swapped(area).intersects(part.geometry) for part in chart.parts)
        hint = "latitude and longitude seem swapped" if turned else "its order is west,south,east,north"
        raise InputError("\n".join([f"{given}: nothing of the chart lies in the box {box}; {hint}", *chart.doubts]))
    return replace(chart, parts=parts, places=tuple(_inside(chart.places, area)))


def _inside(charted: Iterable[Charted], area: BaseGeometry) -> Iterator[Charted]:
    for each in charted:
        inside = clipped(each.geometry, area)
        if inside is each.geometry or (inside := rounded(inside)):
            yield replace(each, geometry=inside)
