"""A chart drawn with matplotlib on its plane, in metres, for other plots to draw over."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Hazard, Kind, PlaceKind
from advisor.chart.waters import Waters
from advisor.export.scheme_marks import flow_arrows
from advisor.files.errors import InputError, import_extra
from advisor.sea.geometry import as_pairs
from advisor.sea.units import NM

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ARROW = np.array([-0.5, 0.5, 0.25 + 0.14j, 0.5, 0.25 - 0.14j])
MAGENTA = "#b5309a"  # the colour of routeing measures on a sea chart
LANE_IN_DOUBT = "lane, flow in doubt"
# By what the key calls it, the style of each layer, from the bottom up.
STYLES: dict[str, dict[str, Any]] = {
    PlaceKind.HARBOUR: {"fill": False, "edgecolor": "#555555", "linestyle": "-."},
    PlaceKind.ANCHORAGE: {"fill": False, "edgecolor": MAGENTA, "linestyle": "--"},
    Kind.INSHORE_ZONE: {"facecolor": "#e3f0dc", "edgecolor": "#7fa86b", "linestyle": ":"},
    Kind.PRECAUTIONARY_AREA: {"facecolor": "#fdf3cf", "edgecolor": "#c9a227", "linestyle": "--"},
    Kind.LANE: {"facecolor": "#cfe4f599", "edgecolor": "#7aa6c9"},
    LANE_IN_DOUBT: {"facecolor": "#cfe4f599", "edgecolor": "#7aa6c9", "hatch": ".."},
    Kind.SEPARATION_ZONE: {"facecolor": "#ecc3e3", "edgecolor": MAGENTA},
    Kind.SEPARATION_LINE: {"fill": False, "edgecolor": MAGENTA, "linewidth": 1.6},
    Hazard.SHOAL: {"facecolor": "#a9d3d6", "edgecolor": "#5f9ea3"},
    Hazard.LAND: {"facecolor": "#d9c9a3", "edgecolor": "#8a7a52"},
    Hazard.PROHIBITED: {"fill": False, "edgecolor": "#c0392b", "hatch": "//"},
    Hazard.STRUCTURE: {"facecolor": "#999999", "edgecolor": "#555555"},
    Hazard.WRECK: {"facecolor": "#222222", "edgecolor": "#222222", "linewidth": 1.5},
}


def new_figure(width_in: float = 10.0, height_in: float = 10.0) -> "Figure":
    """A figure that needs no display. Without matplotlib, the error says how to install it."""
    figures = import_extra("matplotlib.figure", "plot", "Plotting")
    return cast("Figure", figures.Figure(figsize=(width_in, height_in), layout="constrained"))


def save_figure(figure: "Figure", path: str | Path) -> None:
    """Save a figure in the format that the file's name ends with; PNG if it has no ending."""
    form = Path(path).suffix[1:].lower() or "png"
    if form not in ("png", "svg", "pdf", "jpg", "jpeg", "webp"):
        raise InputError(f"{path}: a plot's name must end in .png, .svg, .pdf, .jpg or .webp")
    try:
        figure.savefig(path, format=form, dpi=120)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def literal(text: str) -> str:
    """A name from a file or from AIS, such that matplotlib sees no formula or control character in it."""
    return "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")


def draw_chart(axes: "Axes", waters: Waters) -> None:
    """Draw under all else, and leave the view to what the caller draws. Coordinates are metres; ticks read in miles."""
    for layer, shapes in _layers(waters).items():
        for shape in shapes:
            _draw_shape(axes, shape, STYLES[layer])
    _draw_flows(axes, waters)
    axes.set_aspect("equal", adjustable="datalim")
    _mark_miles(axes, waters)


def plot_chart(waters: Waters, path: str | Path) -> None:
    """The whole chart, with a key and its credit."""
    figure = new_figure()
    from matplotlib.patches import Patch

    axes = figure.add_subplot()
    draw_chart(axes, waters)
    shown = _layers(waters)
    axes.update_datalim(np.reshape([shape.bounds for shapes in shown.values() for shape in shapes], (-1, 2)))
    axes.autoscale_view()
    key = [Patch(label=layer.replace("_", " "), **STYLES[layer]) for layer in shown]
    credit = literal(waters.chart.attribution or "Not for navigation.")[:160]
    figure.legend(handles=key, loc="outside lower center", ncols=6, frameon=False, title=credit, title_fontsize=8)
    axes.set_title(literal(waters.chart.name)[:100])
    save_figure(figure, path)


def _layers(waters: Waters) -> dict[str, list[BaseGeometry]]:
    """The shapes of each layer that has any, from the bottom up."""
    areas: list[Kind | PlaceKind] = [*(kind for kind in Kind if kind not in (Kind.LANE, Kind.OBSTACLE)), *PlaceKind]
    layers: dict[str, list[BaseGeometry]] = {kind: [waters.area(kind)] for kind in areas}
    layers |= {hazard: [waters.obstacles([hazard])] for hazard in Hazard}
    layers[Kind.LANE] = [lane.area for lane in waters.lanes if not lane.flow_in_doubt]
    layers[LANE_IN_DOUBT] = [lane.area for lane in waters.lanes if lane.flow_in_doubt]
    return {layer: layers[layer] for layer in STYLES if any(layers[layer])}


def _draw_shape(axes: "Axes", shape: BaseGeometry, style: dict[str, Any]) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path as Outline

    pieces = shapely.get_parts(shapely.orient_polygons(shape))  # holes show only if they wind the other way
    lines = shapely.get_rings(pieces) if shapely.get_dimensions(shape) == 2 else pieces
    if len(lines):
        outline = Outline.make_compound_path(*(Outline(shapely.get_coordinates(line)) for line in lines))
        axes.add_artist(PathPatch(outline, **{"linewidth": 0.7, "zorder": 0.1, **style})).set_in_layout(False)


def _draw_flows(axes: "Axes", waters: Waters) -> None:
    from matplotlib.collections import LineCollection

    arrows = [arrow for lane in waters.lanes for arrow in flow_arrows(lane)]
    strokes = [as_pairs(arrow.middle + arrow.flow * arrow.length_m * _ARROW) for arrow in arrows]
    axes.add_collection(LineCollection(strokes, color="#3c74a3", linewidth=0.8, zorder=0.2), autolim=False)


def _mark_miles(axes: "Axes", waters: Waters) -> None:
    from matplotlib.ticker import MaxNLocator

    class Miles(MaxNLocator):
        def tick_values(self, vmin: float, vmax: float) -> list[float]:
            return [miles * NM for miles in super().tick_values(vmin / NM, vmax / NM)]

    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(Miles(nbins="auto", steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda metres, _: f"{round(metres / NM, 4):g}")
    lat, lon = waters.plane.lat, waters.plane.lon
    axes.set_xlabel(f"NM east of {abs(lon):.3f}°{'W' if lon < 0 else 'E'}")
    axes.set_ylabel(f"NM north of {abs(lat):.3f}°{'S' if lat < 0 else 'N'}")
