"""Draws an encounter for the review, in SVG."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.export.review.episode import FOLLOWED_AFTER_S, Episode, Party
from advisor.export.review.markup import node
from advisor.export.scheme_marks import flow_arrows, lane_limits
from advisor.sea.geometry import Points, as_points
from advisor.sea.units import NM

WIDTH, HEIGHT, MARGIN = 560, 420, 30
NARROWEST_M = 0.6 * NM
SCALES_NM = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
LAYERS = (Kind.INSHORE_ZONE, Kind.PRECAUTIONARY_AREA, Kind.LANE, Kind.SEPARATION_ZONE, Kind.SEPARATION_LINE)

# In pixels, ahead + 1j * to port.
HULL = np.array([10, -6 + 5j, -6 - 5j, 10])
ARROW = np.array([20, 7 + 7j, 7 + 3j, -20 + 3j, -20 - 3j, 7 - 3j, 7 - 7j, 20])


class Frame:
    """The part of the plane that holds some points, and how it lies on the picture."""

    def __init__(self, points: Points) -> None:
        least, most = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
        self.middle, size = (least + most) / 2, most - least
        self.metres = max(size.real / (WIDTH - 2 * MARGIN), max(size.imag, NARROWEST_M) / (HEIGHT - 2 * MARGIN))
        reach = complex(WIDTH + 20, HEIGHT + 20) / 2 * self.metres
        self.box = (
            (self.middle - reach).real,
            (self.middle - reach).imag,
            (self.middle + reach).real,
            (self.middle + reach).imag,
        )

    def pixel(self, point: complex) -> complex:
        return ((point - self.middle) / self.metres).conjugate() + complex(WIDTH, HEIGHT) / 2

    def path(self, style: str, *lines: Iterable[complex]) -> Element:
        strokes = (" ".join(f"{p.real:.1f},{p.imag:.1f}" for p in map(self.pixel, line)) for line in lines)
        return node(f"path.{style}", d="".join(f"M{stroke}" for stroke in strokes))

    def symbol(self, style: str, outline: Points, position: complex, heading: complex) -> Element:
        return self.path(style, position + heading * outline * self.metres)

    def shape(self, style: str, shape: BaseGeometry) -> list[Element]:
        pieces = shapely.get_parts(shapely.clip_by_rect(shape, *self.box).simplify(self.metres / 2))
        lines = [*shapely.get_rings(pieces), *pieces[shapely.get_dimensions(pieces) == 1]]
        return [self.path(style, *(as_points(shapely.get_coordinates(line)) for line in lines))] if lines else []


class Drawing:
    """Draws encounters on one chart."""

    def __init__(self, waters: Waters) -> None:
        self._plane = waters.plane
        self._shapes = {kind.value: waters.area(kind) for kind in LAYERS}
        self._shapes |= {"lane_limits": lane_limits(waters), "obstacle": waters.area(Kind.OBSTACLE)}
        self._arrows = [arrow for lane in waters.lanes for arrow in flow_arrows(lane)]

    def of(self, episode: Episode) -> Element:
        """The real, predicted and advised tracks, with the domains at the closest approach."""
        passed = episode.passing.time if episode.passing else episode.raised
        expected_s = episode.first.tcpa_s
        sailed = [
            party.sailed(self._plane, episode.raised, passed + FOLLOWED_AFTER_S).points for party in episode.parties
        ]
        predicted = [party.ship.track.positions(np.linspace(0, expected_s, 40)) for party in episode.parties]
        closest = episode.passing.motions if episode.passing else ()
        domains = [
            party.ship.domain.outline(at.position, at.heading)
            for party, at in zip(episode.parties, closest, strict=False)
        ]
        frame = Frame(np.concatenate([*sailed, *predicted, *domains]))
        drawn = [*self._chart(frame), *self._advice(frame, episode)]
        for k, party in enumerate(episode.parties):
            lines = frame.path("predicted", predicted[k]), frame.path("sailed", sailed[k])
            marks = _as_raised(frame, party)
            if closest:
                marks += (
                    frame.path("domain", domains[k]),
                    frame.symbol("ship", HULL, closest[k].position, closest[k].heading),
                )
            drawn.append(node(f"g.party-{k + 1}", *lines, *marks))
        names = " and ".join(party.called for party in episode.parties)
        return node(
            "svg",
            node("title", f"The tracks of {names}"),
            *drawn,
            _scale(frame),
            viewBox=f"0 0 {WIDTH} {HEIGHT}",
            role="img",
        )

    def _chart(self, frame: Frame) -> list[Element]:
        west, south, east, north = frame.box
        arrows = (a for a in self._arrows if west < a.middle.real < east and south < a.middle.imag < north)
        shapes = [drawn for style, shape in self._shapes.items() for drawn in frame.shape(style, shape)]
        return [*shapes, *(frame.symbol("flow", ARROW, arrow.middle, arrow.flow) for arrow in arrows)]

    def _advice(self, frame: Frame, episode: Episode) -> list[Element]:
        """Each ship's first advised route stands out; its revisions are faint."""
        drawn, seen = [], set()
        for advisory in episode.manoeuvres:
            if advisory.mmsi in episode.first.mmsis:
                route = [self._plane.point(point.lat, point.lon) for point in advisory.waypoints]
                drawn.append(frame.path("advised.revised" if advisory.mmsi in seen else "advised", route))
                seen.add(advisory.mmsi)
        return drawn


def _as_raised(frame: Frame, party: Party) -> list[Element]:
    ship = party.ship
    at = frame.pixel(ship.position)
    x = min(max(at.real, 4.5 * len(party.called)), WIDTH - 4.5 * len(party.called))
    name = node("text", party.called, x=round(x), y=round(at.imag + (24 if ship.heading.imag > 0 else -15)))
    return [frame.symbol("ship.raised", HULL, ship.position, ship.heading), name]


def _scale(frame: Frame) -> Element:
    nm = max((nm for nm in SCALES_NM if nm * NM / frame.metres <= WIDTH / 4), default=SCALES_NM[0])
    bar = node("path", d=f"M12,{HEIGHT - 17}v5h{nm * NM / frame.metres:.1f}v-5")
    return node("g.scale", bar, node("text", f"{nm:g} NM", x=17, y=HEIGHT - 18))
