"""The six-bit payload of an AIS message (ITU-R M.1371) to reports.

pyais unpacks the armour. The fields are read from its bits, because its message classes take any length of payload
and round the rate of turn.
"""

from collections.abc import Callable
from typing import NamedTuple

from pyais.bit_vector import bit_vector

from ingest.formats.times import utc_time
from ingest.formats.values import position_report, static_report
from ingest.reports import Report
from ingest.tally import Cause, RejectError

_PER_DEGREE, _COARSE_PER_DEGREE = 600_000, 600
_AUXILIARY_CRAFT = range(980_000_000, 990_000_000)  # they send their mother ship's MMSI in place of a size
_BASE_STATION = ord("4")
_BASE_STATION_BITS = 78  # as far as its time
_ONE_SLOT_SPARE_BITS = 42  # real equipment pads a message by up to 36 bits, and misstates the fill

Reports = tuple[Report, ...]


class _Layout(NamedTuple):
    read: Callable[[bit_vector, float | None], Reports]
    needed_bits: int
    nominal_bits: int


def read_payload(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    """The reports in a whole message. There are none in the types that say nothing of a ship."""
    layout = _LAYOUTS.get(payload[0])
    if layout is None:
        return ()
    read, needed_bits, nominal_bits = layout
    if not needed_bits <= 6 * len(payload) - fill_bits <= nominal_bits + _ONE_SLOT_SPARE_BITS:
        raise RejectError(Cause.WRONG_LENGTH)
    return read(bit_vector(payload, fill_bits), time)


def station_time(payload: bytes) -> tuple[int, float] | None:
    """The MMSI of a base station and what its clock shows, if this is its report."""
    if payload[0] != _BASE_STATION or 6 * len(payload) < _BASE_STATION_BITS:
        return None
    get = bit_vector(payload).get
    time = utc_time(get(38, 14), get(52, 4), get(56, 5), get(61, 5), get(66, 6), get(72, 6))
    return None if time is None else (get(8, 30), time)


def _moving(bits: bit_vector, time: float | None, class_b: bool) -> Report:
    """Classes A and B lay out their motion alike, 4 bits apart. Nearly every line comes here, hence the shifts."""
    head = bits.get(0, 139 if class_b else 143)  # up to the end of the second of the fix
    report = position_report(
        time,
        (head >> (101 if class_b else 105)) & 0x3FFFFFFF,
        ((((head >> 27) & 0x7FFFFFF) ^ 0x4000000) - 0x4000000) / _PER_DEGREE,  # latitude: 27 bits, signed
        ((((head >> 54) & 0xFFFFFFF) ^ 0x8000000) - 0x8000000) / _PER_DEGREE,  # longitude: 28 bits, signed
        ((head >> 83) & 0x3FF) / 10,  # speed
        ((head >> 15) & 0xFFF) / 10,  # course
        (head >> 6) & 0x1FF,  # heading
        None if class_b else (((head >> 93) & 0xFF) ^ 0x80) - 0x80,  # turn: 8 bits, signed
        None if class_b else (head >> 101) & 0xF,  # status
        class_b,
    )
    if (second := head & 0x3F) < 60:
        report.second = second
    return report


def _class_a_position(bits: bit_vector, time: float | None) -> Reports:
    return (_moving(bits, time, False),)


def _class_b_position(bits: bit_vector, time: float | None) -> Reports:
    return (_moving(bits, time, True),)


def _extended_class_b(bits: bit_vector, time: float | None) -> Reports:
    name, offsets = bits.get_str(143, 120), _offsets(bits, 271)
    static = static_report(time, _mmsi(bits), name=name, ship_type=bits.get(263, 8), offsets_m=offsets)
    return _moving(bits, time, True), static


def _long_range(bits: bit_vector, time: float | None) -> Reports:
    lat, lon = bits.get_signed(62, 17) / _COARSE_PER_DEGREE, bits.get_signed(44, 18) / _COARSE_PER_DEGREE
    sog_kn, cog_deg, status = bits.get(79, 6), bits.get(85, 9), bits.get(40, 4)
    return (position_report(time, _mmsi(bits), lat, lon, sog_kn, cog_deg, status_code=status, coarse=True),)


def _class_a_static(bits: bit_vector, time: float | None) -> Reports:
    report = static_report(
        time,
        _mmsi(bits),
        name=bits.get_str(112, 120),
        ship_type=bits.get(232, 8),
        offsets_m=_offsets(bits, 240),
        draught_m=bits.get(294, 8) / 10,
        destination=bits.get_str(302, min(120, (len(bits) - 302) // 6 * 6)),
    )
    return (report,)


def _class_b_static(bits: bit_vector, time: float | None) -> Reports:
    mmsi, part = _mmsi(bits), bits.get(38, 2)
    if part == 0:
        return (static_report(time, mmsi, name=bits.get_str(40, 120)),)
    if part > 1:
        return ()
    if len(bits) < 162:
        raise RejectError(Cause.WRONG_LENGTH)
    offsets = (0, 0, 0, 0) if mmsi in _AUXILIARY_CRAFT else _offsets(bits, 132)
    return (static_report(time, mmsi, ship_type=bits.get(40, 8), offsets_m=offsets),)


def _mmsi(bits: bit_vector) -> int:
    return bits.get(8, 30)


def _offsets(bits: bit_vector, start: int) -> tuple[int, ...]:
    return bits.get(start, 9), bits.get(start + 9, 9), bits.get(start + 18, 6), bits.get(start + 24, 6)


# By the payload's first character, which is the message type. A misstated fill can take 5 bits off the end.
_LAYOUTS = {
    **dict.fromkeys(b"123", _Layout(_class_a_position, 163, 168)),
    ord("5"): _Layout(_class_a_static, 419, 424),
    ord("B"): _Layout(_class_b_position, 163, 168),  # 18
    ord("C"): _Layout(_extended_class_b, 307, 312),  # 19
    ord("H"): _Layout(_class_b_static, 157, 168),  # 24
    ord("K"): _Layout(_long_range, 94, 168),  # 27: 96 bits, but often sent in a whole slot
}
