"""Reads the waypoints of a route from RTZ (IEC 61174) or GPX text."""

from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from pydantic import ValidationError

from advisor.files.errors import InputError
from advisor.messages.inputs import MOST_WAYPOINTS, Input, Route, RoutePoint

Given = TypeVar("Given", bound=Input)


def with_waypoints(given: Given) -> Given:
    """An input as it is, but a route with `waypoints` in place of any file. Raises InputError for a bad route."""
    if not isinstance(given, Route):
        return given
    return given.model_copy(update={"waypoints": _waypoints_of(given), "rtz": None, "gpx": None})


def _waypoints_of(route: Route) -> tuple[RoutePoint, ...]:
    """Without any point that repeats the one before. Empty if the route is withdrawn."""
    points = route.waypoints
    if points is None:
        form = "rtz" if route.rtz is not None else "gpx"
        points = tuple(_read(route.rtz or route.gpx or "", form))
    distinct = tuple(point for k, point in enumerate(points) if not k or point != points[k - 1])
    if len(distinct) == 1 or len(distinct) > MOST_WAYPOINTS:
        raise InputError(f"a route has from 2 to {MOST_WAYPOINTS} different waypoints, and this has {len(distinct)}")
    return distinct


def _read(text: str, form: str) -> list[RoutePoint]:
    try:
        root = fromstring(text.lstrip("\ufeff \t\r\n"), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(f"{form}: a document type declaration is not allowed") from None
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"{form}: it is not XML: {error}") from None
    if form == "rtz":
        places = [
            place for waypoint in _named(root, "waypoint") for place in _named(waypoint, "position") or [waypoint]
        ]
    else:
        first = [*_named(root, "rte"), *_named(root, "trk"), root][0]
        places = _named(first, "rtept") or _named(first, "trkpt") or _named(root, "wpt")
    if not places:
        raise InputError(f"{form}: it has no waypoints")
    points = []
    for number, place in enumerate(places, 1):
        try:
            points.append(
                RoutePoint.model_validate({name: place.get(name, "").replace(",", ".") for name in ("lat", "lon")})
            )
        except ValidationError:
            raise InputError(f"{form}: waypoint {number} has no valid lat and lon") from None
    return points


def _named(parent: Element, name: str) -> list[Element]:
    """Find XML elements by name. In any namespace, as each version of a format has its own."""
    return [element for element in parent.iter() if element.tag.rpartition("}")[2] == name]
