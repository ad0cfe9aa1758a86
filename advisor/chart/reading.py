"""From files in any of the formats, or the names of bundled charts, to one chart."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from advisor.chart.doubts import doubts_of_distance, doubts_of_flow, doubts_of_whole
from advisor.chart.enc import SAFETY_DEPTH_M, chart_of_cell, is_cell
from advisor.chart.features import Feature, check_vertices, members, read_features, word
from advisor.chart.geojson import chart_of_kinds
from advisor.chart.model import Chart
from advisor.chart.osm.building import chart_of_seamarks
from advisor.chart.osm.elements import read_elements
from advisor.chart.osm.seamarks import role_of, tags_of
from advisor.chart.osm.xml import parse_osm
from advisor.chart.shapes import Box, clipped, rounded, swapped
from advisor.files.bundled import CONFIG
from advisor.files.errors import InputError
from advisor.files.packed import read_files
from advisor.files.text import decode_text, parse_json

__all__ = ["SAFETY_DEPTH_M", "bundled_charts", "read_chart"]

_CHART_FILE = re.compile(r"\.(geojson|json|osm|000)$", re.IGNORECASE)
_FOREIGN = {b"\0\0\x27\x0a": "a shapefile", b"SQLite format": "a GeoPackage", b"\0\0\0\r\n\tOSM": "an .osm.pbf"}


def bundled_charts() -> dict[str, Path]:
    return {path.stem: path for path in sorted((CONFIG / "charts").glob("*.geojson"))}


def read_chart(
    names: Sequence[str | Path],
    bbox: tuple[float, float, float, float] | None = None,
    safety_depth_m: float = SAFETY_DEPTH_M,
) -> Chart:
    """Combine the charts named, and cut them to `bbox`: west, south, east, north. Nothing is printed: see `.doubts`.

    In an ENC cell, water shallower than `safety_depth_m` is an obstacle.
    """
    if not 0 <= safety_depth_m <= 1000:
        raise InputError(f"the safety depth is {safety_depth_m:g}, but must be from 0 to 1000 metres")
    if not names:
        return Chart()
    box, given = bbox and Box(*bbox), ", ".join(map(str, names))
    charts = [chart for name in names for chart in _read(_find(name), box, safety_depth_m, len(names) > 1)]
    chart = _combined(charts)
    if box:
        chart = _cut(chart, box, given)
    if not chart.parts:
        raise InputError("\n".join([f"{given}: holds no lane, zone or obstacle that could be built", *chart.doubts]))
    check_vertices(shapely.get_num_coordinates([part.geometry for part in chart.parts]).sum(), given)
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


def _read(path: Path, box: Box | None, safety_depth_m: float, among_others: bool) -> Iterator[Chart]:
    """A zip may hold several charts, and other files too, as an ENC exchange set does."""
    files = read_files(path)
    names = [name for name in files if len(files) == 1 or _CHART_FILE.search(name)]
    if not names:
        raise InputError(f"{path}: this zip holds no .geojson, .json, .osm or .000 file")
    for name in names:
        if is_cell(files[name]):
            chart = chart_of_cell(name, files[name], _updates(name, files), safety_depth_m)
        else:
            chart = _from_text(_text(files.pop(name), name), name, box, among_others or len(names) > 1)
        file = Path(name).name
        yield replace(chart, name=chart.name or file.split(".")[0], doubts=tuple(f"{file}: {d}" for d in chart.doubts))


def _updates(cell: str, files: dict[str, bytes]) -> dict[str, bytes]:
    """By ending, the files .001, .002 and so on that lie beside a cell, in its folder or its zip."""
    pattern = re.compile(re.escape(Path(cell).stem) + r"\.(?!000)\d\d\d")
    if Path(cell).is_file():
        beside = (path for path in Path(cell).parent.iterdir() if pattern.fullmatch(path.name))
        files = {name: content for path in beside for name, content in read_files(path).items()}
    return {Path(name).suffix: content for name, content in files.items() if pattern.fullmatch(Path(name).name)}


def _text(content: bytes, name: str) -> str:
    for mark, form in _FOREIGN.items():
        if content.startswith(mark):
            raise InputError(f"{name}: {form} cannot be read; convert it to GeoJSON or .osm")
    return decode_text(content, name)


def _from_text(text: str, name: str, box: Box | None, among_others: bool) -> Chart:
    document = parse_osm(text, name) if re.match(r"\s*<", text) else parse_json(text, name)
    top = members(document)
    features = list(read_elements(top, name) if "elements" in top else read_features(document, name))
    has_kinds = "elements" not in top and any(word(feature.tags.get("kind")) for feature in features)
    if "elements" in top or (not has_kinds and any(role_of(tags_of(feature)) for feature in features)):
        chart = chart_of_seamarks(features, name, box)
    else:
        chart = _land(features, name) if among_others and not has_kinds else chart_of_kinds(features, name)
        chart = replace(chart, doubts=(*chart.doubts, *doubts_of_flow(chart)))
    title, attribution = (value if isinstance(value := top.get(key), str) else None for key in ("name", "attribution"))
    return replace(chart, name=title or "", attribution=attribution or chart.attribution)


def _land(features: list[Feature], name: str) -> Chart:
    """Bare polygons given with a scheme are its coast."""
    chart = chart_of_kinds([replace(feature, tags=feature.tags | {"kind": "obstacle"}) for feature in features], name)
    return replace(chart, doubts=("no feature has a kind, so all are taken for obstacles", *chart.doubts))


def _combined(charts: list[Chart]) -> Chart:
    """A part that an earlier file gave is not taken again."""
    parts = list(charts[0].parts)
    for chart in charts[1:]:
        known = set(parts)
        parts += [part for part in chart.parts if part not in known]
    credits = " / ".join(dict.fromkeys(chart.attribution for chart in charts if chart.attribution))
    doubts = dict.fromkeys(doubt for chart in charts for doubt in chart.doubts)
    return Chart(
        " + ".join(dict.fromkeys(chart.name for chart in charts)), tuple(parts), credits or None, tuple(doubts)
    )


def _cut(chart: Chart, box: Box, given: str) -> Chart:
    area, parts = box.area(), []
    for part in chart.parts:
        inside = clipped(part.geometry, area)
        if inside is part.geometry or (inside := rounded(inside)):
            parts.append(replace(part, geometry=inside))
    if not parts:
        turned = any(swapped(area).intersects(part.geometry) for part in chart.parts)
        hint = "latitude and longitude seem swapped" if turned else "its order is west,south,east,north"
        raise InputError("\n".join([f"{given}: nothing of the chart lies in the box {box}; {hint}", *chart.doubts]))
    return replace(chart, parts=tuple(parts))
