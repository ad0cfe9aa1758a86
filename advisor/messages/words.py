"""Ships, courses, distances and times as they are said on the radio."""

import re
import unicodedata
from collections.abc import Iterable

from advisor.messages.published import utc
from advisor.sea.units import NM

MOST_NAME_WORDS = 4  # AIS allows 20 characters, so only a name from a file can be longer


def label_of(name: str | None, mmsi: int) -> str:
    return " ".join((name or "").split()[:MOST_NAME_WORDS]) or f"MMSI {mmsi:09}"


def degrees(course_deg: float) -> str:
    return f"{round(course_deg) % 360:03d} degrees"


def miles(metres: float) -> str:
    return f"{max(metres / NM, 0.1):.1f} miles"


def clock(time: float, to_the_second: bool = False) -> str:
    return utc(time).strftime("%H:%M:%S UTC" if to_the_second else "%H:%M UTC")


def listed(parts: Iterable[str]) -> str:
    *most, last = list(parts) or [""]
    return f"{', '.join(most)} and {last}" if most else last


def six_bit(text: str) -> str:
    """Text in the characters that AIS can send. "@" is one of them, but would end the message."""
    plain = "".join(each for each in unicodedata.normalize("NFKD", text.upper()) if not unicodedata.combining(each))
    return re.sub(r"[^ -?A-_]", "?", plain)
