"""A map of where things happen most: a count in each square of a grid, drawn over the chart in SVG."""

from collections import Counter
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.export.review.drawing import HEIGHT, LAYERS, WIDTH, Frame
from advisor.export.review.markup import node
from advisor.export.scheme_marks import lane_limits
from advisor.sea.geometry import Points
from advisor.sea.units import NM

SQUARES_NM = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)
MARGIN = (3 + 3j) * NM  # round the points, so that even one is seen with the chart about it
SMALLEST_SQUARE_PX = 8
SHADES = 5
NUMBERED = 5  # of the fullest squares
_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j]) / 2


class HotSpot(NamedTuple):
    """One square of the grid."""

    middle: complex
    total: int


class HotSpots:
    """The grid is as fine as can still be seen on a map of all the points."""

    def __init__(self, waters: Waters, points: Points) -> None:
        self._waters = waters
        self._frame = Frame(np.concatenate([points - MARGIN, points + MARGIN]))
        fitting = (nm for nm in SQUARES_NM if nm * NM / self._frame.metres >= SMALLEST_SQUARE_PX)
        self.square_nm = next(fitting, SQUARES_NM[-1])
        counts = Counter(np.round(points / (self.square_nm * NM)).tolist())
        self.spots = [HotSpot(square * self.square_nm * NM, total) for square, total in counts.most_common()]
        most = self.spots[0].total  # the shades go up to it in equal ratios
        self._tops = sorted({round(most ** (shade / (SHADES - 1))) for shade in range(SHADES)})

    def map(self, title: str) -> Element:
        frame, waters = self._frame, self._waters
        layers = {kind.value: waters.area(kind) for kind in (*LAYERS, Kind.OBSTACLE)}
        layers["lane_limits"] = lane_limits(waters)
        drawn = [path for style, shape in layers.items() for path in frame.shape(style, shape)]
        for spot in reversed(self.spots):
            square = frame.path(f"spot.{self._shade(spot.total)}", spot.middle + _SQUARE * self.square_nm * NM)
            square.append(node("title", f"{spot.total:,}"))
            drawn.append(square)
        for number, spot in enumerate(self.spots[:NUMBERED], 1):
            at = frame.pixel(spot.middle)
            drawn.append(node("text.rank", str(number), x=f"{at.real:.1f}", y=f"{at.imag + 2.5:.1f}"))
        return node("svg.map", node("title", title), *drawn, viewBox=f"0 0 {WIDTH} {HEIGHT}", role="img")

    def key(self) -> Element:
        """What each shade stands for."""
        items: list[Element | str] = [f"In each square of {self.square_nm:g} NM: "]
        for below, top in zip([0, *self._tops], self._tops, strict=False):
            items += (
                node(f"span.swatch.{self._shade(top)}"),
                f"{top:,} " if below + 1 == top else f"{below + 1:,}-{top:,} ",
            )
        return node("p.note", *items)

    def _shade(self, total: int) -> str:
        """The fullest squares always have the darkest."""
        return f"shade-{SHADES - sum(top >= total for top in self._tops) + 1}"
