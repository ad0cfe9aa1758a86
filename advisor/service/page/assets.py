"""The files that the browser loads, and the policy that keeps it from loading any others."""

import re
from pathlib import Path

from xstatic.pkg import leaflet

from advisor.files.errors import InputError

_LEAFLET, _STATIC = Path(leaflet.BASE_DIR), Path(__file__).parent / "static"

# Stated here, as a system's own table may not know that a script is a script.
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

FILES = {path.relative_to(_STATIC).as_posix(): path for path in _STATIC.rglob("*") if path.suffix in MEDIA_TYPES}
FILES |= {"leaflet.js": _LEAFLET / "leaflet-src.esm.js", "leaflet.css": _LEAFLET / "leaflet.css"}

_TILE_URL = re.compile(r"(?P<scheme>https?://)(?P<any>\{s\}\.)?(?P<host>[A-Za-z0-9.-]+(:\d+)?)/\S*\{z\}\S*")


def security_policy(tiles: str | None) -> str:
    """The page's content security policy: nothing inline, and nothing from another host but the user's own base map."""
    images = f"'self' data: {_tile_origin(tiles)}" if tiles else "'self'"
    return (
        f"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src {images}; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )


def _tile_origin(tiles: str) -> str:
    if not (url := _TILE_URL.fullmatch(tiles)):
        raise InputError("tiles: give an address such as https://tiles.example.org/{z}/{x}/{y}.png")
    return url["scheme"] + ("*." if url["any"] else "") + url["host"]
