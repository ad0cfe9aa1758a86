"""The page's addresses."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from aiohttp import web

from advisor.service.page.assets import FILES, MEDIA_TYPES, security_policy

if TYPE_CHECKING:
    from advisor.advice.core import Core
    from advisor.advice.messages import StatusMessage


def add_page(
    app: web.Application, core: Core, now: Callable[[], float], status: Callable[[], StatusMessage], tiles: str | None
) -> None:
    """Serve the chart at `/`, and what it needs under `/page/`. `tiles` is a base map's address, if there is one."""
    policy = security_policy(tiles)

    async def asset(request: web.Request) -> web.FileResponse:
        if not (path := FILES.get(request.match_info.get("name", "index.html"))):
            raise web.HTTPNotFound
        headers = {"Content-Type": MEDIA_TYPES[path.suffix], "Content-Security-Policy": policy}
        return web.FileResponse(path, headers=headers)

    app.add_routes([web.get("/", asset), web.get("/page/{name}", asset)])
