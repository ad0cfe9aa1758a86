"""What is noted of encounters and alerts while a cut is run."""

from pydantic import BaseModel

from advisor.export.review.episode import FOLLOWED_AFTER_S
from advisor.messages.level import Level
from advisor.messages.published import EncounterMessage
from ingest.reports import StaticReport
from ingest.target import Fix, Target


class EncounterRecord(BaseModel):
    """One encounter, or as much of it as lies in one cut."""

    first: EncounterMessage
    last: EncounterMessage
    level: Level  # the highest
    ships: tuple[StaticReport, StaticReport]  # their particulars as last known, in the order of the messages
    fixes: tuple[Fix, Fix]  # their last when it was raised

    @property
    def raised(self) -> float:
        return self.first.time.timestamp()

    @property
    def followed_until(self) -> float:
        """The time by which the ships have passed, though the encounter may have ended before they did."""
        return self.last.time.timestamp() + self.last.tcpa_s + FOLLOWED_AFTER_S

    def continued_by(self, sequel: "EncounterRecord") -> "EncounterRecord":
        """This record, joined with what the next cut saw of the same encounter."""
        level = max(self.level, sequel.level, key=lambda each: each.rank)
        return self.model_copy(update={"last": sequel.last, "level": level, "ships": sequel.ships})


class Encounters(BaseModel):
    """Records, as a file holds them."""

    records: list[EncounterRecord]


def particulars_of(ship: Target) -> StaticReport:
    """A size that is only assumed is left out."""
    length_m, beam_m = (None, None) if ship.size_assumed else (ship.length_m, ship.beam_m)
    return StaticReport(None, ship.mmsi, ship.name, length_m, beam_m, ship.ship_type)
