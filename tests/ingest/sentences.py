"""Made-up AIS for the tests. pyais does the encoding, so none of our own code has a say in it."""

from functools import reduce
from math import cos, radians, sin
from operator import xor
from pathlib import Path
from time import gmtime

from pyais import encode_dict

from ingest.decoder import LineDecoder
from ingest.tally import Tally

FAULTS = Path(__file__).parents[1] / "data" / "faults"
NOON = 1_714_564_800  # 2024-05-01T12:00:00Z
ALFA, BRAVO = 200000001, 200000002

# ALFA at 51 N 1.5 E, making 12 knots on 045.
G = "!AIVDM,1,1,,A,12vg20@01p06oM0M;c@1hQJD0000,0*40"
ALFA_1 = "!AIVDM,2,1,3,A,52vg20@00001@E=@001@E=B04hH4000000000016BhN:?40HtD43lU80C1P@,0*1E"
ALFA_2 = "!AIVDM,2,2,3,A,00000000000,2*27"
BRAVO_1 = "!AIVDM,2,1,3,A,52vg20P00001@E=@001@E=B0985Ht00000000016BhN:?40HtD4kkAEj1DQH,0*74"
BRAVO_2 = "!AIVDM,2,2,3,A,1C4iH0TPESh,2*3A"


def summed(body):
    return f"{body}*{reduce(xor, body.encode(), 0):02X}"


def tags(body):
    return f"\\{summed(body)}\\"


def encoded(**fields):
    return encode_dict(fields, talker_id="AI", sentence_type="VDM")


def position(mmsi=ALFA, lat=51.0, lon=1.5, speed=12.0, course=45.0, second=60, **more):
    fields = {"type": 1, "status": 0, "heading": 511, "turn": -128} | more
    return encoded(mmsi=mmsi, lat=lat, lon=lon, speed=speed, course=course, second=second, **fields)[0]


def sailed(seconds, speed=12.0, course=45.0):
    """Where a ship is, that long after leaving 51 N 1.5 E."""
    metres = speed * 1852 / 3600 * seconds
    return {"lat": 51 + metres * cos(radians(course)) / 111_248, "lon": 1.5 + metres * sin(radians(course)) / 70_198}


def base_station(time, mmsi=2190001):
    shown = zip(("year", "month", "day", "hour", "minute", "second"), gmtime(time), strict=False)
    return encoded(type=4, mmsi=mmsi, **dict(shown))[0]


def rmc(clock="120000", date="010524", fix="A"):
    return "$" + summed(f"GPRMC,{clock},{fix},5455.5854,N,01229.1706,E,4.95,140.48,{date},,,A")


def decoded(*lines, tally=None):
    decoder = LineDecoder(tally or Tally())
    reports = [report for line in lines for report in decoder.decode(line.encode())]
    decoder.finish()
    return reports


def rejects(*lines):
    decoded(*lines, tally=(tally := Tally()))
    return dict(tally.rejects)
