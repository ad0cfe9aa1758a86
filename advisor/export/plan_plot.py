"""A plan as a picture: the chart, the routes, the advised tracks with time marks, and the domains when closest."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from advisor.chart.waters import Waters
from advisor.export.chart_plot import draw_chart, literal, new_figure, save_figure
from advisor.planning.plan import Passage, Plan
from advisor.scenario.scenario import Scenario
from advisor.sea.approach import Approach, approach
from advisor.sea.geometry import Points, course_of
from advisor.sea.units import KNOT

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 64
NEAR = 1.5  # the domains of ships that pass within this approach factor are drawn, and always the closest pair's
MARK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 360, 1440)
COLOURS = ("#0b62a4", "#c8500a", "#1b7f3b", "#7040a0", "#8c564b", "#00838f", "#c2185b", "#6b6b00")
INK, DANGER = "#444444", "#d00000"
ROUTE: dict[str, Any] = {"linestyle": "--", "linewidth": 0.9}
TRACK: dict[str, Any] = {"linewidth": 1.6}
SLOWED: dict[str, Any] = {"linewidth": 6, "alpha": 0.3, "solid_capstyle": "butt"}
MARK: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 3}


def plot_plans(plans: Sequence[tuple[Scenario, Plan]], path: Path) -> None:
    """One panel for each plan."""
    figure, each = panels(len(plans), "advised track")
    for axes, (scenario, plan) in zip(each, plans, strict=True):
        least = draw_passages(axes, scenario.waters, list(plan.passages.values()))
        title = f"{literal(scenario.name[:50])}: {'acceptable' if plan.acceptable else 'NOT ACCEPTABLE'}"
        title += "" if least is None else f"\nleast approach factor {least:.2f}"
        axes.set_title(title, color="black" if plan.acceptable else DANGER)
    save_figure(figure, path)


def panels(count: int, track_label: str) -> tuple["Figure", list["Axes"]]:
    """A figure with a key, and a grid of panels."""
    columns = math.ceil(math.sqrt(count))
    rows, inches = math.ceil(count / columns), max(5.0, 10 - 1.5 * (columns - 1))
    figure = new_figure(columns * inches, rows * inches)
    figure.legend(handles=_key(track_label), loc="outside lower center", ncols=5, frameon=False)
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def draw_passages(axes: "Axes", waters: Waters, passages: list[Passage]) -> float | None:
    """Gives the least approach factor, if any two ships meet."""
    draw_chart(axes, waters)
    colours = {passage.ship.id: COLOURS[k % len(COLOURS)] for k, passage in enumerate(passages)}
    longest_s = max((passage.track.duration_s for passage in passages if not passage.ship.stopped), default=0)
    minutes = next((step for step in MARK_MINUTES if longest_s <= 10 * 60 * step), math.ceil(longest_s / 600))
    for passage in passages:
        _draw_ship(axes, passage, colours[passage.ship.id])
        if not passage.ship.stopped:
            _draw_passage(axes, passage, colours[passage.ship.id], minutes)
    meetings = _closest_meetings(passages)
    for pair, passing in meetings:
        _draw_meeting(axes, pair, passing, colours)
    axes.margins(0.14)
    return meetings[0][1].factor if meetings else None


def _draw_ship(axes: "Axes", passage: Passage, colour: str) -> None:
    from matplotlib.markers import MarkerStyle

    ship = passage.ship
    symbol = MarkerStyle([(0, 2), (-1, -1.5), (1, -1.5), (0, 2)]).rotated(deg=-course_of(ship.heading))
    _draw(
        axes, np.array([ship.position]), colour, marker=symbol, markersize=13, mfc=colour if ship.takes_advice else "w"
    )
    note = "stopped" if ship.stopped else f"{ship.speed / KNOT:.3g} kn" + ("" if ship.takes_advice else ", holds on")
    astern = -16 * ship.heading  # in points: her track is ahead of her
    placing = {"xytext": (astern.real, astern.imag), "ha": "center", "va": "top" if astern.imag < 0 else "bottom"}
    _label(axes, ship.position, f"{literal(ship.id[:20])}\n{note}", colour, size=8, weight="bold", **placing)


def _draw_passage(axes: "Axes", passage: Passage, colour: str, minutes: int) -> None:
    track, speeds = passage.track, passage.trajectory.speeds
    _draw(axes, passage.ship.track.points, colour, **ROUTE)
    _draw(axes, track.points, colour, **TRACK)
    times = np.arange(60 * minutes, track.duration_s, 60 * minutes)
    _draw(axes, track.positions(times), colour, **MARK)
    for time_s, place in zip(times, track.positions(times), strict=True):
        _label(axes, place, f"{time_s / 60:.0f}", colour, xytext=(3, 3), size=7)
    for k, (began, ended) in enumerate(pairwise(track.waypoint_times)):
        if speeds[k] < speeds[0]:
            _draw(axes, track.positions(np.linspace(began, ended, 20)), colour, **SLOWED)
        if k and speeds[k] != speeds[k - 1]:
            _label(axes, track.at(began).position, f"to {speeds[k] / KNOT:.3g} kn", colour, xytext=(7, -10), size=8)


def _closest_meetings(passages: list[Passage]) -> list[tuple[tuple[Passage, Passage], Approach]]:
    pairs = [(a, b) for a, b in combinations(passages, 2) if a.ship.takes_advice or b.ship.takes_advice]
    meetings = [((a, b), approach(a.track, a.ship.domain, b.track, b.ship.domain)) for a, b in pairs]
    meetings.sort(key=lambda meeting: meeting[1].factor)
    return meetings[:1] + [meeting for meeting in meetings[1 : len(passages)] if meeting[1].factor < NEAR]


def _draw_meeting(axes: "Axes", pair: tuple[Passage, Passage], passing: Approach, colours: dict[str, str]) -> None:
    motions = [passage.track.at(passing.factor_s) for passage in pair]
    for passage, motion in zip(pair, motions, strict=True):
        outline, colour = passage.ship.domain.outline(motion.position, motion.heading), colours[passage.ship.id]
        axes.fill(outline.real, outline.imag, facecolor=colour + "22", edgecolor=colour, linewidth=0.7)
    between = np.array([motion.position for motion in motions])
    _draw(axes, between, DANGER if passing.factor < 1 else INK, linewidth=0.8, marker="x", markersize=5)


def _draw(axes: "Axes", points: Points, colour: str, **style: Any) -> None:
    axes.plot(points.real, points.imag, color=colour, **style)


def _label(axes: "Axes", place: complex, text: str, colour: str, **style: Any) -> None:
    from matplotlib.patheffects import withStroke

    style |= {"textcoords": "offset points", "path_effects": [withStroke(linewidth=2, foreground="white")]}
    axes.annotate(text, (place.real, place.imag), color=colour, in_layout=False, **style)


def _key(track_label: str) -> list[Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    lines = {"route": ROUTE, track_label: TRACK, "slowed": SLOWED, "minutes from now": MARK}
    domain = Patch(facecolor=INK + "22", edgecolor=INK, label="domains when closest")
    return [*(Line2D([], [], color=INK, label=label, **style) for label, style in lines.items()), domain]
