"""`tss-advisor chart`: check a chart, and print it in the product's own format."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import shapely
import typer

from advisor.chart.geojson import as_geojson
from advisor.chart.model import Chart, Kind
from advisor.chart.reading import SAFETY_DEPTH_M, read_chart
from advisor.chart.shapes import edges_of
from advisor.chart.waters import Waters
from advisor.cli.output import JsonFlag, for_a_person, print_json, print_lines, tell
from advisor.export.chart_plot import plot_chart
from advisor.files.errors import InputError

LANES_LISTED = 40


def chart(
    charts: Annotated[
        list[str],
        typer.Argument(
            metavar="CHART",
            help="GeoJSON, OpenStreetMap or S-57 files, or gdansk or bornholmsgat. Several are combined.",
            show_default=False,
        ),
    ],
    bbox: Annotated[str | None, typer.Option(metavar="W,S,E,N", help="Cut the chart to this box, in degrees.")] = None,
    safety_depth: Annotated[
        float, typer.Option(metavar="METRES", help="In an S-57 cell, shallower water is an obstacle.")
    ] = SAFETY_DEPTH_M,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the chart to a PNG, SVG or PDF.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Check a chart and print it in the product's own format.

    What is doubtful goes to standard error.

    Example: tss-advisor chart gdansk --bbox=18.6,54.4,18.9,54.6 --plot west.png > west.geojson
    """
    found = read_chart(charts, None if bbox is None else _box(bbox), safety_depth)
    if plot:
        plot_chart(Waters(found), plot)
    if for_a_person(as_json):
        print_lines(*_summary(found), *_lanes(found), "Redirect the output, or add --json, for the chart as GeoJSON.")
    else:
        print_json(as_geojson(found))
        tell(_summary(found)[0])
    for doubt in found.doubts:
        tell(f"doubtful: {doubt}")


def _box(text: str) -> tuple[float, float, float, float]:
    try:
        return edges_of(text)
    except InputError as error:
        raise InputError(f"--bbox={text}: {error}") from None


def _summary(found: Chart) -> list[str]:
    counts = Counter(part.kind for part in found.parts)
    kinds = [f"{counts[kind]} {kind.replace('_', ' ')}{'s' * (counts[kind] > 1)}" for kind in Kind if counts[kind]]
    lons, lats = shapely.get_coordinates([part.geometry for part in found.parts]).T
    east_of_middle = (lons - found.plane.lon + 180) % 360
    box = lons[east_of_middle.argmin()], lats.min(), lons[east_of_middle.argmax()], lats.max()
    extent = f"{len(lons):,} vertices, in the box {','.join(f'{degrees:.4f}' for degrees in box)}"
    return [f"{found.name}: {', '.join(kinds)}; {extent}", *filter(None, [found.attribution])]


def _lanes(found: Chart) -> list[str]:
    lanes = [part for part in found.parts if part.kind is Kind.LANE]
    lines = ["", "   flow   latitude  longitude  lane"] if lanes else []
    for lane in lanes[:LANES_LISTED]:
        flow = "  none" if lane.direction_deg is None else f"{lane.direction_deg:05.1f}°"
        inside = lane.geometry.representative_point()
        lines.append(f" {flow}  {inside.y:9.4f}  {inside.x:9.4f}  {lane.name or ''}".rstrip())
    if len(lanes) > LANES_LISTED:
        lines.append(f"  and {len(lanes) - LANES_LISTED} more")
    return [*lines, ""]
