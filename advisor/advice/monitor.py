"""Watches standing advice: follows each ship through her orders, checks them again, and ends them when it is time."""

import math
from dataclasses import dataclass, field

import structlog

from advisor.advice import progress
from advisor.advice.advisory import Advisory, Threat
from advisor.advice.lifecycle import Facts, Outcome, Phase, WayBack, advance
from advisor.advice.receipt import Release
from advisor.advice.resolution.evaluation import Evaluation, evaluation_of
from advisor.advice.resolution.problem import pose
from advisor.advice.resolution.routes import follow_return, take_routes
from advisor.advice.traffic import Traffic
from advisor.advice.when_to_act import can_manoeuvre, is_danger
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.risk.calls import label
from advisor.risk.thresholds import CLEAR_FACTOR
from advisor.sea.geometry import angle_between
from advisor.sea.units import NM

NOT_NEEDED_S = 30.0  # the danger must have been gone this long, so that one wild report does not end advice
LAST_ORDER_STANDS_S = 105.0  # an all-clear does not undo an order sooner than this
# To resume before she is past a ship, she must keep this approach factor and this share of the planned passing
# distance, and that must have been so for this long: her own route may not be the one that she is thought to have.
NOT_PAST_FACTOR, ROOM_KEPT, NOT_PAST_S = 1.8, 0.95, 60.0
DEARER = 0.4  # she does not resume sooner than planned if that adds this much to her cost, or to her exposure
OWN_WAY_DEG, OWN_WAY_SHARE = 10.0, 0.2  # a change of course, or of her speed, that she has made by herself
LONGEST_HOLD_S = 3600.0

log = structlog.get_logger()


@dataclass
class Monitor:
    traffic: Traffic
    waters: Waters
    ended: list[tuple[Advisory, Outcome]] = field(default_factory=list)
    checked: set[int] = field(default_factory=set)  # the keys of advice that has been reviewed, for the caller to take

    def hear(self, advisory: Advisory, ship: Forecast, now: float) -> None:
        """Take in a new forecast of an advised ship."""
        before, record = advisory.standing, self.traffic.record(advisory.key, now)
        if advisory.manoeuvres and ship.reported > advisory.ship.reported and ship.is_believed:
            advisory.standing = before.seen(
                progress.see(
                    advisory, record, ship, self.traffic.settings.latest_helm_s, self.traffic.follows(advisory, now)
                )
            )
        advisory.ship = ship
        if advisory.standing != before:
            log.info("compliance changes", advisory=advisory.id, compliance=advisory.standing.compliance.value)

    def review(self, advisory: Advisory, now: float) -> Evaluation | None:
        """Check advice against the newest picture, and move it on. Gives the evaluation of a manoeuvre that stands."""
        advisory.evaluated, withdrawal, evaluation = now, self.withdrawal(advisory), None
        self.checked.add(advisory.key)
        if withdrawal:
            facts = Facts(withdrawal)
        elif advisory.manoeuvres:
            if not (advisory.standing.has_advice or self.traffic.follows(advisory, now)):
                progress.let_slip(advisory, now)
            take_routes(self.traffic, advisory)
            facts, evaluation = self._check_manoeuvre(advisory, now)
        else:
            facts = self._check_standing_on(advisory, now)
        lost = any(
            not self._is_past(advisory, key) for key in advisory.threats.keys() - self.traffic.detector.ships.keys()
        )
        phase, reason = advance(advisory.phase, facts._replace(lost=lost))
        if phase is Phase.ENDED:
            self.end(advisory, Outcome(reason), now)
            return None
        if phase is not advisory.phase:
            advisory.phase = phase
            log.info("advice changes phase", advisory=advisory.id, phase=phase.value, reason=reason)
        return evaluation

    def end(self, advisory: Advisory, outcome: Outcome, now: float) -> None:
        del self.traffic.advisories[advisory.key]
        advisory.phase = Phase.ENDED
        self.ended.append((advisory, outcome))
        if outcome in (Outcome.DECLINED, Outcome.UNANSWERED):
            self.traffic.record(advisory.key, now).not_for |= advisory.threats.keys()
        if advisory.begun is not None and self.traffic.listens(advisory.key, now):
            route = advisory.routes if advisory.steering else ()
            self.traffic.record(advisory.key, now).released = Release(
                now, route, advisory.passage_speed, advisory.current
            )
            follow_return(self.traffic, advisory.key, self.waters, now)
        log.info("advice changes phase", advisory=advisory.id, phase=Phase.ENDED.value, reason=outcome.value)

    def withdrawal(self, advisory: Advisory) -> Outcome | None:
        """Why no advice can stand, if so. A ship that is told to slow or stop still has her advice when she has."""
        ships = self.traffic.detector.ships
        if advisory.declined:
            return Outcome.DECLINED
        own = ships.get(advisory.key)
        awaited = [ships.get(key) for key in advisory.threats if not self._is_past(advisory, key)]
        for ship in [own] if any(other and other.is_believed for other in awaited) else [own, *awaited]:
            if ship is None:
                return Outcome.SHIP_LOST
            if not ship.is_believed:
                return Outcome.SHIP_IN_DOUBT if ship.target.doubt else Outcome.SHIP_STALE
        if own is None or advisory.key in self.traffic.casualties or not (can_manoeuvre(own) or advisory.slowing):
            return Outcome.CANNOT_MANOEUVRE
        return None

    def _is_past(self, advisory: Advisory, key: int) -> bool:
        """Whether the advised ship is past another.

        By their reports, and on her advice too, as the range may open in a dog-leg before they have passed.
        """
        conflict, ship = self.traffic.detector.conflicts.of(advisory.key).get(key), advisory.threats[key].ship
        if conflict:
            return conflict.risk.past and conflict.expected.past and not conflict.stale
        heard = self.traffic.detector.ships.get(key)
        return bool(heard and heard.is_believed) or ship.reported >= advisory.threats[key].cpa_time

    def _check_standing_on(self, advisory: Advisory, now: float) -> Facts:
        advisories, hers = self.traffic.advisories, self.traffic.detector.conflicts.of(advisory.key)
        live = {key: hers[key] for key in hers if not hers[key].role_of(advisory.key).keeps_clear}
        for key, conflict in live.items():
            if key in advisory.threats or is_danger(conflict, conflict.risk):
                other, near = advisories.get(key), conflict.expected.likeliest
                advised = other.threats.get(advisory.key) if other and other.manoeuvres else None
                without_m = advisory.threats[key].cpa_without_m if key in advisory.threats else near.distance_m
                threat = Threat(
                    conflict.ships[conflict.pair.index(key)], conflict.role_of(advisory.key), conflict.id, without_m
                )
                advisory.threats[key] = threat._replace(
                    cpa_m=advised.cpa_m if advised else near.distance_m, cpa_time=conflict.closest
                )
        advisory.urgent = any(each.level is Level.ALARM for each in live.values())
        unsafe = [
            (key, each.expected)
            for key, each in live.items()
            if each.level is not Level.CAUTION and not each.expected.safe
        ]
        advisory.violations = tuple(_too_near(self.traffic.detector.ships[key], risk.factor) for key, risk in unsafe)
        past = all(self._is_past(advisory, key) for key in advisory.threats)
        giving_way = any(
            key in advisories and advisories[key].manoeuvres and not self._is_past(advisory, key)
            for key in advisory.threats
        )
        needed = giving_way or any(each.risk.remains for each in live.values())
        return Facts(needed=not self._has_been_clear(advisory, not needed, list(advisory.threats), now), past=past)

    def _check_manoeuvre(self, advisory: Advisory, now: float) -> tuple[Facts, Evaluation]:
        traffic, ship = self.traffic, advisory.ship
        conflicts, settings = traffic.detector.conflicts.of(ship.key), traffic.detector.conflicts.settings
        posed = pose(traffic, [advisory], now)
        evaluation = evaluation_of(ship, posed, self.waters, settings)
        self._note(advisory, evaluation, now)
        follows = traffic.follows(advisory, now)
        facts = Facts(
            has_orders=bool(advisory.orders),
            begun=advisory.begun is not None,
            may_have_begun=follows and advisory.due <= now,
            needed=any(is_danger(conflicts[key], conflicts[key].risk) for key in advisory.threats if key in conflicts),
            past=all(self._is_past(advisory, key) for key in advisory.threats),
            own_way=not follows and _has_own_way(advisory, evaluation),
            held_too_long=now - (advisory.begun or now) > LONGEST_HOLD_S,
        )
        if facts.own_way or not (follows or facts.begun):
            clear = self._has_been_clear(advisory, not facts.needed, list(advisory.threats), now)
            return facts._replace(needed=not clear, begun=facts.begun and not (clear and facts.past)), evaluation
        if advisory.begun is not None and facts.needed:
            advisory.clear_since = None
            return facts, evaluation
        back = evaluation_of(ship, posed, self.waters, settings, at_once=True)
        way_back = self._way_back(advisory, back, evaluation, now)
        return facts._replace(needed=way_back is not WayBack.CLEAR, way_back=way_back), evaluation

    def _way_back(self, advisory: Advisory, back: Evaluation, standing: Evaluation, now: float) -> WayBack:
        """Whether a ship may resume her route now. `back` is what comes of resuming now."""
        room_m = self.traffic.settings.passing_distance_nm * NM
        not_past_factor = NOT_PAST_FACTOR if advisory.begun and now < advisory.resume_time else CLEAR_FACTOR
        in_the_way = [ship for ship, _ in back.closer_than(CLEAR_FACTOR)]
        if advisory.begun is None:  # an order is taken back only for the margin that plans keep, or it would return
            thin = back.closer_than(1 + self.traffic.settings.domain_margin)
            in_the_way += [ship for ship, _ in thin if ship.key in advisory.threats]
        for key, (ship, risk) in back.risks.items():
            threat = advisory.threats.get(key)
            if (threat or key in self.traffic.detector.conflicts.of(advisory.key)) and not risk.past:
                least_m = ROOM_KEPT * min(room_m, threat.cpa_m) if threat else 0.0
                if risk.likeliest.distance_m < least_m or risk.factor < not_past_factor:
                    in_the_way.append(ship)
        waits = not advisory.orders and now >= advisory.resume_time
        advisory.held_for = in_the_way[0] if in_the_way and waits else None
        rests_on = [ship for ship, _ in back.closer_than(2 * CLEAR_FACTOR)]
        if not advisory.orders and not all(ship.is_believed for ship in (*in_the_way, *rests_on)):
            return WayBack.UNKNOWN if not any(ship.is_believed for ship in in_the_way) else WayBack.NOT_YET
        last_order = max(
            self.traffic.record(advisory.key, now).last_turn[0],
            advisory.slowing.time if advisory.slowing else 0,
            advisory.due if advisory.due <= now else 0,
        )
        lawful = set(back.solution.violations) <= set(standing.solution.violations)
        dearer = max(back.solution.exposure - standing.solution.exposure, back.solution.cost - standing.solution.cost)
        clear = not in_the_way and lawful and dearer < DEARER and now - last_order >= LAST_ORDER_STANDS_S
        keys = [*advisory.threats, *(ship.key for ship in rests_on)]
        return WayBack.CLEAR if self._has_been_clear(advisory, clear, keys, now) else WayBack.NOT_YET

    def _has_been_clear(self, advisory: Advisory, clear: bool, others: list[int], now: float) -> bool:
        """Whether it has been clear for long enough, by the reports of her and of each of these ships that matters.

        One that is stopped does not, nor one that her advice was for and that she has passed.
        """
        advisory.clear_since = (advisory.clear_since or now) if clear else None
        wait_s = NOT_NEEDED_S if advisory.begun is None else NOT_PAST_S * (now < advisory.resume_time - NOT_PAST_S)
        if advisory.clear_since is None or now < (until := advisory.clear_since + wait_s):
            return False
        ships, conflicts = self.traffic.detector.ships, self.traffic.detector.conflicts.of(advisory.key)
        heard = [ships[key] for key in (advisory.key, *others) if key in ships]
        passed = {key for key, each in advisory.threats.items() if each.ship.reported >= each.cpa_time}
        matter = (ship for ship in heard if ship.key in conflicts or ship.key not in passed)
        return all(ship.is_believed and (ship.reported >= until or not ship.speed) for ship in matter)

    def _note(self, advisory: Advisory, evaluation: Evaluation, now: float) -> None:
        """Copy an evaluation's passing distances and violations into the advisory, to be published."""
        advisory.expected, conflicts = evaluation.expected, self.traffic.detector.conflicts.of(advisory.key)
        for key, threat in advisory.threats.items():
            if conflict := conflicts.get(key):
                threat = threat._replace(role=conflict.role_of(advisory.key), encounter=conflict.id)
            if key in evaluation.risks and not (found := evaluation.risks[key])[1].past:
                near = found[1].likeliest
                own, other = (
                    each.likeliest.track.at(now + near.distance_s) for each in (evaluation.expected, found[0])
                )
                bearing_deg = other.relative_bearing_of(own)
                threat = threat._replace(cpa_m=near.distance_m, cpa_time=now + near.distance_s, bearing_deg=bearing_deg)
            advisory.threats[key] = threat._replace(ship=self.traffic.detector.ships.get(key, threat.ship))
        broken = [f"{words} (Rule {rule})" if rule else words for rule, words in evaluation.solution.violations]
        advisory.violations = (*broken, *(_too_near(ship, risk.factor) for ship, risk in evaluation.closer_than(1)))


def _too_near(ship: Forecast, factor: float) -> str:
    return f"{label(ship)} comes to {math.floor(100 * factor)}% of the safe distance"


def _has_own_way(advisory: Advisory, evaluation: Evaluation) -> bool:
    """Whether a ship has left her advice: she altered otherwise, or began it and is overdue or no longer safe on it."""
    ship, planned = advisory.ship, advisory.planned
    if advisory.begun is not None:
        return bool(advisory.violations) or ship.reported - advisory.due > LAST_ORDER_STANDS_S
    start = planned.at(advisory.made) if planned else None
    if start is None:
        return False
    turned = abs(angle_between(start.heading, ship.heading or ship.course)) > OWN_WAY_DEG
    return turned or abs(ship.speed - start.speed) > OWN_WAY_SHARE * start.speed
