"""S-57 ENC cells, through GDAL's driver in pyogrio."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Chart, Kind, Part, plane_about
from advisor.chart.pieces import off_plane, parts_of, points_of, sectors_of
from advisor.chart.shapes import mended, rounded
from advisor.chart.waters import on_plane
from advisor.files.errors import InputError, import_extra
from advisor.sea.geometry import as_pairs

SAFETY_DEPTH_M = 10.0
DANGER_RADIUS_M = 20.0  # round a rock, a wreck or a pier that is charted as a point or a line

# Object classes and attribute values, from the S-57 object catalogue.
_SCHEME = {
    "TSSLPT": Kind.LANE,
    "TSEZNE": Kind.SEPARATION_ZONE,
    "TSELNE": Kind.SEPARATION_LINE,
    "ISTZNE": Kind.INSHORE_ZONE,
    "PRCARE": Kind.PRECAUTIONARY_AREA,
    "TSSCRS": Kind.PRECAUTIONARY_AREA,
    "TSSRON": Kind.LANE,
}
_SOLID = ("LNDARE", "SLCONS", "PONTON", "HULKES", "FLODOC", "OFSPLF", "PYLONS", "CAUSWY", "DAMCON")
_DEPTHS = ("DEPARE", "DRGARE")
_DANGERS = ("UWTROC", "WRECKS", "OBSTRN")
_NON_DANGEROUS_WRECK, _FOUL_GROUND = 1, 7  # CATWRK; CATOBS, "not dangerous to surface navigation"
_KEEP_OUT = {"7", "14"}  # RESTRN: entry prohibited, area to be avoided

Record = dict[str, Any]


def is_cell(content: bytes) -> bool:
    """By the leader of an ISO 8211 file."""
    return content[:5].isdigit() and content[5:9] == b"3LE1"


def chart_of_cell(name: str, cell: bytes, updates: Mapping[str, bytes], safety_depth_m: float) -> Chart:
    """`updates` are by ending, such as ".001". GDAL gets copies of the files, since it finds updates by their names."""
    _check_whole(name, cell, updates)
    pyogrio = import_extra("pyogrio", "enc", "Reading an S-57 cell")
    with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        for ending, content in {".000": cell, **updates}.items():
            Path(folder, f"cell{ending}").write_bytes(content)
        try:
            layers = _read_layers(pyogrio, Path(folder, "cell.000"))
        except (RuntimeError, ValueError, shapely.errors.GEOSException) as error:
            cause = str(error).replace(f"'{Path(folder, 'cell.000')}' ", "").split(";")[0]
            raise InputError(f"{name}: GDAL cannot read it as an S-57 cell: {cause:.200}") from error
    if not any(layers.values()):
        raise InputError(f"{name}: this S-57 file holds no scheme, land or depths")
    doubts = list(dict.fromkeys(f"GDAL: {complaint.message!s:.200}" for complaint in complaints))
    parts = [*_scheme(layers, doubts), *_obstacles(layers, safety_depth_m, doubts)]
    title = PurePosixPath(name).stem
    return Chart(
        title, tuple(parts), f"ENC cell {title}, safety depth {safety_depth_m:g} m. Not for navigation.", tuple(doubts)
    )


def _check_whole(name: str, cell: bytes, updates: Mapping[str, bytes]) -> None:
    """GDAL reads as far as it can and says little, which could lose a hazard. Each record begins with its length."""
    for file, content in {name: cell, **{f"{name}, update {end}": update for end, update in updates.items()}}.items():
        at = 0
        while (length := content[at : at + 5]).isdigit() and int(length):
            at += int(length)
        if at > len(content) or (at < len(content) and length != b"00000"):  # a record over 99,999 bytes gives zeros
            raise InputError(f"{file}: this S-57 file is cut short or damaged, near byte {min(at, len(content)):,}")
    numbers = sorted(int(ending[1:]) for ending in updates)
    if missing := sorted(set(range(1, max(numbers, default=0))) - set(numbers)):
        raise InputError(f"{name}: update .{missing[0]:03} is missing, so the later ones cannot be applied")


def _read_layers(pyogrio: Any, path: Path) -> defaultdict[str, list[Record]]:
    layers = defaultdict[str, list[Record]](list)
    present = {layer for layer, _ in pyogrio.list_layers(path)}
    for layer in present & {*_SCHEME, *_SOLID, *_DEPTHS, *_DANGERS, "RESARE", "UNSARE", "SOUNDG"}:
        about, _, shapes, columns = pyogrio.raw.read(path, layer=layer)
        for shape, *values in zip(shapely.from_wkb(shapes, on_invalid="fix"), *columns, strict=True):
            record = {key: value for key, value in zip(about["fields"], values, strict=True) if _is_known(value)}
            if shape is None or shape.is_empty:
                warnings.warn(f"{layer} {record.get('RCID')} is left out, as it has no geometry", stacklevel=1)
            else:
                layers[layer].append(record | {"shape": mended(shape)})
    return layers


def _is_known(value: Any) -> bool:
    return value is not None and not (isinstance(value, float | np.floating) and np.isnan(value))


def _scheme(layers: Mapping[str, list[Record]], doubts: list[str]) -> Iterator[Part]:
    for layer, kind in _SCHEME.items():
        for record in layers[layer]:
            label, shape, name = f"{layer} {record.get('RCID')}", record["shape"], record.get("OBJNAM")
            if shapely.get_dimensions(shape) != (1 if kind is Kind.SEPARATION_LINE else 2):
                doubts.append(f"{label}: not built, as it is charted as a {shape.geom_type}")
            elif layer == "TSSRON":
                yield from _roundabout(shape, name)
            elif kind is Kind.LANE and "ORIENT" not in record:
                doubts.append(f"{label}: no flow is given (ORIENT), as at a junction; taken for a precautionary area")
                yield Part(Kind.PRECAUTIONARY_AREA, rounded(shape), name)
            else:
                yield Part(kind, rounded(shape), name, float(record["ORIENT"]) % 360 if kind is Kind.LANE else None)


def _roundabout(ring: BaseGeometry, name: str | None) -> Iterator[Part]:
    plane = plane_about([ring])
    sectors = sectors_of(on_plane([ring], plane)[0], 0j)
    return parts_of((sector._replace(name=name) for sector in sectors), plane)


def _obstacles(layers: Mapping[str, list[Record]], safety_depth_m: float, doubts: list[str]) -> Iterator[Part]:
    """Land and shoals are merged. A depth that is not known counts as too shallow."""
    records = [record for layer in (*_SOLID, "UNSARE") for record in layers[layer]]
    records += [record for layer in _DANGERS for record in layers[layer] if _is_dangerous(record, safety_depth_m)]
    records += [record for record in layers["RESARE"] if _KEEP_OUT & set(map(str, record.get("RESTRN", ())))]
    shapes = [record["shape"] for record in records] + _shoals(layers, safety_depth_m, doubts)
    areas = shapely.union_all([shape for shape in shapes if shape.area])
    shapely.prepare(areas)
    if specks := [shape for shape in shapes if not shape.area and not areas.covers(shape)]:
        plane = plane_about(specks)
        around = shapely.union_all(shapely.buffer(on_plane(specks, plane), DANGER_RADIUS_M, quad_segs=2))
        areas = areas.union(off_plane(around, plane))
    return (Part(Kind.OBSTACLE, area) for area in shapely.get_parts(rounded(areas)) if not area.is_empty)


def _is_dangerous(danger: Record, safety_depth_m: float) -> bool:
    if "VALSOU" in danger:
        return bool(danger["VALSOU"] < safety_depth_m)
    return bool(danger.get("CATWRK") != _NON_DANGEROUS_WRECK and danger.get("CATOBS") != _FOUL_GROUND)


def _shoals(layers: Mapping[str, list[Record]], safety_depth_m: float, doubts: list[str]) -> list[BaseGeometry]:
    """As on an ECDIS, all water inside the next deeper contour. Where the cell has none, its soundings decide."""
    contours = {band["DRVAL1"] for band in layers["DEPARE"] if "DRVAL1" in band}
    shallow = [area for layer in _DEPTHS for area in layers[layer] if area.get("DRVAL1", -1) < safety_depth_m]
    if not contours:
        doubts.append("no depths are charted in this cell")
    elif deeper := [depth for depth in contours if depth >= safety_depth_m]:
        if min(deeper) > safety_depth_m:
            doubts.append(
                f"no {safety_depth_m:g} m contour, so all water inside that of {min(deeper):g} m is an obstacle"
            )
    elif soundings := [record["shape"] for record in layers["SOUNDG"]]:
        doubts.append(
            f"no contour as deep as {safety_depth_m:g} m, so beyond that of {max(contours):g} m "
            "the nearest sounding says whether water is an obstacle"
        )
        deepest = [band for band in layers["DEPARE"] if band.get("DRVAL1") == max(contours)]
        open_water = shapely.union_all(
            [band["shape"] for band in deepest if band.get("DRVAL2", np.inf) > safety_depth_m]
        )
        shoals = shapely.union_all([area["shape"] for area in shallow]).difference(open_water)
        return [shoals, open_water.intersection(_nearer_the_shallows(soundings, shoals, safety_depth_m))]
    else:
        doubts.append(f"no contour as deep as {safety_depth_m:g} m and no soundings, so all its water is an obstacle")
    return [area["shape"] for area in shallow]


def _nearer_the_shallows(soundings: list[BaseGeometry], shoals: BaseGeometry, safety_depth_m: float) -> BaseGeometry:
    """The water that is nearer to a shallow sounding, or to the edge of a shoal, than to any deep sounding."""
    plane = plane_about(soundings)
    lons, lats, depths = shapely.get_coordinates(soundings, include_z=True).T
    sounded = plane.points(lats, lons).round()
    edge = points_of(on_plane([shoals], plane)[0].simplify(DANGER_RADIUS_M).segmentize(10 * DANGER_RADIUS_M)).round()
    shallow = np.union1d(sounded[~(depths >= safety_depth_m)], edge)
    sites = shapely.multipoints(as_pairs(np.concatenate([shallow, np.setdiff1d(sounded, shallow)])))
    cells = shapely.get_parts(shapely.voronoi_polygons(sites, ordered=True))
    return off_plane(shapely.union_all(cells[: len(shallow)]), plane)
