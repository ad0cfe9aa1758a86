"""The addresses that we serve on, claimed before anything else starts."""

import errno
import os
import re
import socket
from typing import NamedTuple

from advisor.files.errors import InputError

LOOPBACK = "127.0.0.1"
_ADDRESS = re.compile(r"(?:\[(?P<six>[0-9A-Fa-f:.]+)\]:|(?P<host>[\w.-]*):)?(?P<port>[0-9]{1,5})")


class Address(NamedTuple):
    """A host and a port."""

    host: str
    port: int  # 0 is any free one

    @classmethod
    def parse(cls, text: str) -> "Address":
        """Read HOST:PORT. With no host it is loopback."""
        if not (found := _ADDRESS.fullmatch(text)) or int(found["port"]) > 65535:
            raise ValueError("write HOST:PORT, such as 127.0.0.1:8080, with a port up to 65535")
        return cls(found["six"] or found["host"] or LOOPBACK, int(found["port"]))

    @classmethod
    def to_reach(cls, listener: socket.socket) -> "Address":
        """Where a program on this machine finds a listener."""
        host, port = listener.getsockname()[:2]
        return cls({"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host), port)

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def listen(text: str, purpose: str, remedy: str, *, or_any_port: bool = False) -> socket.socket:
    """Open a listening socket, or raise InputError that names its `purpose` and the `remedy`."""
    address = Address.parse(text)
    try:
        return socket.create_server(address, family=socket.AF_INET6 if ":" in address.host else socket.AF_INET)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            cause = os.strerror(error.errno).lower() if error.errno and error.errno > 0 else "no such host"
        elif or_any_port:
            return listen(str(address._replace(port=0)), purpose, remedy)
        else:
            cause = "the port is already in use"
        raise InputError(f"{purpose} cannot listen on {address}: {cause}. {remedy}") from None
