"""Decodes the payload of an AIS message (ITU-R M.1371) into reports, with pyais's message classes.

Those classes accept a payload of any length, so its length is checked here first.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from pyais import messages
from pyais.bit_vector import bit_vector

from ingest.formats.times import utc_time
from ingest.formats.values import beacon_text_reports, position_report, static_report
from ingest.reports import Report
from ingest.tally import Cause, RejectError

_STEPS_PER_DEGREE, _LONG_RANGE_STEPS_PER_DEGREE = 600_000, 600
_SLOT_BITS, _SLOT_CHARACTERS = 168, 28  # pyais decodes a message of exactly one slot several times as fast
_BASE_STATION = ord("4")
_BASE_STATION_BITS = 78  # as far as its time
_PART_B_BITS = 162  # of message 24, as far as the size
_PADDING_BITS = 42  # real equipment pads a message by up to 36 bits, and misstates the fill

Reports = tuple[Report, ...]


class _Field(NamedTuple):
    """Where a field lies in a payload, in bits."""

    start: int
    width: int

    @classmethod
    def of(cls, message_class: type[messages.Payload], name: str) -> "_Field":
        return next(cls(start, width) for field, start, width, *_ in message_class.decoder_plan() if field == name)


# pyais rounds a rate of turn to whole degrees, and turns the ship types that M.1371-6 added into others or into none.
# These fields are therefore read as they were sent, from where pyais declares them.
_TURN = _Field.of(messages.MessageType1, "turn")
_CLASS_A_SHIP_TYPE = _Field.of(messages.MessageType5, "ship_type")
_CLASS_B_SHIP_TYPE = _Field.of(messages.MessageType19, "ship_type")
_DESTINATION = _Field.of(messages.MessageType5, "destination")
_PART_NUMBER = _Field.of(messages.MessageType24PartA, "partno")


class _MessageType(NamedTuple):
    read: Callable[[bytes, int, float | None], Reports]  # from the payload, its fill bits and its time
    needed_bits: int
    nominal_bits: int


def read_payload(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    """The reports in a whole message. There are none in the types that say nothing of a ship or a beacon."""
    message_type = _MESSAGE_TYPES.get(payload[0])
    if message_type is None:
        return ()
    read, needed_bits, nominal_bits = message_type
    if not needed_bits <= 6 * len(payload) - fill_bits <= nominal_bits + _PADDING_BITS:
        raise RejectError(Cause.WRONG_LENGTH)
    return read(payload, fill_bits, time)


def station_time(payload: bytes) -> tuple[int, float] | None:
    """The MMSI of a base station and the time that its clock shows, if this is a base station's report."""
    if payload[0] != _BASE_STATION or 6 * len(payload) < _BASE_STATION_BITS:
        return None
    message: Any = messages.MessageType4.from_vector(bit_vector(payload))
    time = utc_time(message.year, message.month, message.day, message.hour, message.minute, message.second)
    return None if time is None else (message.mmsi, time)


def _class_a_position(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    bits = bit_vector(payload[:_SLOT_CHARACTERS])
    message: Any = messages.MessageType1.from_vector(bits)
    return (_position(message, time, bits.get_signed(*_TURN), message.status, class_b=False),)


def _class_b_position(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    message = messages.MessageType18.from_vector(bit_vector(payload[:_SLOT_CHARACTERS]))
    return (_position(message, time, None, None, class_b=True),)


def _extended_class_b(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    bits = bit_vector(payload, fill_bits)
    message: Any = messages.MessageType19.from_vector(bits)
    ship_type = bits.get(*_CLASS_B_SHIP_TYPE)
    static = static_report(time, message.mmsi, name=message.shipname, ship_type=ship_type, offsets_m=_offsets(message))
    return _position(message, time, None, None, class_b=True), static


def _position(message: Any, time: float | None, turn_code: int | None, status: int | None, class_b: bool) -> Report:
    """The report in a decoded position message. pyais rounds to six decimals, from which the exact place is found."""
    lat = round(message.lat * _STEPS_PER_DEGREE) / _STEPS_PER_DEGREE
    lon = round(message.lon * _STEPS_PER_DEGREE) / _STEPS_PER_DEGREE
    speed, course, heading, second = message.speed, message.course, message.heading, message.second
    return position_report(
        time, message.mmsi, lat, lon, speed, course, heading, turn_code, status, class_b, False, second
    )


def _long_range(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    message: Any = messages.MessageType27.from_vector(bit_vector(payload, fill_bits))
    steps = _LONG_RANGE_STEPS_PER_DEGREE
    lat, lon = round(message.lat * steps) / steps, round(message.lon * steps) / steps
    speed, course = int(message.speed), int(message.course)
    return (position_report(time, message.mmsi, lat, lon, speed, course, status_code=message.status, coarse=True),)


def _class_a_static(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    bits = bit_vector(payload, fill_bits)
    message: Any = messages.MessageType5.from_vector(bits)
    whole_characters = (len(bits) - _DESTINATION.start) // 6  # a misstated fill cuts into the last
    report = static_report(
        time,
        message.mmsi,
        name=message.shipname,
        call_sign=message.callsign,
        ship_type=bits.get(*_CLASS_A_SHIP_TYPE),
        offsets_m=_offsets(message),
        draught_m=message.draught,
        destination=message.destination[:whole_characters],
    )
    return (report,)


def _class_b_static(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    bits = bit_vector(payload, fill_bits)
    part = bits.get(*_PART_NUMBER)
    if part > 1:
        return ()
    if part == 1 and len(bits) < _PART_B_BITS:
        raise RejectError(Cause.WRONG_LENGTH)
    message: Any = messages.MessageType24.from_vector(bits)
    if part == 0:
        return (static_report(time, message.mmsi, name=message.shipname),)
    said = {"call_sign": message.callsign, "ship_type": message.ship_type}
    if isinstance(message, messages.MessageType24PartB):
        return (static_report(time, message.mmsi, **said, offsets_m=_offsets(message)),)
    return (static_report(time, message.mmsi, **said),)  # a daughter craft gives no size


def _safety_text(payload: bytes, fill_bits: int, time: float | None) -> Reports:
    message: Any = messages.MessageType14.from_vector(bit_vector(payload, fill_bits))
    return beacon_text_reports(time, message.mmsi or 0, message.text)


def _offsets(message: Any) -> tuple[int, ...]:
    return message.to_bow, message.to_stern, message.to_port, message.to_starboard


# By the payload's first character, which is the message type. A misstated fill can take 5 bits off the end.
_MESSAGE_TYPES = {
    **dict.fromkeys(b"123", _MessageType(_class_a_position, 163, _SLOT_BITS)),
    ord("5"): _MessageType(_class_a_static, 419, 424),
    ord(">"): _MessageType(_safety_text, 0, 1008),  # 14
    ord("B"): _MessageType(_class_b_position, 163, _SLOT_BITS),  # 18
    ord("C"): _MessageType(_extended_class_b, 307, 312),  # 19
    ord("H"): _MessageType(_class_b_static, 157, _SLOT_BITS),  # 24
    ord("K"): _MessageType(_long_range, 94, _SLOT_BITS),  # 27: 96 bits, but often sent in a whole slot
}
