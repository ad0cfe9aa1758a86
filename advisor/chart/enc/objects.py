"""Reads the objects of an S-57 cell through GDAL's driver in pyogrio."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.dates import DateFields
from advisor.chart.enc.updates import Cell
from advisor.chart.shapes import mended
from advisor.files.errors import InputError, import_extra

_ABOUT_THE_DATA = ("DSID", "M_", "C_")  # classes that describe the cell, or only group other objects


@dataclass(frozen=True, eq=False)
class EncObject:
    """One feature of a cell."""

    acronym: str  # of its class in the S-57 object catalogue, such as TSSLPT
    attributes: dict[str, Any]  # by acronym, those that have a value
    shape: BaseGeometry  # valid, in degrees; empty if it has none

    @property
    def label(self) -> str:
        return f"{self.acronym} {self.attributes.get('RCID')}"

    @property
    def name(self) -> str | None:
        return self.attributes.get("OBJNAM") or None

    @property
    def dates(self) -> DateFields:
        return DateFields(*map(self.attributes.get, ("DATSTA", "DATEND", "PERSTA", "PEREND")))

    def codes(self, attribute: str) -> set[int]:
        """The numbers in an attribute that holds one code or a list of them."""
        values = np.atleast_1d(self.attributes.get(attribute, []))
        return {int(code) for value in values if (code := str(value).strip().removesuffix(".0")).isdecimal()}


def read_objects(cell: Cell) -> tuple[list[EncObject], list[str]]:
    """The cell's objects with its updates applied, and what GDAL complained of."""
    pyogrio = import_extra("pyogrio", "enc", "Reading an S-57 cell")
    with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        # GDAL finds updates by name, counting from .001 even after a re-issue, and looks in neighbouring folders too.
        path = Path(folder, "cell", "cell.000")
        path.parent.mkdir()
        for count, content in enumerate([cell.base, *cell.updates]):
            path.with_suffix(f".{count:03}").write_bytes(content)
        try:
            objects = [each for layer, _ in pyogrio.list_layers(path) for each in _read_layer(pyogrio, path, layer)]
        except (RuntimeError, ValueError, shapely.errors.GEOSException) as error:
            cause = str(error).replace(f"'{path}' ", "").split(";")[0]
            raise InputError(f"{cell.name}: GDAL cannot read it as an S-57 cell: {cause:.200}") from error
    reached = [each.codes("DSID_UPDN") for each in objects if each.acronym == "DSID"]
    if cell.updates and reached != [{cell.update}]:
        raise InputError(f"{cell.name}: GDAL could not apply its updates up to .{cell.update:03}")
    doubts = dict.fromkeys(f"GDAL: {complaint.message!s:.200}" for complaint in complaints)
    return [each for each in objects if not each.acronym.startswith(_ABOUT_THE_DATA)], list(doubts)


def _read_layer(pyogrio: Any, path: Path, layer: str) -> Iterator[EncObject]:
    about, _, packed, columns = pyogrio.raw.read(path, layer=layer)
    shapes = [None] * len(columns[0]) if packed is None else shapely.from_wkb(packed, on_invalid="fix")
    for shape, *values in zip(shapes, *columns, strict=True):
        attributes = {key: value for key, value in zip(about["fields"], values, strict=True) if _is_known(value)}
        yield EncObject(str(layer), attributes, shapely.Point() if shape is None else mended(shape))


def _is_known(value: Any) -> bool:
    return value is not None and not (isinstance(value, float | np.floating) and np.isnan(value))
