"""NMEA 0183: checksums, tag blocks, and the sentences that tell the time."""

import re
from functools import lru_cache
from typing import NamedTuple

from ingest.formats.times import epoch_time, find_time, utc_time

# Any talker, VDM or VDO. Navico's GoFree puts in one more field before the checksum.
AIS_SENTENCE = re.compile(
    rb"[!$]([\w-]{2}VD[MO],(\d),(\d),(\d{0,3}),(\w?),([0-W`-w]{0,256}),([0-5]?)(?:,\w{0,8})?)\*([0-9A-Fa-f]{2})"
)
AIS_SENTENCE_START = re.compile(rb"[!$][\w-]{2}VD[MO],")
OTHER_SENTENCE = re.compile(rb"[!$](([A-Z][A-Z0-9]{2,7}),[^!$*{]{0,999})(?:\*([0-9A-Fa-f]{2}))?")
TAG_BLOCK = re.compile(rb"\\(\w{1,5}:[^\\*]{0,200})(?:\*([0-9A-Fa-f]{2}))?\\")
_OLD_GROUP = re.compile(rb"\d+G\d+")  # before NMEA 4.10, "1G2:7" for "g:1-2-7"
_LEADING_GROUP = re.compile(rb"^g:[\d-]+,")
_USCG_STATION = re.compile(rb",([rb][\w-]+)")


class Stamp(NamedTuple):
    """What the rest of a line says about its sentence: when, by which station, and in which group it was heard."""

    time: float | None = None
    station: bytes = b""
    group: bytes = b""
    opens_group: bool = False

    def filled_from(self, other: "Stamp") -> "Stamp":
        time, station, group = self.time or other.time, self.station or other.station, self.group or other.group
        return Stamp(time, station, group, self.opens_group or (other.opens_group and not self.group))


def checksum_holds(body: bytes, stated: bytes) -> bool:
    """Whether the XOR of up to 512 bytes is as stated. Folding them as one number is three times as fast as a loop."""
    folded = int.from_bytes(body, "little")
    if len(body) > 64:
        for shift in (2048, 1024, 512):
            folded ^= folded >> shift
    folded ^= folded >> 256
    folded ^= folded >> 128
    folded ^= folded >> 64
    folded ^= folded >> 32
    folded ^= folded >> 16
    return (folded ^ (folded >> 8)) & 0xFF == int(stated, 16)


@lru_cache(maxsize=1024)  # a feed repeats a tag block for all that a station hears in one second
def read_tags(body: bytes, checksum: bytes) -> Stamp | None:
    """What a tag block says, or None if it is damaged."""
    # Kystverket's archives put a group in front, and leave the checksum as it was.
    if checksum and not (checksum_holds(body, checksum) or checksum_holds(_LEADING_GROUP.sub(b"", body), checksum)):
        return None
    time, station, group, opens_group = None, b"", b"", False
    for tag in body.split(b","):
        key, _, value = tag.partition(b":")
        if key == b"c":
            time = epoch_time(int(value)) if value.isdigit() else find_time(value.decode("latin-1").replace(":", ""))
        elif key == b"s":
            station = value
        elif key == b"g" or _OLD_GROUP.fullmatch(key):
            group, opens_group = value.rpartition(b"-")[2], tag.startswith((b"g:1-", b"1G"))
    return Stamp(time, station, group, opens_group)


def trailing_station(trailer: bytes) -> bytes:
    """The receiving station in the US Coast Guard's fields after a sentence, if any."""
    found = _USCG_STATION.search(trailer)
    return found[1] if found else b""


def gatehouse_time(body: bytes) -> float | None:
    """The time in a $PGHP,1 sentence, which is that of the AIS message after it."""
    try:
        _, kind, rest = body.split(b",", 2)
        year, month, day, hour, minute, second, milliseconds, _ = rest.split(b",", 7)
        start = _start_of_minute(year, month, day, hour, minute) if kind == b"1" else None
        return None if start is None else start + int(second) % 61 + int(milliseconds) % 1000 / 1000
    except ValueError:
        return None


@lru_cache(maxsize=16)
def _start_of_minute(year: bytes, month: bytes, day: bytes, hour: bytes, minute: bytes) -> float | None:
    return utc_time(int(year), int(month), int(day), int(hour), int(minute), 0)


def satellite_time(name: bytes, body: bytes) -> float | None:
    """The time in an RMC or ZDA sentence. An RMC with no fix may show an unset clock, and gives none."""
    fields = body.split(b",")
    try:
        if name.endswith(b"RMC") and fields[2] == b"A":
            day, month, year = fields[9][:2], fields[9][2:4], fields[9][4:]
        elif name.endswith(b"ZDA"):
            day, month, year = fields[2:5]
        else:
            return None
        clock = fields[1]
        start, seconds = _start_of_minute(year, month, day, clock[:2], clock[2:4]), float(clock[4:])
        return start + seconds if start and 0 <= seconds < 61 else None
    except (ValueError, IndexError):
        return None
