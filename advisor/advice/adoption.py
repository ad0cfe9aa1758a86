"""Whether a finished plan, held against the newest picture, should take the place of the advice that stands."""

import math
from collections import ChainMap
from dataclasses import dataclass, replace

from advisor.advice.advisories import Advisories
from advisor.advice.advisory import Advisory
from advisor.advice.concerns import SAFE_FACTOR, WORSE_BY, Concern, Concerns
from advisor.advice.forecast import Forecast, passing
from advisor.advice.jobs import Answer
from advisor.advice.knots import Knot


@dataclass(frozen=True)
class Proposal:
    planned: tuple[int, ...]
    advisories: dict[int, Advisory]  # new or revised
    released: tuple[int, ...]  # their manoeuvres have not begun, and are not needed
    concerns: tuple[Concern, ...]  # all that the planned ships have
    factor: float  # the least approach factor, on the newest picture
    is_better: bool


def propose(
    answer: Answer, knot: Knot, made: float, advisories: Advisories, concerns: Concerns, forecast: Forecast
) -> Proposal:
    standing, planned = advisories.standing, tuple(int(ship.id) for ship in answer.ships)
    new = {}
    for mmsi, ship in zip(planned, answer.ships, strict=True):
        if advisory := advisories.drafted(ship, answer.trajectories[ship.id], made, forecast):
            advisory.faults = answer.faults.get(ship.id, ())
            advisory.acts_for |= {concern.other_than(mmsi) for concern in knot.concerns if mmsi in concern.pair}
            new[mmsi] = advisory
    idle = [standing[mmsi] for mmsi in planned if mmsi not in new and mmsi in standing]
    released = {each.mmsi: replace(each, progress=None) for each in idle if each.followed and not each.begun}
    hers = tuple({concern.pair: concern for mmsi in planned for concern in concerns.of(mmsi)}.values())
    before = _least_factor(hers, planned, forecast)
    after = _least_factor(hers, planned, Forecast(forecast.outlook, ChainMap(new, released, standing)))
    if released and after < SAFE_FACTOR:
        released, after = {}, _least_factor(hers, planned, Forecast(forecast.outlook, ChainMap(new, standing)))
    wanted = any(mmsi not in standing or standing[mmsi].wants_a_manoeuvre for mmsi in new)
    gains = after > before + WORSE_BY or before < 1 <= after
    return Proposal(
        planned, new, tuple(released), hers, after, gains or (wanted and after >= min(before - WORSE_BY, 1))
    )


def _least_factor(concerns: tuple[Concern, ...], planned: tuple[int, ...], forecast: Forecast) -> float:
    """If the ships that were planned for do as they are advised. Ships that are at their closest now are left out."""
    ships = {mmsi: forecast.expected(mmsi) for concern in concerns for mmsi in concern.pair}
    ships |= {mmsi: forecast.advised(mmsi) for mmsi in planned if forecast.defaults(mmsi)}
    found = [passing(ships[a], ships[b]) for a, b in (concern.pair for concern in concerns)]
    return min((each.factor for each in found if each.factor_s > 0), default=math.inf)
