"""One plan, judged as live advice: against the ships' true domains, and again with their helms late."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from advisor.advice.manoeuvre import manoeuvre_of
from advisor.advice.progress import late
from advisor.planning.plan import Passage, Plan, Violation
from advisor.planning.situation import Situation
from advisor.rules.scheme import Offence
from advisor.sea.approach import approach
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory

Ids = tuple[str, str]  # sorted

ENOUGH_WHEN_LATE = 1.08
IN_EXTREMIS = 0.6  # under this approach factor, ships are in danger of collision and not merely close
DRIFT, MOST_FOR_DRIFT = 0.01, 0.5  # a reported course is out by about this share of the run; the most margin for it
NO_WORSE = 0.98  # of the approach factor that a pair has already
FIRST_EFFECT_S = 20.0  # after the wheel is put over, her track is much the same for this long

# What each fault costs a plan, in units of the approach factor with a late helm.
FAULT, ENTRY, DEPTH, WRONG_WAY, AGROUND = 0.25, 0.5, 4.0, 2.5, 4.0
LATE_ENTRY_SHARE = 0.5  # an entry that only a late helm makes costs this share of one
LONG_INSIDE_S = 3000.0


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
            margins[pair] = min(had, full + (_for_drift(a, b) if full > ENOUGH_WHEN_LATE else 0.0))
        else:
            own, other = (ship.sail(situation.previous.get(ship.id, ship.route)) for ship in (a, b))
            margins[pair] = min(full, NO_WORSE * approach(own, a.domain, other, b.domain).factor)
    return margins


@dataclass(frozen=True)
class Trial:
    situation: Situation
    plan: Plan
    passages: dict[str, Passage]  # of the ships that were planned for
    violations: tuple[Violation, ...]  # of the rules and the chart
    factors: dict[Ids, float]  # of the pairs that the plan is answerable for
    factors_when_late: dict[Ids, float]
    inside_s: float  # how long domains stay entered
    ghosts: Set[str]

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
        tracks = {
            name: _prompt_and_late(each, starts_s.get(name), helm_delay_s, situation.previous.get(name))
            for name, each in passages.items()
        }
        factors, when_late, inside_s = {}, {}, 0.0
        for pair, a, b in _pairs(situation):
            found = [approach(x, a.domain, y, b.domain) for x, y in product(tracks[a.id], tracks[b.id])]
            margin, least = situation.margins[pair], min(each.factor for each in found)
            if pair in at_risk:
                factors[pair], when_late[pair], inside_s = found[0].factor, least, inside_s + found[0].inside_s
            elif least < NO_WORSE * margin:  # judged by how much worse off it is left
                unasked = max(0.0, ENOUGH_WHEN_LATE - margin)
                factor = found[0].factor + unasked
                factors[pair], when_late[pair] = factor if ghosts.isdisjoint(pair) else max(factor, 1), least + unasked
        planned = {name: each for name, each in passages.items() if each.ship.cooperative}
        violations = tuple(each for each in plan.violations if each.kind != "domain" and each.other not in ghosts)
        return cls(situation, plan, planned, violations, factors, when_late, inside_s, ghosts)

    @property
    def ships(self) -> tuple[Ship, ...]:
        return tuple(passage.ship for passage in self.passages.values())

    @property
    def trajectories(self) -> dict[str, Trajectory | None]:
        return {name: each.trajectory if each.manoeuvres else None for name, each in self.passages.items()}

    @property
    def faults(self) -> dict[str, tuple[str, ...]]:
        faults: dict[str, tuple[str, ...]] = {}
        for each in self.violations:
            words = f"the ship {each.text} (Rule {each.rule})" if each.rule else f"the ship {each.text}"
            faults[each.ship] = (*faults.get(each.ship, ()), words)
        return faults

    @property
    def wrong_way(self) -> bool:
        return any(each.rule == Offence.WRONG_WAY.rule for each in self.violations)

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
    def entered_when_late(self) -> dict[Ids, float]:
        return {
            pair: each for pair, each in self.factors_when_late.items() if each < 1 and self.ghosts.isdisjoint(pair)
        }

    @property
    def endangered_when_late(self) -> set[str]:
        return {name for pair in self.entered_when_late for name in pair}

    @property
    def starts_s(self) -> dict[str, float]:
        """Of the manoeuvres."""
        return {name: start_s for name, each in self.passages.items() if (start_s := _start_s(each)) is not None}

    @property
    def falls_short(self) -> bool:
        """Of the margins that were asked for, so that it is no use to ask for more."""
        return any(factor < NO_WORSE * self.situation.margins[pair] for pair, factor in self.factors.items())

    @property
    def serves(self) -> bool:
        return not self.faults and self.factor_when_late >= min(ENOUGH_WHEN_LATE, NO_WORSE * max(self.factor, 1.02))

    @property
    def merit(self) -> float:
        """Keeping the domains comes first, then the rules, and then what is in hand for a late helm.

        But going aground, or the wrong way in a lane, is a danger of its own, and worse than a shallow entry.
        """
        entries = _entries(self.factors) + LATE_ENTRY_SHARE * _entries(self.entered_when_late)
        grounds = any(each.kind == "obstacle" for each in self.violations)
        faults = FAULT * len(self.faults) + WRONG_WAY * self.wrong_way + AGROUND * grounds
        return min(self.factor_when_late, ENOUGH_WHEN_LATE) - entries - faults - self.inside_s / LONG_INSIDE_S

    def or_better(self, other: "Trial", by: float = 0.0) -> "Trial":
        return other if other.merit > self.merit + by else self

    def after(self, earlier: "Trial") -> "Trial":
        """Together with the trial whose manoeuvres this one took as given."""
        return replace(
            self,
            passages=earlier.passages | self.passages,
            violations=(*(each for each in earlier.violations if each.ship not in self.passages), *self.violations),
            factors=earlier.factors | self.factors,
            factors_when_late=earlier.factors_when_late | self.factors_when_late,
        )

    def without(self, pairs: Set[Ids]) -> "Trial":
        return replace(
            self,
            factors={pair: each for pair, each in self.factors.items() if pair not in pairs},
            factors_when_late={pair: each for pair, each in self.factors_when_late.items() if pair not in pairs},
        )


def _entries(factors: Mapping[Ids, float]) -> float:
    return sum(ENTRY + DEPTH * (1 - factor) for factor in factors.values() if factor < 1)


def _for_drift(a: Ship, b: Ship) -> float:
    """It matters to small, fast ships that meet far ahead."""
    run_m = max(a.speed, b.speed) * approach(a.track, a.domain, b.track, b.domain).factor_s
    return min(MOST_FOR_DRIFT, DRIFT * run_m / max(min(a.domain), min(b.domain)))


def _pairs(situation: Situation) -> Iterator[tuple[Ids, Ship, Ship]]:
    for a, b in combinations(sorted(situation.ships, key=lambda ship: ship.id), 2):
        if a.cooperative or b.cooperative:
            yield (a.id, b.id), a, b


def _start_s(passage: Passage) -> float | None:
    manoeuvre = passage.manoeuvres and manoeuvre_of(passage.ship, passage.trajectory)
    return manoeuvre.start_s if manoeuvre else None


def _prompt_and_late(
    passage: Passage, start_s: float | None, delay_s: float, previous: Trajectory | None
) -> list[Track]:
    """A ship that is sent across another's track may be safe both prompt and late, and not in between."""
    ship, meanwhile = passage.ship, None
    if ship.cooperative:
        start_s, meanwhile = _start_s(passage), ship.sail(previous) if previous else ship.track
    if start_s is None:
        return [passage.track]
    return [passage.track, *(late(passage.track, start_s, share * delay_s, meanwhile) for share in (0.5, 1.0))]


def _until(track: Track, seconds: float) -> Track:
    fixes, there = track.fixes[: track.fixes["time"].searchsorted(seconds) + 1].copy(), track.at(seconds)
    fixes[-1] = (min(seconds, track.duration_s), there.position, there.heading, 0.0)
    return Track(fixes, track.waypoint_times)
