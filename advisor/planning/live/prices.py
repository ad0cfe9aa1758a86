"""The one table of what a safe and lawful plan pays for. Entering a domain costs about 1: see `hazard`."""

from typing import NamedTuple


class Prices(NamedTuple):
    # Thrift.
    way_lost: float = 1.6  # for all the way that she would make within the horizon
    slowing: float = 1.0  # times the economic share of her way
    stopping: float = 1.4  # more, as a ship with no way on cannot answer whatever happens next
    late_start: float = 0.01 / 60  # a second
    held: float = 0.003 / 60  # a second, until she may resume
    # Room, beyond what is safe.
    short_of_margin: float = 0.9  # for being a whole domain short of the approach factor that is aimed for
    short_of_room: float = 1.3  # for having none of the passing distance that is aimed for
    implausible: float = 0.35  # the share of a hazard that lies beyond where its way is plausible
    exposure: float = 1.0  # times the mean cost of the rollouts
    rollout_margin: float = 1.2  # the approach factor to aim for in them
    # Steadiness and seamanship.
    revision: float = 0.15
    change_of_side: float = 0.5
    each_order: float = 0.05
    urgent: float = 0.15
    to_port: float = 0.06
    timid: float = 0.25  # for a turn of nothing, and less up to a bold one


PRICES = Prices()
