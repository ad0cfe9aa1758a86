"""`tss-advisor chart`: check a chart, and print it in the product's own format."""

from collections import Counter
from dataclasses import astuple
from datetime import date
from pathlib import Path
from typing import Annotated

import shapely
import typer

from advisor.chart.geojson import as_geojson
from advisor.chart.model import Chart, Kind, PlaceKind
from advisor.chart.reading import SAFETY_DEPTH_M, read_chart
from advisor.chart.shapes import Box, edges_of
from advisor.chart.waters import Waters
from advisor.cli.output import JsonFlag, for_a_person, print_json, print_lines, tell
from advisor.export.chart_plot import plot_chart
from advisor.files.errors import InputError

LANES_LISTED = 40


def chart(
    charts: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="CHART",
            help="GeoJSON, OpenStreetMap or S-57 files, or gdansk or bornholmsgat. Several are combined.",
            show_default=False,
        ),
    ] = None,
    bbox: Annotated[str | None, typer.Option(metavar="W,S,E,N", help="Cut the chart to this box, in degrees.")] = None,
    safety_depth: Annotated[
        float, typer.Option(metavar="METRES", help="Charted water and wrecks shallower than this are obstacles.")
    ] = SAFETY_DEPTH_M,
    land: Annotated[bool, typer.Option("--land", help="Add the real coast in and round the chart's box.")] = False,
    day: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Take what is in force on this day. Default: today.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the chart to a PNG, SVG or PDF.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Check a chart and print it in the product's own format.

    What is doubtful goes to standard error.

    Example: tss-advisor chart gdansk --bbox=18.6,54.4,18.9,54.6 --plot west.png > west.geojson
    """
    if not charts and not (land and bbox):
        raise InputError("no chart is named: give a file, gdansk or bornholmsgat, or --land with --bbox")
    found = read_chart(charts or [], None if bbox is None else _box(bbox), safety_depth, _day(day), land)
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


def _day(text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"--day={text}: give the year, month and day, as in 2030-06-01") from None


def _summary(found: Chart) -> list[str]:
    """A line that counts what the chart holds, and one with its credit."""
    if not found.parts:
        return [f"{found.name}: nothing is in force on this day"]
    counts = Counter([*(part.kind for part in found.parts), *(place.kind for place in found.places)])
    held = [kind for kind in (*Kind, *PlaceKind) if counts[kind]]
    kinds = [f"{counts[kind]} {kind.replace('_', ' ')}{'s' * (counts[kind] > 1)}" for kind in held]
    shapes = [part.geometry for part in found.parts]
    box = ",".join(f"{degrees:.4f}" for degrees in astuple(Box.round(shapes, found.plane.lon)))
    extent = f"{shapely.get_num_coordinates(shapes).sum():,} vertices, in the box {box}"
    return [f"{found.name}: {', '.join(kinds)}; {extent}", *filter(None, [found.attribution])]


def _lanes(found: Chart) -> list[str]:
    lanes = [part for part in found.parts if part.kind is Kind.LANE]
    lines = ["", "   flow   latitude  longitude  lane"] if lanes else []
    for lane in lanes[:LANES_LISTED]:
        flow = "  none" if lane.direction_deg is None else f"{lane.direction_deg:05.1f}°"
        inside = lane.geometry.representative_point()
        name = " ".join(filter(None, [lane.name, "(flow in doubt)" * lane.flow_in_doubt]))
        lines.append(f" {flow}  {inside.y:9.4f}  {inside.x:9.4f}  {name}".rstrip())
    if len(lanes) > LANES_LISTED:
        lines.append(f"  and {len(lanes) - LANES_LISTED} more")
    return [*lines, ""]
