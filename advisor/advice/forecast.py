"""Where each ship is expected to go: by her advice while she follows it, and else as her AIS suggests."""

from collections.abc import Mapping
from dataclasses import replace

from advisor.advice.advisory import Advisory
from advisor.risk.contact import Contact
from advisor.risk.outlook import Outlook
from advisor.sea.approach import Approach, approach
from advisor.sea.geometry import unit
from advisor.sea.ship import Ship


def passing(a: Ship, b: Ship) -> Approach:
    return approach(a.track, a.domain, b.track, b.domain)


class Forecast:
    """For one instant, the outlook's."""

    def __init__(self, outlook: Outlook, advisories: Mapping[int, Advisory]) -> None:
        self.outlook, self.advisories, self.time = outlook, advisories, outlook.time
        self._advised: dict[tuple[str, int], Ship] = {}

    def heard(self, mmsi: int) -> Contact | None:
        """None if she is lost or stale: no advice may rest on her."""
        contact = self.outlook.ships.get(mmsi)
        return None if contact is None or contact.target.stale else contact

    def predicted(self, mmsi: int) -> Ship:
        return self.outlook.ships[mmsi].ship

    def advised(self, mmsi: int) -> Ship:
        """As she would go if she did as she is advised, from now on."""
        advisory = self.advisories.get(mmsi)
        if advisory is None or advisory.progress is None:
            return self.predicted(mmsi)
        key = advisory.id, advisory.revision
        if key not in self._advised:
            rest = advisory.progress.rest(self.time - advisory.made)
            heading, domain = unit(complex(rest.points[1] - rest.points[0])), self.outlook.ships[mmsi].domain
            self._advised[key] = replace(advisory.ship, route=rest, heading=heading, domain=domain)
        return self._advised[key]

    def expected(self, mmsi: int) -> Ship:
        return self.advised(mmsi) if self.follows(mmsi) else self.predicted(mmsi)

    def is_told_to_act(self, mmsi: int) -> bool:
        return mmsi in self.advisories and self.advisories[mmsi].manoeuvre is not None

    def follows(self, mmsi: int) -> bool:
        return mmsi in self.advisories and self.advisories[mmsi].followed

    def is_late(self, mmsi: int) -> bool:
        """The time for her first order has come, and she may be about to carry it out."""
        return self.follows(mmsi) and self.advisories[mmsi].late_s > 0

    def defaults(self, mmsi: int) -> bool:
        return mmsi in self.advisories and self.advisories[mmsi].defaults

    def takes_advice(self, mmsi: int) -> bool:
        return self.heard(mmsi) is not None and self.predicted(mmsi).takes_advice
