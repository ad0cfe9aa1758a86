"""Serves HTTP: the page, `/commands` and its logins, `/healthz` and `/metrics`."""

import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus

import structlog
from aiohttp import web
from prometheus_client.aiohttp import make_aiohttp_handler

from advisor.messages.inputs import MOST_BYTES
from advisor.service.config.settings import OFF, Settings
from advisor.service.input_gate import InputGate, Verdict
from advisor.service.listening import Address, listen
from advisor.service.page.routes import add_page
from advisor.service.station import Station
from advisor.service.web.access import Access
from advisor.service.web.metrics import Metrics

STATUS_CODES = {
    Verdict.OK: HTTPStatus.OK,
    Verdict.REFUSED: HTTPStatus.BAD_REQUEST,
    Verdict.TOO_LARGE: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    Verdict.TOO_FREQUENT: HTTPStatus.TOO_MANY_REQUESTS,
    Verdict.TOO_EARLY: HTTPStatus.SERVICE_UNAVAILABLE,
}
MOST_LOGIN_BYTES = 4096

log = structlog.get_logger()


def http_listener(settings: Settings) -> socket.socket | None:
    """Claim the page's port. One that was asked for must be free, and the default one gives way to any other."""
    if settings.http == OFF:
        return None
    asked_for = "http" in settings.model_fields_set
    return listen(settings.http, "the page", "Choose another with --http HOST:PORT, or off", or_any_port=not asked_for)


def web_app(
    address: Address, station: Station, settings: Settings, metrics: Metrics, inputs: InputGate
) -> web.Application:
    """Every route of a server that listens on `address`."""
    access = Access(address, settings.http_hosts, settings.logins)

    async def healthz(_: web.Request) -> web.Response:
        status = station.status()
        return web.json_response(text=status.to_json(), status=200 if status.state == "online" else 503)

    async def commands(request: web.Request) -> web.Response:
        login, payload = access.commander(request), b""
        while len(payload) <= MOST_BYTES and (more := await request.content.readany()):
            payload += more
        verdict, result = inputs.from_desk(f"page at {request.remote}", payload, login)
        return web.json_response(text=result.to_json(), status=STATUS_CODES[verdict])

    app = web.Application(client_max_size=MOST_LOGIN_BYTES)  # `commands` reads its own body, to give its own reason
    app.add_routes(
        [
            web.get("/healthz", healthz),
            web.get("/metrics", make_aiohttp_handler(metrics.registry)),
            web.post("/commands", commands),
            web.post("/login", access.log_in),
            web.post("/logout", access.log_out),
        ]
    )
    add_page(app, station, settings, access)
    return app


@asynccontextmanager
async def serving_http(
    listener: socket.socket | None, station: Station, settings: Settings, metrics: Metrics, inputs: InputGate
) -> AsyncIterator[None]:
    """Serve on a socket, if there is one, for as long as the block runs."""
    if not listener:
        yield
        return
    app = web_app(Address(*listener.getsockname()[:2]), station, settings, metrics, inputs)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        log.info("serving the page", url=f"http://{Address.to_reach(listener)}/")
        yield
    finally:
        await runner.cleanup()
