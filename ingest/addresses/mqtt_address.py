"""Where an MQTT broker is and how to log in to it: for feeds and for the publisher alike."""

import ssl
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import aiomqtt

from ingest.addresses.secrets import read_secret
from ingest.addresses.urls import Url

DEFAULT_PORTS = {"mqtt": 1883, "mqtts": 8883, "ws": 80, "wss": 443}
TLS_SCHEMES = ("mqtts", "wss")
WEBSOCKET_SCHEMES = ("ws", "wss")
DEFAULT_WEBSOCKET_PATH = "/mqtt"
LOGIN_OPTIONS = ("ca_file", "cert_file", "key_file", "password_file")


@dataclass(frozen=True)
class MqttAddress:
    """A broker, and how to log in to it."""

    name: str  # safe to show
    host: str
    port: int
    websocket_path: str | None = None
    tls: ssl.SSLContext | None = None
    username: str | None = None
    password: str | None = field(default=None, repr=False)

    def client(self, **options: Any) -> aiomqtt.Client:
        """A client for this broker. `options` are aiomqtt's own, such as `identifier` and `will`."""
        return aiomqtt.Client(
            self.host,
            self.port,
            username=self.username,
            password=self.password,
            tls_context=self.tls,
            transport="websockets" if self.websocket_path else "tcp",
            websocket_path=self.websocket_path,
            **options,
        )


def mqtt_address(
    url: Url,
    password_variable: str,
    *,
    username: str | None = None,
    other_options: Collection[str] = (),
    **files: str | Path | None,
) -> MqttAddress:
    """The broker that a URL names.

    `files` are those of LOGIN_OPTIONS, which may also stand in the URL: mqtts://user@host?ca_file=ca.pem.
    """
    if url.scheme not in DEFAULT_PORTS:
        raise url.error(f"a broker's URL begins with one of {', '.join(f'{each}://' for each in DEFAULT_PORTS)}")
    url.allow_options((*LOGIN_OPTIONS, *other_options))
    ca_file, cert_file, key_file, password_file = (url.options.get(key) or files.get(key) for key in LOGIN_OPTIONS)
    if url.scheme not in TLS_SCHEMES and (ca_file or cert_file or key_file):
        raise url.error("certificates are given, but the connection would not be encrypted: use mqtts:// or wss://")
    username = url.username or username
    if password_file and not username:
        raise url.error(f"a password needs a user name: write {url.scheme}://user@host")
    host, port = url.endpoint(DEFAULT_PORTS[url.scheme])
    return MqttAddress(
        name=url.name,
        host=host,
        port=port,
        websocket_path=(url.path or DEFAULT_WEBSOCKET_PATH) if url.scheme in WEBSOCKET_SCHEMES else None,
        tls=_tls_context(url, ca_file, cert_file, key_file) if url.scheme in TLS_SCHEMES else None,
        username=username,
        password=(url.password or read_secret(password_file, password_variable)) if username else None,
    )


def _tls_context(
    url: Url, ca_file: str | Path | None, cert_file: str | Path | None, key_file: str | Path | None
) -> ssl.SSLContext:
    if key_file and not cert_file:
        raise url.error("key_file needs cert_file, the client's certificate")
    try:
        context = ssl.create_default_context(cafile=ca_file or None)
    except OSError as error:
        raise url.error(f"cannot use the CA file {ca_file}: {_cause(error)}") from None
    try:
        if cert_file:
            context.load_cert_chain(cert_file, key_file or None, password="")  # a daemon cannot answer a prompt
    except OSError as error:
        raise url.error(f"cannot use the client certificate {cert_file} and its key: {_cause(error)}") from None
    return context


def _cause(error: OSError) -> str:
    return "not in PEM form, encrypted, or not a pair" if isinstance(error, ssl.SSLError) else str(error.strerror)
