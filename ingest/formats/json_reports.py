"""Decoded AIS as JSON: gpsd's, AIS-catcher's, aisstream.io's, Digitraffic's and our own."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ingest.formats.times import epoch_time, find_time, iso_time
from ingest.formats.values import NO_RATE_TURN_CODE, Number, position_report, static_report, turn_rate
from ingest.reports import STATUS_BY_CODE, PositionReport, Report
from ingest.tally import Cause, RejectError

Document = Mapping[str, Any]

_POSITION_TYPES, _STATIC_TYPES, _CLASS_B_TYPES, _LONG_RANGE_TYPE = (1, 2, 3, 18, 19, 27), (5, 19, 24), (18, 19), 27
_AISSTREAM_TYPES = {
    "PositionReport": 1,
    "ShipStaticData": 5,
    "StandardClassBPositionReport": 18,
    "ExtendedClassBPositionReport": 19,
    "StaticDataReport": 24,
    "LongRangeAisBroadcastMessage": _LONG_RANGE_TYPE,
}
_TURN_WORDS = {"fastright": NO_RATE_TURN_CODE, "fastleft": -NO_RATE_TURN_CODE}
_CODE_BY_STATUS: dict[str | None, Number] = {status.value: code for code, status in STATUS_BY_CODE.items()}
_DIGITRAFFIC_TOPIC = re.compile(r"(?:^|/)(\d{1,9})/(?:locations?|metadata)$")
_PARTICULARS = ("name", "length_m", "beam_m", "ship_type", "destination", "draught_m")
_SIDES = {1: "starboard", -1: "port"}
_DECIMALS = 7  # of a degree: a centimetre, where AIS has steps of 18
_NUMERAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_TIME_KEYS = ("toa", "rxuxtime", "rxtime", "time", "timestamp")


def stated_time(document: Document) -> float | None:
    for key in _TIME_KEYS:
        value = document.get(key)
        if isinstance(value, str | int | float) and (time := find_time(str(value)) or _epoch(document, key)):
            return time
    return None


def read_document(document: Document, topic: str, time: float | None) -> list[Report]:
    """`time` is for a document that states none."""
    time = stated_time(document) or time
    if "MessageType" in document:
        return _aisstream(document, time)
    if document.keys() & {"schema", "published", "updates"}:  # what the advisor publishes, and Signal K's deltas
        return []
    if document.get("type") in ("position", "static"):
        return [_own(document, time)]
    if "mmsi" in document and _number(document, "type") is not None and "refA" not in document:
        return _gpsd(document, time)
    if document.keys() & {"navStat", "posAcc", "refA", "callSign"} or _DIGITRAFFIC_TOPIC.search(topic):
        return [_digitraffic(document, topic, time)]
    if "class" in document or "updated" in document:  # gpsd's other reports, and Digitraffic's status
        return []
    raise RejectError(Cause.UNRECOGNISED)


def _gpsd(document: Document, time: Number) -> list[Report]:
    """AIS-catcher uses the same names."""
    kind, mmsi, scaled = (
        _number(document, "type"),
        _mmsi(document, "mmsi"),
        document.get("scaled") not in (False, "false"),
    )
    reports: list[Report] = []
    if kind in _POSITION_TYPES:
        reports.append(_gpsd_position(document, time, mmsi, kind, scaled))
    if kind in _STATIC_TYPES:
        reports.append(
            static_report(
                time,
                mmsi,
                name=_text(document, "shipname"),
                ship_type=_number(document, "shiptype"),
                destination=_text(document, "destination"),
                draught_m=_number(document, "draught", 1 if scaled else 10),
                offsets_m=_numbers(document, "to_bow", "to_stern", "to_port", "to_starboard"),
            )
        )
    return reports


def _gpsd_position(document: Document, time: Number, mmsi: int, kind: Number, scaled: bool) -> PositionReport:
    coarse = kind == _LONG_RANGE_TYPE
    per_degree, per_unit = (1, 1) if scaled else (600, 1) if coarse else (600_000, 10)
    turn_code = _number(document, "turn_unscaled" if scaled else "turn")
    report = position_report(
        time,
        mmsi,
        _number(document, "lat", per_degree),
        _number(document, "lon", per_degree),
        _number(document, "speed", per_unit),
        _number(document, "course", per_unit),
        _number(document, "heading"),
        _TURN_WORDS.get(_text(document, "turn") or "", turn_code),
        _number(document, "status"),
        class_b=kind in _CLASS_B_TYPES,
        coarse=coarse,
    )
    if scaled and turn_code is None:
        report.turn_deg_min = turn_rate(_number(document, "turn"))
    return report


def _aisstream(document: Document, time: Number) -> list[Report]:
    name = _text(document, "MessageType") or ""
    kind, body, about = _AISSTREAM_TYPES.get(name), _part(_part(document, "Message"), name), _part(document, "MetaData")
    if kind is None:
        return []
    if body.get("Valid") is False:
        raise RejectError(Cause.BAD_VALUE, "the report is marked as not valid")
    mmsi, time = _mmsi(body, "UserID") or _mmsi(about, "MMSI"), find_time(_text(about, "time_utc") or "") or time
    reports: list[Report] = []
    if kind in _POSITION_TYPES:
        motion = _numbers(body, "Latitude", "Longitude", "Sog", "Cog", "TrueHeading", "RateOfTurn")
        status = _number(body, "NavigationalStatus")
        reports.append(_position(time, mmsi, *motion, status, kind in _CLASS_B_TYPES, kind == _LONG_RANGE_TYPE))
    if kind in _STATIC_TYPES:
        parts = [part for key in ("ReportA", "ReportB") if (part := _part(body, key)).get("Valid")]
        fields = {key: value for part in (body, *parts) for key, value in part.items()}
        reports.append(
            static_report(
                time,
                mmsi,
                name=_text(fields, "Name"),
                ship_type=_number(fields, "Type") or _number(fields, "ShipType"),
                destination=_text(fields, "Destination"),
                draught_m=_number(fields, "MaximumStaticDraught"),
                offsets_m=_numbers(_part(fields, "Dimension"), "A", "B", "C", "D"),
            )
        )
    return reports


def _digitraffic(document: Document, topic: str, time: Number) -> Report:
    in_topic = _DIGITRAFFIC_TOPIC.search(topic)
    if not (mmsi := int(in_topic[1]) if in_topic else _mmsi(document, "mmsi")):
        raise RejectError(Cause.NO_MMSI, "Digitraffic gives it only in the topic; save with `mosquitto_sub -v`")
    if "lat" in document:
        return _position(time, mmsi, *_numbers(document, "lat", "lon", "sog", "cog", "heading", "rot", "navStat"))
    return static_report(
        time,
        mmsi,
        name=_text(document, "name"),
        ship_type=_number(document, "type"),
        destination=_text(document, "destination"),
        draught_m=_number(document, "draught", 10),
        offsets_m=_numbers(document, "refA", "refB", "refC", "refD"),
    )


def as_document(report: Report) -> dict[str, Any]:
    """What `decode` prints."""
    time = None if report.time is None else iso_time(report.time)
    if not isinstance(report, PositionReport):
        particulars = {field: getattr(report, field) for field in _PARTICULARS}
        return {"type": "static", "time": time, "mmsi": report.mmsi} | particulars
    return {
        "type": "position",
        "time": time,
        "mmsi": report.mmsi,
        "lat": report.lat and round(report.lat, _DECIMALS),
        "lon": report.lon and round(report.lon, _DECIMALS),
        "sog_kn": report.sog_kn,
        "cog_deg": report.cog_deg,
        "heading_deg": report.heading_deg,
        "turn_deg_min": report.turn_deg_min,
        "status": report.status,
        "turning": _SIDES.get(report.turn_side),
        "ais_class": "B" if report.class_b else "A",
        "coarse": report.coarse,
    }


def _own(document: Document, time: Number) -> Report:
    """What `decode` prints, so that its output can be filtered and then replayed."""
    mmsi = _mmsi(document, "mmsi")
    if document["type"] == "static":
        return static_report(
            time,
            mmsi,
            name=_text(document, "name"),
            ship_type=_number(document, "ship_type"),
            destination=_text(document, "destination"),
            draught_m=_number(document, "draught_m"),
            length_m=_number(document, "length_m"),
            beam_m=_number(document, "beam_m"),
        )
    motion = _numbers(document, "lat", "lon", "sog_kn", "cog_deg", "heading_deg")
    turn_code = {"starboard": NO_RATE_TURN_CODE, "port": -NO_RATE_TURN_CODE}.get(_text(document, "turning") or "")
    status, class_b = _CODE_BY_STATUS.get(_text(document, "status")), document.get("ais_class") == "B"
    report = _position(time, mmsi, *motion, turn_code, status, class_b, document.get("coarse") is True)
    report.turn_deg_min = turn_rate(_number(document, "turn_deg_min"))
    return report


_position: Callable[..., PositionReport] = position_report  # for arguments that are unpacked from a tuple


def _number(document: Document, key: str, per_unit: int = 1) -> Number:
    """Words in a number's place, such as gpsd's "nan" and "fast", are no number."""
    value = document.get(key)
    if isinstance(value, str) and _NUMERAL.fullmatch(value):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 2**63:
        return None
    return value if per_unit == 1 else value / per_unit


def _numbers(document: Document, *keys: str) -> tuple[Number, ...]:
    return tuple(_number(document, key) for key in keys)


def _epoch(document: Document, key: str) -> Number:
    return epoch_time(_number(document, key) or 0)


def _mmsi(document: Document, key: str) -> int:
    return int(_number(document, key) or 0)


def _text(document: Document, key: str) -> str | None:
    value = document.get(key)
    return value if isinstance(value, str) else None


def _part(document: Document, key: str) -> Document:
    value = document.get(key)
    return value if isinstance(value, dict) else {}
