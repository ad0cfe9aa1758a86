"""Who may give commands over HTTP: the checks of Host and Origin, and the logins and their sessions."""

import asyncio
import hashlib
import ipaddress
import json
import secrets
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import structlog
from aiohttp import web
from yarl import URL

from advisor.files.errors import InputError
from advisor.service.listening import Address
from advisor.service.rate_limit import RateLimit
from advisor.service.web.logins import LONGEST_PASSWORD, is_right, normalised, read_logins

SESSION_S = 14 * 3600.0  # the longest watch, and its handover
MOST_SESSIONS = 1000  # the oldest makes room
WRONG_FROM_ONE, WRONG_FROM_ALL = 5, 30  # passwords in a minute, from one address and from all
PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via")
READ_ONLY = "off loopback, commands need a login, and none is set up: see `tss-advisor login --help`"

log = structlog.get_logger()


class _Session(NamedTuple):
    name: str
    hashed: str  # her password as it then was: a new one ends the session
    until: float


def refusal(kind: type[web.HTTPError], reason: str) -> web.HTTPError:
    """An HTTP error whose body has `ok` and `reason`, as a result has."""
    return kind(text=json.dumps({"ok": False, "reason": reason}), content_type="application/json")


class Access:
    """The rules for a server on `address`. `hosts` are further names by which it is reached.

    With a file of logins, every command needs one. Without it, commands are taken only on loopback.
    """

    def __init__(self, address: Address, hosts: Collection[str] = (), logins: Path | None = None) -> None:
        self._on_loopback, self._hosts, self._file = _is_loopback(address.host), {*map(str.lower, hosts)}, logins
        self._cookie = f"tss-login-{address.port}"  # a browser shares a host's cookies among its ports
        self._logins = read_logins(logins) if logins else {}
        self._read_at: object = None
        self._sessions: dict[bytes, _Session] = {}  # by the digest of the token, the oldest first
        self._wrong, self._checking = RateLimit(WRONG_FROM_ONE, WRONG_FROM_ALL), asyncio.Lock()

    def commander(self, request: web.Request) -> str | None:
        """The login of one who may give commands, or None if she needs none. Raises an HTTP error for anyone else."""
        self._check_origin(request)
        if self._file is None and not self._is_local(request):
            raise refusal(web.HTTPForbidden, READ_ONLY)
        return self.reader(request)

    def reader(self, request: web.Request) -> str | None:
        """The same for reading the log, which holds the names of logins and so needs one if there are any."""
        if self._file and not (name := self._logged_in(request)):
            raise refusal(web.HTTPUnauthorized, "log in first")
        return name if self._file else None

    def describe(self, request: web.Request) -> dict[str, Any]:
        """For the page: who is logged in, whether anyone can, and why its commands would be refused, if so."""
        name, reason = None, None
        try:
            name = self.commander(request)
        except web.HTTPError as error:
            reason = json.loads(error.text or "")["reason"]
        return {"name": name, "has_logins": self._file is not None, "refusal": reason}

    async def log_in(self, request: web.Request) -> web.Response:
        """`POST /login`, with `name` and `password` as JSON. It sets the cookie of a session."""
        self._check_origin(request)
        if self._file is None:
            raise refusal(web.HTTPForbidden, "no login is set up: see `tss-advisor login --help`")
        name, password = await _credentials(request)
        async with self._checking:  # one at a time, or many tries at once would all pass the limit
            if not self._wrong.allows(request.remote):
                raise refusal(web.HTTPTooManyRequests, "too many wrong passwords: wait a minute")
            hashed = self._current_logins().get(name)
            if not await asyncio.to_thread(is_right, hashed, password) or hashed is None:
                self._wrong.take(request.remote)
                log.warning("a login is refused", address=request.remote)
                raise refusal(web.HTTPUnauthorized, "the name or the password is wrong")
        token, response = secrets.token_urlsafe(), web.json_response({"ok": True, "reason": None})
        if len(self._sessions) >= MOST_SESSIONS:
            del self._sessions[next(iter(self._sessions))]
        self._sessions[_digest(token)] = _Session(name, hashed, time.monotonic() + SESSION_S)
        secure = request.headers.get("Origin", "").startswith("https:")
        response.set_cookie(self._cookie, token, httponly=True, samesite="Strict", secure=secure)
        log.info("logged in", name=name, address=request.remote)
        return response

    async def log_out(self, request: web.Request) -> web.Response:
        """End a session, for `POST /logout`."""
        self._check_origin(request)
        self._sessions.pop(_digest(request.cookies.get(self._cookie, "")), None)
        response = web.json_response({"ok": True, "reason": None})
        response.del_cookie(self._cookie)
        return response

    def _check_origin(self, request: web.Request) -> None:
        """Host guards against DNS rebinding, and Origin against another site's page in the officer's browser."""
        host, origin = _url(f"http://{request.headers.get('Host', '')}"), request.headers.get("Origin")
        own_address = (request.get_extra_info("sockname") or [None])[0]
        if not host.host or not (_is_loopback(host.host) or host.host in (own_address, *self._hosts)):
            raise refusal(web.HTTPForbidden, "the Host is foreign: if it is this advisor's name, add it to http_hosts")
        if origin is not None:
            page = _url(origin)
            is_same = (page.host, page.explicit_port) == (host.host, host.explicit_port)
            is_proxied = page.host in self._hosts and page.host != host.host
            if not (is_same or is_proxied):
                raise refusal(web.HTTPForbidden, "the Origin is foreign: only the advisor's own page may do this")

    def _is_local(self, request: web.Request) -> bool:
        """A request that a proxy hands on arrives on loopback, but does not come from it."""
        names = f"http://{request.headers.get('Host', '')}", request.headers.get("Origin", "http://localhost")
        by_loopback_names = all(_is_loopback(_url(name).host or "") for name in names)
        return self._on_loopback and by_loopback_names and not any(each in request.headers for each in PROXY_HEADERS)

    def _logged_in(self, request: web.Request) -> str | None:
        session = self._sessions.get(_digest(request.cookies.get(self._cookie, "")))
        if session and time.monotonic() < session.until and self._current_logins().get(session.name) == session.hashed:
            return session.name
        return None

    def _current_logins(self) -> dict[str, str]:
        """The file is read again when it changes. While it cannot be, nobody is let in."""
        assert self._file
        stamp = None
        with suppress(OSError):
            status = self._file.stat()
            stamp = status.st_ino, status.st_ctime_ns, status.st_size
        if stamp != self._read_at or (stamp is None and self._logins):
            self._read_at, self._logins = stamp, {}
            try:
                self._logins = read_logins(self._file)
            except InputError as error:
                log.error("nobody can log in", cause=str(error))
        return self._logins


async def _credentials(request: web.Request) -> tuple[str, str]:
    with suppress(ValueError, RecursionError):
        match json.loads(await request.read()):
            case {"name": str(name), "password": str(password)} if len(password) <= LONGEST_PASSWORD:
                return normalised(name).strip(), password
    raise refusal(web.HTTPBadRequest, f"send JSON with a name, and a password of up to {LONGEST_PASSWORD} characters")


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


def _url(text: str) -> URL:
    """Empty, unless it is a scheme, a host and perhaps a port."""
    with suppress(ValueError):
        url = URL(text)
        if url.host and url.user is None and url.path_qs in ("", "/") and (url.explicit_port or 0) >= 0:
            return url
    return URL()


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"
