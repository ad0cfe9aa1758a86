"""The HTTP server: the chart page, /healthz and /metrics."""

import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import structlog
from aiohttp import web
from prometheus_client.aiohttp import make_aiohttp_handler

from advisor.service.listening import Address, listen
from advisor.service.metrics import Metrics
from advisor.service.page.routes import add_page
from advisor.service.settings import OFF, Settings
from advisor.service.station import Station

log = structlog.get_logger()


def http_listener(settings: Settings) -> socket.socket | None:
    """A port that was asked for must be free. The default one gives way to any other."""
    if settings.http == OFF:
        return None
    asked_for = "http" in settings.model_fields_set
    return listen(settings.http, "the page", "Choose another with --http HOST:PORT, or off", or_any_port=not asked_for)


@asynccontextmanager
async def serving_http(
    listener: socket.socket | None, station: Station, metrics: Metrics, tiles: str | None
) -> AsyncIterator[None]:
    if not listener:
        yield
        return

    async def healthz(_: web.Request) -> web.Response:
        status = station.status()
        return web.json_response(text=status.to_json(), status=200 if status.state == "online" else 503)

    app = web.Application()
    app.add_routes([web.get("/healthz", healthz), web.get("/metrics", make_aiohttp_handler(metrics.registry))])
    add_page(app, station.core, station.now, station.status, tiles)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        log.info("serving the page", url=f"http://{Address.to_reach(listener)}/")
        yield
    finally:
        await runner.cleanup()
