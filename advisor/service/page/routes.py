"""The page's addresses. Only `/` is for users to rely on: the rest belong to the page, and change with it."""

import gzip
from collections.abc import Callable

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic_core import to_json

from advisor.export.routes import FORMATS, Route, Waypoint
from advisor.messages.published import AdvisoryMessage, StatusMessage
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS
from advisor.service.page.assets import FILES, MEDIA_TYPES, security_policy
from advisor.service.page.scheme import chart_for_page
from advisor.service.page.snapshots import Snapshots
from advisor.watch.core import Core


def add_page(
    app: web.Application, core: Core, now: Callable[[], float], status: Callable[[], StatusMessage], tiles: str | None
) -> None:
    """Serve the chart at `/`, and what it needs under `/page/`. `tiles` is a base map's address, if there is one."""
    headers = {
        "Content-Security-Policy": security_policy(tiles),
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }
    snapshots = Snapshots(core, now, status)
    packed_chart = gzip.compress(to_json(chart_for_page(core.waters, core.detector.area.shape, tiles)), 1)

    async def chart(request: web.Request) -> web.Response:
        return _json(request, packed_chart)

    async def picture(request: web.Request) -> web.Response:
        return _json(request, await snapshots.latest())

    async def route(request: web.Request) -> web.Response:
        return _advised_route(core, int(request.match_info["mmsi"]), request.match_info["suffix"])

    def guarded(handler: Handler) -> Handler:
        async def answer(request: web.Request) -> web.StreamResponse:
            response = await handler(request)
            response.headers.update(headers)
            return response

        return answer

    handlers = {
        "/": _asset,
        "/page/chart.json": chart,
        "/page/picture.json": picture,
        rf"/page/routes/{{mmsi:[0-9]{{1,10}}}}.{{suffix:{'|'.join(FORMATS)}}}": route,
        "/page/{name}": _asset,
    }
    app.add_routes(web.get(path, guarded(handler)) for path, handler in handlers.items())


async def _asset(request: web.Request) -> web.FileResponse:
    if not (path := FILES.get(request.match_info.get("name", "index.html"))):
        raise web.HTTPNotFound
    return web.FileResponse(path, headers={"Content-Type": f"{MEDIA_TYPES[path.suffix]}; charset=utf-8"})


def _json(request: web.Request, gzipped: bytes) -> web.Response:
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return web.Response(body=gzipped, content_type="application/json", headers={"Content-Encoding": "gzip"})
    return web.Response(body=gzip.decompress(gzipped), content_type="application/json")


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
