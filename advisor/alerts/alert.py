"""An alert about one ship or distress beacon, and the kinds that there are."""

from enum import StrEnum
from typing import NamedTuple

from advisor.messages.level import Level
from ingest.target import Target


class AlertKind(StrEnum):
    """The gravest first."""

    DISTRESS = "distress"
    COLLISION = "collision"
    GROUNDING = "grounding"
    DRIFTING = "drifting"
    WRONG_WAY = "wrong_way"
    ANCHORED = "anchored"
    SEPARATION_ZONE = "separation_zone"
    ASKEW = "askew"
    DOUBTFUL_POSITION = "doubtful_position"


RULE_10_KINDS = (AlertKind.WRONG_WAY, AlertKind.ANCHORED, AlertKind.SEPARATION_ZONE, AlertKind.ASKEW)
_GRAVEST_FIRST = tuple(AlertKind)


class Alert(NamedTuple):
    """What is wrong with one ship, in the fields of the message that says so."""

    mmsi: int
    name: str | None
    kind: AlertKind
    level: Level
    text: str
    lat: float
    lon: float
    rules: tuple[str, ...] = ()

    @classmethod
    def about(cls, ship: Target, kind: AlertKind, level: Level, text: str, *rules: str) -> "Alert":
        """An alert that is placed at a ship's last fix."""
        fix = ship.history[-1]
        return cls(ship.mmsi, ship.name, kind, level, text, fix.lat, fix.lon, rules)

    @property
    def gravity(self) -> tuple[int, int]:
        """Sorts the gravest last: by level, and then by kind."""
        return self.level.rank, -_GRAVEST_FIRST.index(self.kind)
