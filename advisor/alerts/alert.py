"""An alert about one ship."""

from typing import NamedTuple

from advisor.messages.level import Level


class Alert(NamedTuple):
    mmsi: int
    name: str | None
    kind: str
    level: Level
    text: str
    lat: float
    lon: float
    rules: tuple[str, ...] = ()
