"""Whether a finished plan, held against the newest picture, should take the place of the advice that stands."""

import math
from collections import ChainMap
from dataclasses import dataclass, replace

from advisor.advice.advisories import Advisories
from advisor.advice.advisory import Advisory
from advisor.advice.concerns import AMPLE_FACTOR, WORSE_BY, Concern, Concerns
from advisor.advice.forecast import Forecast, passing
from advisor.advice.jobs import Answer
from advisor.advice.knots import Knot
from advisor.advice.trial import ENOUGH_WHEN_LATE
from advisor.advice.words import AT_ONCE_S

WORTH_A_REVISION = 0.15  # the gain in approach factor, where a domain is entered either way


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
        advisory = advisories.drafted(ship, answer.trajectories[ship.id], made, forecast)
        if advisory and _is_in_time(advisory, concerns, forecast):
            advisory.faults = answer.faults.get(ship.id, ())
            advisory.acts_for |= {concern.other_than(mmsi) for concern in knot.concerns if mmsi in concern.pair}
            new[mmsi] = advisory
    hers = tuple({concern.pair: concern for mmsi in planned for concern in concerns.of(mmsi)}.values())

    def factor_with(changes: dict[int, Advisory]) -> float:
        return _least_factor(hers, planned, Forecast(forecast.outlook, ChainMap(changes, standing)))

    before, after = factor_with({}), factor_with(new)
    for mmsi in [mmsi for mmsi in new if mmsi in standing and not standing[mmsi].wants_a_manoeuvre]:
        others = {each: advisory for each, advisory in new.items() if each != mmsi}
        if (factor := factor_with(others)) >= min(after, ENOUGH_WHEN_LATE):  # what she has been told still serves
            new, after = others, factor
    idle = [standing[int(name)] for name, found in answer.trajectories.items() if not found and int(name) in standing]
    released = {each.mmsi: replace(each, progress=None) for each in idle if _may_be_released(each, forecast)}
    if released and (factor := factor_with(new | released)) >= AMPLE_FACTOR:
        after = factor
    else:
        released = {}
    wanted = any(mmsi not in standing or standing[mmsi].wants_a_manoeuvre for mmsi in new)
    gains = before < 1 <= after or after > before + (WORSE_BY if after >= 1 else WORTH_A_REVISION)
    return Proposal(
        planned, new, tuple(released), hers, after, gains or (wanted and after >= min(before - WORSE_BY, 1))
    )


def _may_be_released(advisory: Advisory, forecast: Forecast) -> bool:
    """Not if her helm may be over already, nor on the strength of a course that a ship is only swinging through."""
    contacts = filter(None, map(forecast.heard, [advisory.mmsi, *advisory.acts_for]))
    unbegun = advisory.followed and not (advisory.begun or advisory.may_have_begun(forecast.time))
    return unbegun and not any(contact.is_altering for contact in contacts)


def _is_in_time(advisory: Advisory, concerns: Concerns, forecast: Forecast) -> bool:
    """A manoeuvre that begins when the ships have passed helps no one.

    Nor is a ship that is late given longer, or she could put off for ever being found not to comply.
    """
    approaches = [concern.approach for concern in concerns.of(advisory.mmsi)]
    last_s = max((max(each.factor_s, each.distance_s) for each in approaches), default=0.0)
    if forecast.is_late(advisory.mmsi) and not forecast.advisories[advisory.mmsi].begun:
        last_s = 0.0
    return advisory.manoeuvre is not None and advisory.manoeuvre.start_s <= last_s + AT_ONCE_S


def _least_factor(concerns: tuple[Concern, ...], planned: tuple[int, ...], forecast: Forecast) -> float:
    """If the ships that were planned for do as they are advised. Ships that are at their closest now are left out."""
    ships = {mmsi: forecast.expected(mmsi) for concern in concerns for mmsi in concern.pair}
    ships |= {mmsi: forecast.advised(mmsi) for mmsi in planned if forecast.defaults(mmsi)}
    found = [passing(ships[a], ships[b]) for a, b in (concern.pair for concern in concerns)]
    return min((each.factor for each in found if each.factor_s > 0), default=math.inf)
