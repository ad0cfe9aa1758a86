"""From files, or the names of bundled charts, to one chart."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from advisor.chart.features import members, read_features
from advisor.chart.geojson import chart_of_kinds
from advisor.chart.model import Chart
from advisor.files.bundled import CONFIG
from advisor.files.errors import InputError
from advisor.files.text import read_json


def bundled_charts() -> dict[str, Path]:
    return {path.stem: path for path in sorted((CONFIG / "charts").glob("*.geojson"))}


def read_chart(names: Sequence[str | Path], bbox: tuple[float, float, float, float] | None = None) -> Chart:
    charts = [_read(_find(name)) for name in names]
    return replace(charts[0], parts=tuple(part for chart in charts for part in chart.parts))


def _find(name: str | Path) -> Path:
    bundled = bundled_charts()
    if str(name).lower() in bundled and not Path(name).is_file():
        return bundled[str(name).lower()]
    if not Path(name).exists():
        raise InputError(f"{name}: no such file, and no bundled chart of that name ({', '.join(bundled)})")
    return Path(name)


def _read(path: Path) -> Chart:
    document = read_json(path)
    chart = chart_of_kinds(read_features(document, str(path)), str(path))
    return replace(
        chart, name=members(document).get("name") or path.stem, attribution=members(document).get("attribution")
    )
