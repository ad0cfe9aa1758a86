"""Reads decoded AIS as JSON: gpsd's, AIS-catcher's, aisstream.io's, Digitraffic's, BarentsWatch's and our own."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ingest.formats.sizes import Hull
from ingest.formats.times import epoch_time, find_time, iso_time, utc_time
from ingest.formats.values import (
    NO_RATE_TURN_CODE,
    Number,
    beacon_text_reports,
    position_report,
    static_report,
    turn_rate,
)
from ingest.reports import STATUS_BY_CODE, PositionReport, Report, StaticReport
from ingest.tally import Cause, RejectError

Document = Mapping[str, Any]

_POSITION_TYPES, _STATIC_TYPES, _CLASS_B_TYPES, _LONG_RANGE_TYPE = (1, 2, 3, 18, 19, 27), (5, 19, 24), (18, 19), 27
_BASE_STATION_TYPE, _AIRCRAFT_TYPE, _SAFETY_TEXT_TYPE = 4, 9, 14
_AISSTREAM_TYPES = {
    "PositionReport": 1,
    "ShipStaticData": 5,
    "StandardClassBPositionReport": 18,
    "ExtendedClassBPositionReport": 19,
    "StaticDataReport": 24,
    "SafetyBroadcastMessage": _SAFETY_TEXT_TYPE,
    "LongRangeAisBroadcastMessage": _LONG_RANGE_TYPE,
}
_TURN_WORDS = {"fastright": NO_RATE_TURN_CODE, "fastleft": -NO_RATE_TURN_CODE}
_CODE_BY_STATUS: dict[str | None, Number] = {status.value: code for code, status in STATUS_BY_CODE.items()}
_DIGITRAFFIC_TOPIC = re.compile(r"(?:^|/)(\d{1,9})/(?:locations?|metadata)$")
_PARTICULARS = ("name", "length_m", "beam_m", "ship_type", "destination", "draught_m", *Hull._fields[2:], "call_sign")
_SIDES = {1: "starboard", -1: "port"}
_DECIMALS = 7  # of a degree: a centimetre, where AIS has steps of 18
_NUMERAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_TIME_KEYS = ("toa", "rxuxtime", "rxtime", "msgtime", "time", "timestamp")


def without_annotations(document: dict[str, Any]) -> dict[str, Any]:
    """The document with plain values, if it is AIS-catcher's annotated JSON, which wraps each in an object."""
    if "value" not in _part(document, "class") and "value" not in _part(document, "mmsi"):
        return document
    return {key: each.get("value") if isinstance(each, dict) else each for key, each in document.items()}


def is_ais_message(document: Document) -> bool:
    """Whether a document that holds no report is still an AIS message, as a service's own notices are not."""
    if "MessageType" in document:
        body = _part(_part(document, "Message"), _text(document, "MessageType") or "")
        return bool(_mmsi(body, "UserID") or _mmsi(_part(document, "MetaData"), "MMSI"))
    return document.get("class") == "AIS" or ("msgtime" in document and "mmsi" in document)


def station_time(document: Document) -> tuple[int, float] | None:
    """The MMSI of a base station and the time that its clock shows, if this is a base station's report."""
    if body := _part(_part(document, "Message"), "BaseStationReport"):
        mmsi = _mmsi(body, "UserID")
        parts = _numbers(body, "UtcYear", "UtcMonth", "UtcDay", "UtcHour", "UtcMinute", "UtcSecond")
        year, month, day, hour, minute, second = (int(part or 0) for part in parts)
        time = utc_time(year, month, day, hour, minute, second)
    elif _number(document, "type") == _BASE_STATION_TYPE:
        mmsi, time = _mmsi(document, "mmsi"), find_time(_text(document, "timestamp") or "")
    else:
        return None
    return (mmsi, time) if mmsi and time else None


def stated_time(document: Document) -> float | None:
    """The time that a document gives for itself, under any of the usual keys."""
    for key in _TIME_KEYS:
        value = document.get(key)
        if isinstance(value, str | int | float) and (time := find_time(str(value)) or _epoch(document, key)):
            return time
    return None


def read_document(document: Document, topic: str, time: float | None) -> list[Report]:
    """The reports in a document. `time` is for one that states none. Raises RejectError if its format is unknown."""
    time = stated_time(document) or time
    if "MessageType" in document:
        return _aisstream(document, time)
    if document.keys() & {"schema", "published", "updates"}:  # what the advisor publishes, and Signal K's deltas
        return []
    if document.get("type") == "tick":  # from a program that held the advisor's clock
        return []
    if document.get("type") in ("position", "static"):
        return [_own(document, time)]
    if "mmsi" in document and document.keys() & {"msgtime", "speedOverGround"}:
        return _barentswatch(document, time)
    if "msgtime" in (properties := _part(document, "properties")):
        return _barentswatch({**properties, **_point(document)}, stated_time(properties) or time)
    if "mmsi" in document and _number(document, "type") is not None and "refA" not in document:
        return _gpsd(document, time)
    if document.keys() & {"navStat", "posAcc", "refA", "callSign"} or _DIGITRAFFIC_TOPIC.search(topic):
        return [_digitraffic(document, topic, time)]
    if "class" in document or "updated" in document:  # gpsd's other reports, and Digitraffic's status
        return []
    raise RejectError(Cause.UNRECOGNISED)


def _gpsd(document: Document, time: Number) -> list[Report]:
    """The reports in gpsd's JSON, or in AIS-catcher's, which uses the same names."""
    kind, mmsi, scaled = (
        _number(document, "type"),
        _mmsi(document, "mmsi"),
        document.get("scaled") not in (False, "false"),
    )
    if kind == _SAFETY_TEXT_TYPE:
        return [*beacon_text_reports(time, mmsi, _text(document, "text"))]
    reports: list[Report] = []
    if kind in _POSITION_TYPES:
        reports.append(_gpsd_position(document, time, mmsi, kind, scaled))
    if kind in _STATIC_TYPES:
        reports.append(
            static_report(
                time,
                mmsi,
                name=_text(document, "shipname"),
                call_sign=_text(document, "callsign"),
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
        second=_number(document, "second"),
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
    if kind == _SAFETY_TEXT_TYPE:
        return [*beacon_text_reports(time, mmsi, _text(body, "Text"))]
    reports: list[Report] = []
    if kind in _POSITION_TYPES:
        motion = _numbers(body, "Latitude", "Longitude", "Sog", "Cog", "TrueHeading", "RateOfTurn")
        status, second = _numbers(body, "NavigationalStatus", "Timestamp")
        class_b, coarse = kind in _CLASS_B_TYPES, kind == _LONG_RANGE_TYPE
        reports.append(_position(time, mmsi, *motion, status, class_b, coarse, second))
    if kind in _STATIC_TYPES:
        parts = [part for key in ("ReportA", "ReportB") if (part := _part(body, key)).get("Valid")]
        fields = {key: value for part in (body, *parts) for key, value in part.items()}
        reports.append(
            static_report(
                time,
                mmsi,
                name=_text(fields, "Name"),
                call_sign=_text(fields, "CallSign"),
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
        call_sign=_text(document, "callSign"),
        ship_type=_number(document, "type"),
        destination=_text(document, "destination"),
        draught_m=_number(document, "draught", 10),
        offsets_m=_numbers(document, "refA", "refB", "refC", "refD"),
    )


def _barentswatch(document: Document, time: Number) -> list[Report]:
    """The reports in one of its messages: a position, static data, or both combined."""
    if document.get("type") not in (None, "Position", "Staticdata") or document.get("messageType") == _AIRCRAFT_TYPE:
        return []
    mmsi = _mmsi(document, "mmsi")
    reports: list[Report] = []
    if "latitude" in document:
        motion = _numbers(document, "latitude", "longitude", "speedOverGround", "courseOverGround", "trueHeading")
        class_b = "B" in (document.get("aisClass"), document.get("reportClass"))
        coarse = document.get("messageType") == _LONG_RANGE_TYPE
        position = _position(time, mmsi, *motion, None, _number(document, "navigationalStatus"), class_b, coarse)
        position.turn_deg_min = turn_rate(_number(document, "rateOfTurn"))
        reports.append(position)
    static = static_report(
        time,
        mmsi,
        name=_text(document, "name"),
        call_sign=_text(document, "callSign"),
        ship_type=_number(document, "shipType"),
        destination=_text(document, "destination"),
        draught_m=_number(document, "draught", 10),
        offsets_m=_numbers(document, "dimensionA", "dimensionB", "dimensionC", "dimensionD"),
        hull=Hull(*_numbers(document, "shipLength", "shipWidth")),
    )
    return reports if static == StaticReport(time, mmsi) else [*reports, static]


def _point(feature: Document) -> Document:
    """The latitude and longitude of a GeoJSON feature."""
    match _part(feature, "geometry").get("coordinates"):
        case [lon, lat, *_]:
            return {"latitude": lat, "longitude": lon}
    return {}


def as_document(report: Report) -> dict[str, Any]:
    """A report in our own JSON, as `decode` prints it."""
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
        "second": report.second,
        "gnss_lost": report.gnss_lost,
        "beacon_active": report.beacon_active,
    }


def _own(document: Document, time: Number) -> Report:
    """The report in our own JSON, so that what `decode` prints can be filtered and then replayed."""
    mmsi = _mmsi(document, "mmsi")
    if document["type"] == "static":
        return static_report(
            time,
            mmsi,
            name=_text(document, "name"),
            call_sign=_text(document, "call_sign"),
            ship_type=_number(document, "ship_type"),
            destination=_text(document, "destination"),
            draught_m=_number(document, "draught_m"),
            hull=Hull(*_numbers(document, *Hull._fields)),
        )
    motion = _numbers(document, "lat", "lon", "sog_kn", "cog_deg", "heading_deg")
    turn_code = {"starboard": NO_RATE_TURN_CODE, "port": -NO_RATE_TURN_CODE}.get(_text(document, "turning") or "")
    status, class_b = _CODE_BY_STATUS.get(_text(document, "status")), document.get("ais_class") == "B"
    coarse, second = document.get("coarse") is True, _number(document, "second")
    report = _position(time, mmsi, *motion, turn_code, status, class_b, coarse, second)
    report.gnss_lost = document.get("gnss_lost") is True
    report.beacon_active = active if isinstance(active := document.get("beacon_active"), bool) else None
    report.turn_deg_min = turn_rate(_number(document, "turn_deg_min"))
    return report


_position: Callable[..., PositionReport] = position_report  # for arguments that are unpacked from a tuple


def _number(document: Document, key: str, per_unit: int = 1) -> Number:
    """The number under a key, divided by `per_unit`. None for words, such as gpsd's "nan" and "fast"."""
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
