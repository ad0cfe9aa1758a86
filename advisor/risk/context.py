"""The one function that gives a pair of ships its context, which sets what counts as close and who gets orders.

It goes by the chart, by the ships' sizes and motion, and by the traffic round them. No context switches the watch off.
"""

from enum import IntEnum

from advisor.sea.compiled import Record, routine
from advisor.sea.geometry import ahead_of, length
from advisor.sea.units import KNOT, NM

BERTHS_WITHIN_M, BERTHS_OF_A_PORT = 900.0, 3  # so many ships at berths, this near, mark a harbour that the chart lacks
FLEET_WITHIN_M, BOATS_OF_A_FLEET = 1 * NM, 5
FASTEST_BOARDING, FASTEST_ATTENDED, ATTENDS_WITHIN_M = 15 * KNOT, 7 * KNOT, 1 * NM
SMALLEST_SERVED_M = 45.0  # a shorter vessel takes no pilot or tug


class Context(IntEnum):
    OPEN = 0
    STOPPED = 1  # one ship makes no way, in open water
    BERTHED = 2  # the same in confined water, or among others
    COASTAL = 3  # near the land
    PORT = 4
    WORKING = 5  # close on purpose, as a pilot boat or a tug and her ship
    FLEET = 6  # boats among boats, as in fishing or in a race

    @property
    def published(self) -> str:
        """Its name in the messages."""
        return {"BERTHED": "stopped", "COASTAL": "confined", "PORT": "confined"}.get(self.name, self.name.lower())


@routine
def context_of(a: Record, b: Record, in_company: bool) -> int:
    """The context of two rows of HULL. `in_company`: by the watch's word, or by how they have kept station."""
    if in_company or _serves(a, b) or _serves(b, a):
        return Context.WORKING.value
    port, coastal = _is_in_port(a) or _is_in_port(b), a["near_land"] or b["near_land"]
    if (a["in_lane"] and a["makes_way"]) or (b["in_lane"] and b["makes_way"]):  # a lane is open water, even off a port
        port, coastal = _is_in_port(a) and _is_in_port(b), False
    among_boats = a["small"] and b["small"] and max(a["boats"], b["boats"]) >= BOATS_OF_A_FLEET
    if (a["fishing"] and b["fishing"]) or (among_boats and not (port and coastal)):
        return Context.FLEET.value
    mover, other = (a, b) if a["speed"] > b["speed"] else (b, a)
    at_sea = _stands_into_a_crowd(a, b) or _stands_into_a_crowd(b, a)
    if other["makes_way"]:
        return Context.PORT.value if port else Context.COASTAL.value if coastal and not at_sea else Context.OPEN.value
    usual = port or not mover["makes_way"] or ((coastal or other["berthed"]) and not at_sea)
    return Context.BERTHED.value if usual else Context.STOPPED.value


@routine
def _stands_into_a_crowd(ship: Record, other: Record) -> bool:
    """Whether a merchant ship at sea speed meets a ship at anchor, or a boat of a fleet."""
    in_a_fleet = other["fishing"] and other["boats"] >= BOATS_OF_A_FLEET
    return bool(ship["merchant"] and ship["speed"] > FASTEST_ATTENDED and (other["anchored"] or in_a_fleet))


@routine
def _is_in_port(ship: Record) -> bool:
    return bool(ship["in_harbour"] or ship["berths"] >= BERTHS_OF_A_PORT)


@routine
def _serves(boat: Record, ship: Record) -> bool:
    """Whether a pilot boat may be closing a ship to board her, or a tug or a tender to attend her.

    A pilot boat heads straight for her ship and rounds up at the last. But no one boards a fast ship from ahead.
    """
    if ship["trust"] == 1 and ship["length_m"] < SMALLEST_SERVED_M:
        return False
    if boat["pilot"]:
        return bool(ship["speed"] <= FASTEST_BOARDING or ahead_of(boat["course"], ship["course"]) > 0)
    near = length(boat["position"] - ship["position"]) < ATTENDS_WITHIN_M
    return bool(boat["attends"] and near and ship["speed"] <= FASTEST_ATTENDED)
