"""Who must act for each concern, and which ships are therefore planned together."""

from collections.abc import Collection
from dataclasses import dataclass

from advisor.advice.concerns import RETRY_S, SOONEST_AGAIN_S, Concern, Concerns
from advisor.advice.forecast import Forecast, passing

MOST_ACTORS = 8  # in one plan. The rest of a larger knot are planned next, round these


@dataclass(frozen=True)
class Knot:
    actors: frozenset[int]  # they may be told something new; every other ship is taken as she is expected to go
    concerns: tuple[Concern, ...]
    cut: bool = False  # it had more actors than one plan takes

    @property
    def danger_s(self) -> float:
        return min(concern.danger_s for concern in self.concerns)

    @property
    def ships(self) -> set[int]:
        return {mmsi for concern in self.concerns for mmsi in concern.pair}


@dataclass(frozen=True)
class Patience:
    """How long a stand-on ship stands on for one that does not comply: Rule 17(a)(ii)."""

    after_warning_s: float
    before_danger_s: float


def actors_of(concern: Concern, forecast: Forecast, patience: Patience) -> frozenset[int]:
    """The give-way ships; and the stand-on ship, once it is apparent that they will not or cannot keep clear."""
    able = {mmsi for mmsi in concern.pair if forecast.takes_advice(mmsi) and not forecast.defaults(mmsi)}
    if giving_way := {mmsi for mmsi in able if concern.role_of(mmsi).gives_way}:
        return frozenset(giving_way)
    warned = [each.escalated for mmsi in concern.pair if (each := forecast.advisories.get(mmsi)) and each.escalated]
    may_yet_act = warned and forecast.time - min(warned) < patience.after_warning_s
    return frozenset(() if may_yet_act and concern.danger_s > patience.before_danger_s else able)


def due_knots(concerns: Concerns, forecast: Forecast, patience: Patience, busy: Collection[int]) -> list[Knot]:
    """The most urgent first. A concern that nobody need or can act for is settled on the way."""
    now, unsafe, due = forecast.time, {}, []
    for concern in concerns:
        if any(mmsi in busy for mmsi in concern.pair):
            continue
        actors = actors_of(concern, forecast, patience) if concern.is_unsafe(now) else frozenset()
        if actors:
            unsafe[concern.pair] = concern, actors
        late = any(map(forecast.is_late, actors))
        if concern.is_due(now, actors, late) or (actors and any(_is_spent(mmsi, concern, forecast) for mmsi in actors)):
            if actors:
                due.append(concern)
            else:
                concern.settle(now)
    knots = [knot for mmsi in forecast.advisories if mmsi not in busy and (knot := _alone(mmsi, concerns, forecast))]
    for concern in sorted(due, key=lambda each: each.danger_s):
        if concern.pair in unsafe:
            knots.append(_grown(concern, unsafe))
    return sorted(knots, key=lambda knot: knot.danger_s)


def _is_spent(mmsi: int, concern: Concern, forecast: Forecast) -> bool:
    """Her advice has been overtaken by what she has done, and she is in danger."""
    advisory = forecast.advisories.get(mmsi)
    spent = advisory is not None and advisory.spent_since is not None
    return spent and forecast.time - (concern.planned or 0.0) >= SOONEST_AGAIN_S


def _alone(mmsi: int, concerns: Concerns, forecast: Forecast) -> Knot | None:
    """A ship that does not comply is advised afresh when she is warned, and again when that would no longer serve."""
    advisory, hers = forecast.advisories[mmsi], tuple(concerns.of(mmsi))
    if not (advisory.defaults and hers and forecast.takes_advice(mmsi)):
        return None
    if not advisory.awaits_new_orders:
        if forecast.time - advisory.replanned < 2 * RETRY_S or all(each.unsafe_since is None for each in hers):
            return None
        advised = forecast.advised(mmsi)
        if all(passing(advised, forecast.expected(each.other_than(mmsi))).factor >= 1 for each in hers):
            return None
    return Knot(frozenset([mmsi]), hers)


def _grown(first: Concern, unsafe: dict[tuple[int, int], tuple[Concern, frozenset[int]]]) -> Knot:
    """Take out of `unsafe` all that hang together with one concern, the most urgent first."""
    concerns, actors, ships = [first], unsafe.pop(first.pair)[1], set(first.pair)
    while joined := [each for pair, each in unsafe.items() if not ships.isdisjoint(pair)]:
        concern, more = min(joined, key=lambda each: each[0].danger_s)
        if len(actors | more) > MOST_ACTORS:
            return Knot(actors, tuple(concerns), cut=True)
        del unsafe[concern.pair]
        concerns.append(concern)
        actors, ships = actors | more, ships | set(concern.pair)
    return Knot(actors, tuple(concerns))
