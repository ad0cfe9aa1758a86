from functools import reduce
from operator import xor

import pytest

from ingest.decoder import LineDecoder
from ingest.tally import Tally

HEADING_EAST, EAST_AT_TEN = "HEHDT,90.0,T", "GPVTG,90.0,T,,M,10.0,N,18.5,K"


def winds(*bodies, apart_s=0.0, damaged=False):
    found = []
    decoder = LineDecoder(Tally(), on_wind=lambda wind: found.append((wind["from_deg"], wind["speed_kn"])))
    for k, body in enumerate(bodies):
        decoder.decode(f"${body}*{reduce(xor, body.encode()) ^ damaged:02X}".encode(), 1000 + k * apart_s)
    return found


@pytest.mark.parametrize(
    ("bodies", "wind"),
    [
        (["WIMWD,225.0,T,220.0,M,12.0,N,6.2,M"], (225, 12)),
        (["WIMWD,225.0,T,,M,,N,10.0,M"], (225, 19.4)),
        ([HEADING_EAST, "WIMWV,300.0,T,37.04,K,A"], (30, 20)),
        ([HEADING_EAST, EAST_AT_TEN, "WIMWV,315.0,R,14.142,N,A"], (0, 10)),
        ([HEADING_EAST, "GPRMC,120000,A,5500.0,N,01400.0,E,10.0,90.0,010126,,", "WIMWV,0.0,R,25.0,N,A"], (90, 15)),
    ],
)
def test_the_true_wind_is_read_or_worked_out(bodies, wind):
    assert winds(*bodies) == [wind]


@pytest.mark.parametrize(
    "bodies",
    [
        ["WIMWV,300.0,T,20.0,N,A"],  # with no heading
        [HEADING_EAST, "WIMWV,300.0,R,20.0,N,A"],  # with no speed of her own
        [HEADING_EAST, "WIMWV,300.0,T,20.0,N,V"],
        [HEADING_EAST, *[EAST_AT_TEN] * 101, "WIMWV,300.0,T,20.0,N,A"],
        [
            "WIMWD,,T,220.0,M,12.0,N,,M",
            "WIMWD,nan,T,,M,12,N,,M",
            "WIMWD,10,T,,M,999,N,,M",
            "WIMWD,400,T,,M,9,N",
            "WIMWD,",
        ],
    ],
)
def test_a_wind_that_cannot_be_known_is_not_guessed(bodies):
    assert not winds(*bodies)


def test_a_damaged_sentence_gives_no_wind():
    assert not winds("WIMWD,225.0,T,,M,12.0,N,,M", damaged=True)


def test_gusts_are_averaged_over_a_minute():
    gusts = [f"WIMWD,{from_deg},T,,M,10.0,N,,M" for from_deg in (350, 10) * 31]
    assert winds(*gusts, apart_s=1.0) == [(350, 10), (0, 9.8)]
