"""The life of each ship's advisory: begun, followed, revised, escalated and ended."""

import math
from collections.abc import Iterator
from dataclasses import replace

from advisor.advice.advisory import Advisory, Other
from advisor.advice.concerns import SAFE_FACTOR, Concern, Concerns
from advisor.advice.ending import ending_of
from advisor.advice.forecast import Forecast, passing
from advisor.advice.manoeuvre import going_on_from, manoeuvre_of
from advisor.advice.progress import EARLY_S, Progress
from advisor.advice.way_back import WaysBack
from advisor.advice.words import AT_ONCE_S, Withdrawal
from advisor.chart.waters import Waters
from advisor.sea.geometry import angle_between
from advisor.sea.ship import Ship
from advisor.sea.track import Motion
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT

OFF_ROUTE_M, OFF_ROUTE_DEG = 250.0, 15.0
DEFAULT_REMEMBERED_S = 1800.0
NEW_COURSE_DEG, NEW_SPEED_SHARE = 20.0, 0.3  # a ship that stands on is given her course afresh after this much change


class Advisories:
    """There is at most one for each ship that has a concern."""

    def __init__(self, concerns: Concerns, waters: Waters, decision_time_s: float, helm_delay_s: float) -> None:
        self.standing: dict[int, Advisory] = {}
        self._concerns, self._decision_time_s, self._helm_delay_s = concerns, decision_time_s, helm_delay_s
        self._ways_back, self._issued = WaysBack(waters, helm_delay_s), 0
        self._defaulted: dict[int, float] = {}  # when each ship was last known not to comply

    def intentions(self, now: float) -> dict[int, Trajectory]:
        """The manoeuvres that are being carried out, or are about to be."""
        return {
            mmsi: each.progress.rest(now - each.made)
            for mmsi, each in self.standing.items()
            if each.progress and each.followed and (each.begun or now - each.made >= each.progress.start_s - EARLY_S)
        }

    def follow(self, forecast: Forecast) -> set[int]:
        """Hold each ship's newest report against her manoeuvre. Gives the ships that have reported."""
        reported = set()
        for mmsi, advisory in self.standing.items():
            if advisory.progress and (contact := forecast.heard(mmsi)) and contact.target.fix_time > advisory.reported:
                advisory.reported = contact.target.fix_time
                fix = contact.position - contact.velocity * contact.target.age_s
                motion = Motion(fix, contact.heading, (contact.target.sog_kn or 0.0) * KNOT)
                advisory.progress.see(advisory.reported - advisory.made, motion)
                advisory.judge_compliance(self._helm_delay_s, _is_off_route(advisory, forecast))
                reported.add(mmsi)
        return reported

    def review(self, forecast: Forecast) -> Iterator[tuple[Advisory, Withdrawal]]:
        """Bring every advisory up to date with the concerns. Gives those that end."""
        self._remember_defaults(forecast.time)
        for mmsi, advisory in list(self.standing.items()):
            if reason := ending_of(advisory, self._concerns.of(mmsi), forecast, self._ways_back):
                if advisory.has_left_home:
                    self._ways_back.release(advisory.home, forecast.time)
                yield self.standing.pop(mmsi), reason
            elif advisory.overdue and advisory.escalated is None and self._in_danger(mmsi):
                advisory.escalated, advisory.urgent = forecast.time, True
        for concern in self._concerns:
            for mmsi in concern.pair:
                if self._should_stand_on(mmsi, concern, forecast):
                    self._stand_on(forecast.predicted(mmsi), forecast.time)
        for advisory in self.standing.values():
            self.list_others(advisory.mmsi, forecast)

    def drafted(self, ship: Ship, trajectory: Trajectory | None, made: float, forecast: Forecast) -> Advisory | None:
        """The advisory that a planned trajectory would make. None if that is no manoeuvre, or the one that stands."""
        mmsi, trajectory = int(ship.id), trajectory or ship.route
        old = self.standing.get(mmsi)
        under_way = old is not None and old.begun and old.followed
        home = old.home if old and (old.begun or old.may_have_begun(made)) else ship
        manoeuvre = change = manoeuvre_of(ship, trajectory)
        if old and old.manoeuvre and under_way:
            manoeuvre = going_on_from(old.manoeuvre, ship, trajectory, home.speed)
        if manoeuvre is None:
            return None
        at_once = manoeuvre.start_s <= AT_ONCE_S
        draft = replace(
            old or self._new(ship, made),
            revision=old.revision + 1 if old else 1,
            home=home,
            made=made,
            ship=ship,
            trajectory=trajectory,
            manoeuvre=manoeuvre,
            progress=Progress(ship, trajectory, manoeuvre, under_way),
            urgent=change.start_s < self._decision_time_s if change else bool(old and old.urgent),
            unheeded_s=old.late_s if old and at_once else 0.0,
            spent_since=None,
            held_for=None,
            swept=-math.inf,
        )
        if mmsi in self._defaulted and not (old and old.manoeuvre):  # she is not waited for a second time
            draft.overdue, draft.escalated = True, made - DEFAULT_REMEMBERED_S
        return draft

    def step_clock(self, seconds: float) -> None:
        self._defaulted = {mmsi: time + seconds for mmsi, time in self._defaulted.items()}
        self._ways_back.step_clock(seconds)
        for advisory in self.standing.values():
            advisory.step_clock(seconds)

    def list_others(self, mmsi: int, forecast: Forecast, afresh: bool = False) -> None:
        """The passing figures are those of the last plan, so that the words do not change with every report."""
        advisory, others = self.standing[mmsi], {}
        for concern in self._concerns.of(mmsi):
            other = concern.other_than(mmsi)
            known = advisory.others.get(other)
            if known is None and concern.planned is None:
                continue
            if known is None or afresh or (known.factor < 1 and concern.approach.factor >= SAFE_FACTOR):
                known = _other(advisory, concern, forecast)
            others[other] = known._replace(
                name=forecast.outlook.ships[other].target.name,
                role=concern.role_of(mmsi),
                encounter=concern.encounter,
                defaults=forecast.defaults(other),
            )
        own = forecast.outlook.ships[mmsi]
        advisory.name, advisory.size_assumed = own.target.name, not own.size_is_known
        advisory.others = others or advisory.others
        advisory.acts_for |= {other.mmsi for other in others.values() if advisory.manoeuvre and other.role.gives_way}

    def _new(self, ship: Ship, made: float) -> Advisory:
        self._issued += 1
        name = f"{ship.id}-{int(made)}-{self._issued}"
        return Advisory(name, int(ship.id), ship, made, ship, ship.route)

    def _remember_defaults(self, now: float) -> None:
        self._defaulted = {mmsi: time for mmsi, time in self._defaulted.items() if now - time < DEFAULT_REMEMBERED_S}
        for mmsi, advisory in self.standing.items():
            if advisory.defaults:
                self._defaulted[mmsi] = now
            elif advisory.progress and advisory.progress.acting:
                self._defaulted.pop(mmsi, None)

    def _stand_on(self, ship: Ship, made: float) -> None:
        new, old = self._new(ship, made), self.standing.get(int(ship.id))
        self.standing[new.mmsi] = replace(new, id=old.id, revision=old.revision + 1, others=old.others) if old else new

    def _should_stand_on(self, mmsi: int, concern: Concern, forecast: Forecast) -> bool:
        """She is told so once the others' part is settled, and again if she has since taken another course."""
        if concern.role_of(mmsi).gives_way or not concern.role_of(concern.other_than(mmsi)).gives_way:
            return False
        old = self.standing.get(mmsi)
        if old is None:
            settled = all(each.planned is not None for each in self._concerns.of(mmsi))
            to_come = concern.encounter is not None and concern.approach.distance_s > EARLY_S
            return settled and to_come and forecast.takes_advice(mmsi)
        contact = forecast.outlook.ships[mmsi]
        turned = abs(angle_between(old.ship.heading, contact.heading)) > NEW_COURSE_DEG
        changed = turned or abs(contact.speed / old.ship.speed - 1) > NEW_SPEED_SHARE
        return old.manoeuvre is None and changed and forecast.time - old.made > 2 * EARLY_S

    def _in_danger(self, mmsi: int) -> bool:
        return any(concern.unsafe_since is not None for concern in self._concerns.of(mmsi))


def _is_off_route(advisory: Advisory, forecast: Forecast) -> bool:
    """While she waits to begin: she is no longer coming to that place on that course."""
    if advisory.manoeuvre is None or advisory.begun:
        return False
    to_go_s = advisory.made + advisory.manoeuvre.start_s - forecast.time
    if to_go_s < EARLY_S:
        return False
    planned = advisory.ship.track.at(advisory.manoeuvre.start_s)
    predicted = forecast.predicted(advisory.mmsi).track.at(to_go_s)
    turned_deg = abs(angle_between(planned.heading, predicted.heading))
    return abs(predicted.position - planned.position) > OFF_ROUTE_M or turned_deg > OFF_ROUTE_DEG


def _other(advisory: Advisory, concern: Concern, forecast: Forecast) -> Other:
    """She is taken to do as she is advised, unless the manoeuvre is made because she does not."""
    mmsi = advisory.mmsi
    contact = forecast.outlook.ships[concern.other_than(mmsi)]
    hoped_for = forecast.defaults(contact.mmsi) and contact.mmsi not in advisory.acts_for
    own, other = forecast.advised(mmsi), (forecast.advised if hoped_for else forecast.expected)(contact.mmsi)
    closest = passing(own, other)
    mine, hers = own.track.at(closest.distance_s), other.track.at(closest.distance_s)
    return Other(
        mmsi=contact.mmsi,
        name=contact.target.name,
        role=concern.role_of(mmsi),
        encounter=concern.encounter,
        factor=closest.factor,
        cpa_m=closest.distance_m,
        cpa_time=forecast.time + closest.distance_s,
        cpa_without_m=concern.cpa_without_m,
        bearing_deg=hers.relative_bearing_of(mine),
        on_port_side=closest.to_starboard_m < 0,
        size_assumed=not contact.size_is_known,
    )
