"""One plan, judged as live advice: against the ships' true domains, and again with their helms late."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from advisor.advice.manoeuvre import manoeuvre_of
from advisor.advice.progress import late
from advisor.planning.plan import Passage, Plan
from advisor.planning.situation import Situation
from advisor.sea.approach import approach
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory

Ids = tuple[str, str]  # sorted

ENOUGH_WHEN_LATE = 1.06
NO_WORSE = 0.98  # of the approach factor that a pair has already
FIRST_EFFECT_S = 20.0  # after the wheel is put over, her track is much the same for this long


def margins_for(situation: Situation, at_risk: Set[Ids], full: float) -> dict[Ids, float]:
    """The approach factor to ask of each pair.

    It is `full` where that can be had. Ships at risk that are closer than that before anyone can act need come no
    closer, and any other pair, such as a tug and her tow, need only be left no worse off than it is.
    """
    margins = {}
    for pair, a, b in _pairs(situation):
        if pair in at_risk:
            acts_s = min(situation.decision_times_s[ship.id] for ship in (a, b) if ship.cooperative) + FIRST_EFFECT_S
            had = max(1.0, NO_WORSE * approach(_until(a.track, acts_s), a.domain, b.track, b.domain).factor)
        else:
            expected = (ship.sail(situation.previous.get(ship.id, ship.route)) for ship in (a, b))
            had = NO_WORSE * approach(next(expected), a.domain, next(expected), b.domain).factor
        margins[pair] = min(full, had)
    return margins


@dataclass(frozen=True)
class Trial:
    situation: Situation
    trajectories: dict[str, Trajectory | None]
    faults: dict[str, tuple[str, ...]]
    grounds: bool
    factors: dict[Ids, float]  # of the pairs that the plan is answerable for
    factors_when_late: dict[Ids, float]

    @classmethod
    def of(
        cls,
        situation: Situation,
        plan: Plan,
        at_risk: Set[Ids],
        starts_s: Mapping[str, float],
        ghosts: Set[str],
        helm_delay_s: float,
    ) -> "Trial":
        passages = plan.passages
        tracks = {name: _prompt_and_late(each, starts_s.get(name), helm_delay_s) for name, each in passages.items()}
        factors, when_late = {}, {}
        for pair, a, b in _pairs(situation):
            found = [approach(x, a.domain, y, b.domain).factor for x, y in product(tracks[a.id], tracks[b.id])]
            margin = situation.margins[pair]
            if pair in at_risk or min(found) < NO_WORSE * margin:
                unasked = 0.0 if pair in at_risk else max(0.0, ENOUGH_WHEN_LATE - margin)
                factors[pair], when_late[pair] = found[0] + unasked, min(found) + unasked
                if not ghosts.isdisjoint(pair):
                    factors[pair] = max(factors[pair], 1.0)
        faults: dict[str, tuple[str, ...]] = {}
        for each in plan.violations:
            if each.kind != "domain" and each.other not in ghosts:
                words = f"Rule {each.rule}: she {each.text}" if each.rule else f"she {each.text}"
                faults[each.ship] = (*faults.get(each.ship, ()), words)
        planned = {
            n: each.trajectory if each.manoeuvres else None for n, each in passages.items() if each.ship.cooperative
        }
        return cls(situation, planned, faults, any(v.kind == "obstacle" for v in plan.violations), factors, when_late)

    @property
    def factor(self) -> float:
        return min(self.factors.values(), default=np.inf)

    @property
    def factor_when_late(self) -> float:
        return min(self.factors_when_late.values(), default=np.inf)

    @property
    def endangered(self) -> set[str]:
        return {name for pair, factor in self.factors.items() if factor < 1 for name in pair}

    @property
    def falls_short(self) -> bool:
        """Of the margins that were asked for, so that it is no use to ask for more."""
        return any(factor < NO_WORSE * self.situation.margins[pair] for pair, factor in self.factors.items())

    @property
    def serves(self) -> bool:
        return not self.faults and self.factor_when_late >= min(ENOUGH_WHEN_LATE, NO_WORSE * max(self.factor, 1.02))

    @property
    def merit(self) -> float:
        """Keeping the domains comes first, then the rules, and then what is in hand for a late helm."""
        kept = sum(4 * (factor - 1) - 0.5 for factor in self.factors.values() if factor < 1)
        in_hand = min(self.factor_when_late, ENOUGH_WHEN_LATE)
        return kept + in_hand - 0.25 * len(self.faults) - 3 * self.grounds

    def or_better(self, other: "Trial", by: float = 0.0) -> "Trial":
        return other if other.merit > self.merit + by else self

    def after(self, earlier: "Trial") -> "Trial":
        """Together with the trial whose manoeuvres this one took as given."""
        return replace(
            self,
            trajectories=earlier.trajectories | self.trajectories,
            faults=earlier.faults | self.faults,
            grounds=earlier.grounds or self.grounds,
            factors=earlier.factors | self.factors,
            factors_when_late=earlier.factors_when_late | self.factors_when_late,
        )


def _pairs(situation: Situation) -> Iterator[tuple[Ids, Ship, Ship]]:
    for a, b in combinations(sorted(situation.ships, key=lambda ship: ship.id), 2):
        if a.cooperative or b.cooperative:
            yield (a.id, b.id), a, b


def _prompt_and_late(passage: Passage, start_s: float | None, delay_s: float) -> list[Track]:
    if passage.ship.cooperative:
        manoeuvre = passage.manoeuvres and manoeuvre_of(passage.ship, passage.trajectory, passage.ship.speed)
        start_s = manoeuvre.start_s if manoeuvre else None
    return [passage.track] if start_s is None else [passage.track, late(passage.track, start_s, delay_s)]


def _until(track: Track, seconds: float) -> Track:
    fixes, there = track.fixes[: track.fixes["time"].searchsorted(seconds) + 1].copy(), track.at(seconds)
    fixes[-1] = (min(seconds, track.duration_s), there.position, there.heading, 0.0)
    return Track(fixes, track.waypoint_times)
