"""The page's addresses. Only `/` is for users to rely on: the rest belong to the page, and change with it."""

from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic_core import to_json

from advisor.chart.waters import Waters
from advisor.export.routes import FORMATS, Route, Waypoint
from advisor.messages.published import AdvisoryMessage
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS
from advisor.service.config.settings import Settings
from advisor.service.page.assets import FILES, MEDIA_TYPES, security_policy
from advisor.service.page.log_routes import LogRoutes
from advisor.service.page.picture import detail_entry, in_force_entries
from advisor.service.page.responses import json_response, numbers_in
from advisor.service.page.scheme import chart_for_page
from advisor.service.page.snapshots import Snapshots
from advisor.service.station import Station
from advisor.service.web.access import Access
from advisor.watch.core import Core
from ingest.target import Box

MOST_DETAILED = 10  # ships of which one page may ask the futures


def add_page(app: web.Application, station: Station, settings: Settings, access: Access) -> None:
    """Serve the watch desk at `/`, and what it needs under `/page/`."""
    headers = {
        "Content-Security-Policy": security_policy(settings.tiles),
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }

    async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(headers)

    live, log = _LiveRoutes(station, settings, access), LogRoutes(station, access)
    handlers: dict[str, Handler] = {
        "/": _asset,
        "/page/chart.json": live.chart,
        "/page/picture.json": live.picture,
        rf"/page/routes/{{mmsi:[0-9]{{1,10}}}}.{{suffix:{'|'.join(FORMATS)}}}": live.route,
        "/page/log.json": log.entries,
        "/page/log.csv": log.export,
        r"/page/playback/{number:[0-9]{1,15}}.json": log.playback,
        "/page/{name:.+}": _asset,
    }
    app.add_routes(web.get(path, handler) for path, handler in handlers.items())
    app.on_response_prepare.append(add_headers)


class _LiveRoutes:
    def __init__(self, station: Station, settings: Settings, access: Access) -> None:
        self._station, self._settings, self._access = station, settings, access
        self._snapshots = Snapshots(station)
        self._drawn: tuple[Waters | None, bytes] = None, b""
        self._drawn_chart()  # now, as a long coast would hold up the watch later

    async def chart(self, request: web.Request) -> web.Response:
        """The chart, as GeoJSON with the marks that the page draws on it."""
        return await json_response(request, self._drawn_chart())

    async def picture(self, request: web.Request) -> web.Response:
        """The status and the messages as they are this instant, and the latest snapshot of the traffic.

        The snapshot is left out if `has` gives its number, or is -1. `details` names ships to tell more of.
        """
        has, keys = numbers_in(request, "has"), numbers_in(request, "details", MOST_DETAILED)
        traffic = b"" if has == [-1] else await self._snapshots.latest()
        desk = to_json(self._desk(request, keys), by_alias=True, inf_nan_mode="null")
        is_new = traffic and has != [self._snapshots.number]
        return await json_response(request, b"%b,%b}" % (desk[:-1], traffic) if is_new else desk)

    async def route(self, request: web.Request) -> web.Response:
        """A ship's advised route, as a file to download."""
        return _advised_route(self._station.core, int(request.match_info["mmsi"]), request.match_info["suffix"])

    def _drawn_chart(self) -> bytes:
        core, settings = self._station.core, self._settings
        if self._drawn[0] is not core.waters:
            box = Box(*settings.bbox) if settings.bbox else None
            self._drawn = (
                core.waters,
                to_json(chart_for_page(core.waters, core.detector.area.shape, settings.tiles, box)),
            )
        return self._drawn[1]

    def _desk(self, request: web.Request, keys: list[int]) -> dict[str, Any]:
        station, core, now = self._station, self._station.core, self._station.now()
        return {
            "time": core.utc(now),
            "status": station.status(),
            "messages": core.publication.to_read_out(now),
            "in_force": in_force_entries(core),
            "restricted_visibility": core.detector.conflicts.settings.restricted_visibility,
            "details": [detail_entry(core, key, now) for key in keys],
            "access": self._access.describe(request),
            "gives_advice": core.advising is not None,
            "log_days": self._settings.log_days if station.state else None,
            "chart_edition": f"{station.instance} {core.waters.chart.unchanged.first}",
            "snapshot": self._snapshots.number,
        }


async def _asset(request: web.Request) -> web.FileResponse:
    if not (path := FILES.get(request.match_info.get("name", "index.html"))):
        raise web.HTTPNotFound
    return web.FileResponse(path, headers={"Content-Type": f"{MEDIA_TYPES[path.suffix]}; charset=utf-8"})


def _advised_route(core: Core, mmsi: int, suffix: str) -> web.Response:
    advisory = next((m for m in core.current() if isinstance(m, AdvisoryMessage) and m.mmsi == mmsi), None)
    if not advisory or len(advisory.waypoints) < 2:
        raise web.HTTPNotFound(text=f"No route is advised for {mmsi} now.\n")
    ship = core.detector.ships.get(mmsi)
    route = Route(
        f"{advisory.name or ''} {mmsi} {advisory.start_time:%Y%m%dT%H%MZ} revision {advisory.revision}".strip(),
        [Waypoint(point.lat, point.lon, point.speed_kn, point.time) for point in advisory.waypoints],
        TURN_RADIUS_IN_LENGTHS * ship.target.length_m if ship else None,
    )
    disposition = {"Content-Disposition": f'attachment; filename="{route.file_stem}.{suffix}"'}
    return web.Response(text=FORMATS[suffix].write(route), content_type=FORMATS[suffix].media_type, headers=disposition)
