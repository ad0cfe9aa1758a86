"""Turns GeoParquet's column of points into latitudes and longitudes. Needs pyarrow."""

import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyproj
import shapely

from ingest.errors import IngestError
from ingest.tables.columnar import Numbers

_USUAL_NAMES = ("geometry", "geom")  # for a file that has no GeoParquet metadata
_WKB_POINT = np.dtype([("little_endian", "u1"), ("kind", "<u4"), ("x", "<f8"), ("y", "<f8")])
_DECIMALS = 8  # of a degree that is worked out from a projection: a millimetre


class PointColumn:
    """A file's primary geometry column, as WKB or as GeoArrow points, in any coordinate system."""

    def __init__(self, name: str, transformer: pyproj.Transformer | None) -> None:
        self.name, self._transformer = name, transformer

    @classmethod
    def find(cls, file: str, schema: Any) -> "PointColumn | None":
        """Find the geometry column of a GeoParquet file.

        None if the file has no geometry. Raises IngestError if its metadata cannot be used.
        """
        if not (metadata := (schema.metadata or {}).get(b"geo")):
            return next((cls(name, None) for name in schema.names if name.lower() in _USUAL_NAMES), None)
        try:
            described = json.loads(metadata)
            name = described["primary_column"]
            crs = pyproj.CRS(described["columns"][name].get("crs") or "OGC:CRS84")
            in_degrees = crs.equals("OGC:CRS84", ignore_axis_order=True)
            transformer = None if in_degrees else pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
        except (ValueError, LookupError, TypeError, AttributeError, pyproj.exceptions.ProjError) as error:
            raise IngestError(f"{file}: its GeoParquet metadata cannot be used ({str(error)[:200]})") from None
        return cls(name, transformer) if name in schema.names else None

    def lat_lon(self, file: str, points: Any) -> tuple[Numbers, Numbers]:
        """NaN for a row that has no point. Raises IngestError if the column holds other shapes."""
        points = getattr(points, "storage", points)
        if pa.types.is_struct(points.type) and {"x", "y"} <= {field.name for field in points.type}:
            parts = dict(zip((field.name for field in points.type), points.flatten(), strict=True))
            x, y = (parts[axis].cast(pa.float64()).to_numpy(zero_copy_only=False) for axis in "xy")
        elif pa.types.is_nested(points.type):
            raise self._not_points(file)
        else:
            x, y = _plain_points(points) or self._any_points(file, points)
        if self._transformer:
            x, y = np.round(self._transformer.transform(x, y), _DECIMALS)
        return y, x

    def _any_points(self, file: str, points: Any) -> tuple[Numbers, Numbers]:
        is_text = pa.types.is_string(points.type) or pa.types.is_large_string(points.type)
        read: Any = shapely.from_wkt if is_text else shapely.from_wkb
        try:
            shapes = read(points.to_numpy(zero_copy_only=False), on_invalid="ignore")
        except TypeError:
            raise self._not_points(file) from None
        if (shapely.get_type_id(shapes) > shapely.GeometryType.POINT).any():
            raise self._not_points(file)
        x, y, _, _ = shapely.bounds(shapes).T
        return x, y

    def _not_points(self, file: str) -> IngestError:
        return IngestError(f"{file}: its {self.name} column holds other things than points. Each row is one position")


def _plain_points(points: Any) -> tuple[Numbers, Numbers] | None:
    """The coordinates straight from the column's bytes, if every row is a little-endian WKB point in two dimensions."""
    if points.null_count or not len(points):
        return None
    try:
        fixed = points.cast(pa.binary(_WKB_POINT.itemsize))
    except pa.ArrowException:
        return None
    wkb = np.frombuffer(fixed.buffers()[1], _WKB_POINT, len(fixed), fixed.offset * _WKB_POINT.itemsize)
    return (wkb["x"].copy(), wkb["y"].copy()) if ((wkb["little_endian"] == 1) & (wkb["kind"] == 1)).all() else None
