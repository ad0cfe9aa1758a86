"""Who may give commands over HTTP. Every request goes to a server on loopback, whatever its headers say."""

import asyncio
import json
from contextlib import AsyncExitStack

import pytest
from aiohttp import CookieJar
from aiohttp.test_utils import TestClient, TestServer

from advisor.files.errors import InputError
from advisor.messages.inputs import MOST_BYTES
from advisor.service import input_gate
from advisor.service.web import access
from advisor.service.web.logins import read_logins, set_login
from tests.programs import tss_advisor
from tests.service.rig import app_of, station_of

FOG = {"type": "visibility", "restricted": True}
ANNA = {"name": "anna", "password": "correct horse 4711"}
ANYWHERE = "0.0.0.0"


@pytest.fixture
async def serve():
    async with AsyncExitStack() as stack:

        async def served(host="127.0.0.1", **settings):
            station, given = station_of(no_advice=True, **settings)
            server = TestServer(app_of(station, given, host))
            client = await stack.enter_async_context(TestClient(server, cookie_jar=CookieJar(unsafe=True)))
            return client, station.core.desk.in_force

        yield served


@pytest.fixture
def logins(tmp_path):
    set_login(file := tmp_path / "logins", *ANNA.values())
    return file


async def post(client, path, document, **headers):
    answer = await client.post(
        path, json=document, headers={name.replace("_", "-"): value for name, value in headers.items()}
    )
    return answer.status, await answer.json()


@pytest.mark.parametrize(
    "headers",
    [{}, {"Host": "localhost:9", "Origin": "http://localhost:9"}, {"Host": "[::1]:9", "Origin": "http://[::1]:9"}],
)
async def test_on_loopback_the_page_and_a_program_may_command(serve, headers):
    client, in_force = await serve()
    status, result = await post(client, "/commands", FOG | {"by": "Anna"}, **headers)
    assert (status, result["ok"], result["name"]) == (200, True, "Anna") and in_force


@pytest.mark.parametrize("path", ["/commands", "/login"])
@pytest.mark.parametrize(
    ("headers", "foreign"),
    [
        ({"Host": "other.example", "Origin": "http://other.example"}, "Host"),
        ({"Host": "127.0.0.1.other.example"}, "Host"),
        ({"Host": "other.example@localhost"}, "Host"),
        ({"Host": "localhost:99999"}, "Host"),
        ({"Origin": "http://other.example"}, "Origin"),
        ({"Origin": "null"}, "Origin"),
        ({"Origin": ""}, "Origin"),
        ({"Host": "localhost:9", "Origin": "http://localhost:10"}, "Origin"),
    ],
)
async def test_a_foreign_host_or_origin_is_refused(serve, path, headers, foreign):
    client, in_force = await serve()
    status, result = await post(client, path, FOG, **headers)
    assert status == 403 and f"the {foreign} is foreign" in result["reason"] and not in_force


@pytest.mark.parametrize(
    ("host", "headers"),
    [(ANYWHERE, {}), ("127.0.0.1", {"X-Forwarded-For": "a"}), ("127.0.0.1", {"Host": "vts.example"})],
)
async def test_off_loopback_or_behind_a_proxy_with_no_login_set_up_the_page_is_read_only(serve, host, headers):
    client, in_force = await serve(host, http_hosts=["vts.example"])
    status, result = await post(client, "/commands", FOG, **headers)
    assert status == 403 and "need a login" in result["reason"] and not in_force
    assert (await (await client.get("/page/picture.json", headers=headers)).json())["access"]["refusal"] == result[
        "reason"
    ]


async def test_a_login_lets_her_command_under_her_own_name_until_she_logs_out(serve, logins):
    client, in_force = await serve(ANYWHERE, logins=logins, http_hosts=["vts.example"])
    assert (await post(client, "/commands", FOG))[0] == (await client.get("/page/log.json")).status == 401
    for wrong in ({"password": "wrong horse 4711"}, {"name": "nobody"}):
        assert await post(client, "/login", ANNA | wrong) == (
            401,
            {"ok": False, "reason": "the name or the password is wrong"},
        )
    assert (await post(client, "/commands", FOG))[0] == 401 and not in_force

    cookie = (await client.post("/login", json=ANNA)).headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=Strict" in cookie
    assert (await post(client, "/commands", FOG, Origin="http://other.example"))[0] == 403
    assert (await post(client, "/commands", FOG | {"by": "another"}, Origin="https://vts.example"))[1]["name"] == "anna"
    await client.post("/logout")
    assert (await post(client, "/commands", FOG, Cookie=cookie.partition(";")[0]))[0] == 401


@pytest.mark.parametrize("change", ["a new password", "removed", "no file", "time"])
async def test_a_session_ends_with_its_login_or_its_time(serve, logins, monkeypatch, change):
    client, _ = await serve(logins=logins)
    if change == "time":
        monkeypatch.setattr(access, "SESSION_S", 0)
    assert (await post(client, "/login", ANNA))[0] == 200
    if change == "no file":
        logins.unlink()
    elif change != "time":
        set_login(logins, "anna", None if change == "removed" else "another password")
    assert (await post(client, "/commands", FOG))[0] == 401


async def test_tries_are_limited_even_when_they_come_all_at_once(serve, logins):
    client, _ = await serve(logins=logins)
    tries = await asyncio.gather(*(post(client, "/login", ANNA | {"password": f"guess {k}"}) for k in range(12)))
    assert [status for status, _ in tries].count(401) == access.WRONG_FROM_ONE
    assert (await post(client, "/login", ANNA))[0] == 429


async def test_a_bad_large_or_too_frequent_command_gets_its_reason(serve):
    client, in_force = await serve()
    answers = [await post(client, "/commands", each) for each in ({"type": "undo"}, FOG | {"more": " " * MOST_BYTES})]
    reasons = [(status, result["reason"]) for status, result in answers]
    assert reasons == [(400, "id: Field required"), (413, "it is over the limit of 256 kB")]
    for _ in range(input_gate.FROM_A_DESK):
        await client.post("/commands", data=b"\xff")
    assert (await post(client, "/commands", FOG))[0] == 429 and not in_force


def test_the_command_stores_only_a_hash_where_only_its_owner_reads_it(tmp_path):
    file = tmp_path / "logins"
    assert tss_advisor("login", "Zoë", "--logins", file, input=f"{ANNA['password']}\n").returncode == 0
    assert read_logins(file)["Zoë"].startswith("$argon2id$") and "horse" not in file.read_text()
    assert file.stat().st_mode & 0o777 == 0o600
    refused = tss_advisor("login", "anna", "--logins", file, input="short\n")
    assert (
        refused.returncode == 2 and "from 10 to 256 characters" in refused.stderr and list(read_logins(file)) == ["Zoë"]
    )


def test_a_file_with_a_plain_password_is_refused_by_its_line_and_not_shown(tmp_path):
    (file := tmp_path / "logins").write_text(f"# the watch\n\n{json.dumps(ANNA)}\n")
    with pytest.raises(InputError, match="line 3: it should be a name and a hash") as raised:
        read_logins(file)
    assert "horse" not in str(raised.value)
