"""The demo's traffic in the Gulf of Gdańsk: made-up ships on a timetable that keeps bringing them together."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

Place = tuple[float, float]  # latitude, longitude

HEADWAY_S = 1800.0  # a line sends a ship this often, so the meetings come round again
ALARM_HEADWAY_S = 600.0  # and the two that give the user an alarm to work


class Listening(Enum):
    """How a line's ships come by their advice."""

    ON_MQTT = auto()
    BY_RADIO = auto()  # only once the watch has marked it as passed or accepted
    NOT_AT_ALL = auto()


class Due(NamedTuple):
    """A line's ships pass a place so many seconds into the demo, or just as another line's do."""

    place: Place
    when: "float | Line"


@dataclass(frozen=True)
class Line:
    """Ships of one kind that follow each other along one route."""

    name: str
    ship_type: int  # the AIS code
    length_m: float
    speed_kn: float
    route: tuple[Place, ...]
    due: Due
    listening: Listening = Listening.ON_MQTT
    headway_s: float = HEADWAY_S


_EAST_OUT = ((54.405, 18.9535), (54.4372, 18.98), (54.6118, 19.1242), (54.6786, 19.0906), (54.73, 19.0643))
_EAST_IN = ((54.72, 19.0247), (54.6715, 19.0495), (54.6143, 19.0788), (54.4481, 18.9413), (54.405, 18.9057))
_WEST_IN = ((54.72, 18.9815), (54.6693, 18.9403), (54.6077, 18.8903), (54.5878, 18.8746), (54.5428, 18.8069))
_TO_GDYNIA = ((54.5365, 18.7702), (54.5382, 18.6852), (54.5395, 18.62))
_TO_NOWY_PORT = ((54.5214, 18.7748), (54.4774, 18.7087), (54.445, 18.66))
_FROM_GDYNIA = ((54.531, 18.62), (54.5298, 18.6848), (54.5282, 18.7698), (54.5278, 18.8035))
_WEST_OUT = ((54.5372, 18.8177), (54.6023, 18.9097), (54.664, 18.9597), (54.71, 18.997))
_TO_HEL = ((54.495, 19.157), (54.5245, 19.052), (54.56, 18.925), (54.598, 18.85))
_WRONG_WAY = ((54.585, 19.015), (54.6143, 19.0788), *_EAST_IN[1::-1])

_CROSSING, _OVERTAKING, _JUNCTION, _HEAD_ON = (54.5245, 19.052), (54.65, 18.9246), (54.528, 18.7847), (54.655, 19.058)

_OUTBOUND = Line("AMBER", 70, 150, 14, _EAST_OUT, Due(_CROSSING, 540))
_TANKER = Line("PETREL", 80, 110, 9, _WEST_IN + _TO_NOWY_PORT, Due(_OVERTAKING, 780))
_INBOUND = Line("BOREAS", 70, 130, 12, _EAST_IN, Due(_HEAD_ON, 1600))
# These two are first heard three minutes from a collision, which is an alarm at once.
_NEAR_MISS = (54.67, 19.14)
_COASTER_ROUTE, _TUG_ROUTE = ((54.66075, 19.14), (54.705, 19.14)), ((54.67, 19.1257), (54.67, 19.2))
_COASTER = Line("ORLIK", 70, 60, 10, _COASTER_ROUTE, Due(_NEAR_MISS, 200), Listening.BY_RADIO, ALARM_HEADWAY_S)

TIMETABLE = (
    _OUTBOUND,
    Line("HEL FERRY", 60, 70, 12, _TO_HEL, Due(_CROSSING, _OUTBOUND)),
    _TANKER,
    Line("SWIFT", 60, 120, 18, _WEST_IN + _TO_GDYNIA, Due(_OVERTAKING, _TANKER)),
    Line("KASHUB", 70, 100, 12, _FROM_GDYNIA + _WEST_OUT, Due(_JUNCTION, _TANKER)),
    _INBOUND,
    Line("ROGUE", 70, 60, 9, _WRONG_WAY, Due(_HEAD_ON, _INBOUND), Listening.NOT_AT_ALL),
    _COASTER,
    Line("MEWA", 52, 32, 9, _TUG_ROUTE, Due(_NEAR_MISS, _COASTER), Listening.BY_RADIO, ALARM_HEADWAY_S),
)
