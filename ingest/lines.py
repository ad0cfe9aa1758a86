"""Lines out of a stream that may be cut anywhere, with CRLF, LF or CR for their ends."""

import re

MAX_LINE_BYTES = 65_536  # a sentence has 82; gpsd's and AIS-catcher's longest JSON lines have a few thousand
MAX_MESSAGE_BYTES = 16 * MAX_LINE_BYTES  # over MQTT or WebSocket, where one may hold many lines
_WESTERN = bytes(range(256)).decode("cp1252", errors="replace")


class LineSplitter:
    """Splits a stream of bytes into lines.

    A line past the limit is not held: it comes out cut to just over the limit, for its reader to reject.
    """

    def __init__(self) -> None:
        self.unfinished = b""
        self._after_cr = False

    def feed(self, chunk: bytes) -> list[bytes]:
        """The lines that a chunk completes, without their ends."""
        if not chunk:
            return []
        if self._after_cr and chunk.startswith(b"\n"):
            chunk = chunk[1:]
        self._after_cr = chunk.endswith(b"\r")
        lines = (self.unfinished + chunk).splitlines()
        whole = not lines or chunk.endswith((b"\n", b"\r"))
        self.unfinished = b"" if whole else lines.pop()[: MAX_LINE_BYTES + 1]
        return lines

    def finish(self) -> list[bytes]:
        """The last line, if the stream ended within one."""
        rest, self.unfinished = self.unfinished, b""
        return [rest] if rest else []


def message_lines(message: bytes) -> list[bytes]:
    """The lines of a message that came whole. One JSON document is one line, however it is laid out."""
    if len(message) > MAX_MESSAGE_BYTES:
        return [message[: MAX_LINE_BYTES + 1]]
    lines = message.strip().splitlines()
    return [b" ".join(lines)] if lines and lines[0].startswith(b"{") and not lines[0].endswith(b"}") else lines


def as_text(line: bytes) -> str:
    """A line as text. It is read as UTF-8, and any byte that is not as Windows' Western code page."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        escaped = line.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", lambda byte: _WESTERN[ord(byte[0]) & 0xFF], escaped)
