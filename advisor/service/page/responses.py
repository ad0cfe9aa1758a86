"""What the page's handlers share: JSON answers, and whole numbers from a query."""

import asyncio
import gzip
import re

from aiohttp import web

from advisor.service.web.access import refusal


async def json_response(request: web.Request, body: bytes) -> web.Response:
    """JSON that is packed, in a thread, for a client that takes gzip."""
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return web.Response(body=body, content_type="application/json")
    packed = await asyncio.to_thread(gzip.compress, body, 1)
    return web.Response(body=packed, content_type="application/json", headers={"Content-Encoding": "gzip"})


def numbers_in(request: web.Request, name: str, most: int = 1) -> list[int]:
    """The whole numbers, with commas between, of one parameter. Raises an HTTP error for anything else."""
    texts = list(filter(None, request.query.get(name, "").split(",")))
    if len(texts) > most or not all(re.fullmatch(r"-?[0-9]{1,15}", text) for text in texts):
        raise refusal(
            web.HTTPBadRequest,
            f"{name}: it should be {f'up to {most} whole numbers' if most > 1 else 'a whole number'}",
        )
    return list(map(int, texts))
