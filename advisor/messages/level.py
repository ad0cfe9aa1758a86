"""The priority of an encounter or an alert, as bridge alert management (IMO MSC.302(87)) ranks them."""

from enum import StrEnum


class Level(StrEnum):
    """`caution` is worth a look, and silent. At `warning` a ship should be acting and is not. At `alarm`, call her."""

    CAUTION = "caution"
    WARNING = "warning"
    ALARM = "alarm"

    @property
    def rank(self) -> int:
        """0 for a caution, and higher for the graver levels."""
        return LEVELS.index(self)


LEVELS = tuple(Level)
