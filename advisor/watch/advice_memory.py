"""Ships' states, to and from the document that outlives a restart: in UTC and degrees, as the plane may change."""

import math
from collections.abc import Iterable
from itertools import repeat

from advisor.advice.state import Done, Holding, Manoeuvre, Manoeuvring, Passage, Pending, StandingOn, State, Threat
from advisor.advice.trust import Standing, Trust
from advisor.advice.view import View
from advisor.messages.level import Level
from advisor.planning.live.problem import Order
from advisor.prediction.current import current_at
from advisor.sea.plane import Plane
from advisor.watch.memory import SavedAdvisory, SavedOrder, SavedRecord

_AS_THEY_ARE = "id", "revision", "versions", "action", "urgent", "side", "slip_s", "departures"


def remember_advice(
    states: Iterable[State], plane: Plane, offset_s: float
) -> tuple[list[SavedAdvisory], list[SavedRecord]]:
    kept = [each for each in states if each.advice or each.not_for or each.trust != Trust()]
    records = [
        SavedRecord(
            **each.trust._asdict() | {"accepted": each.trust.accepted + offset_s if each.trust.accepted > 0 else None},
            mmsi=each.key,
            last_turn=(each.last_turn[0] + offset_s, each.last_turn[1]) if each.last_turn[1] else None,
            not_for=list(each.not_for),
            not_for_up_to=list(each.not_for.values()),
        )
        for each in kept
    ]
    standing = (each.manoeuvre or each.advice.becoming(Manoeuvre) for each in kept if each.advice)
    return [_saved(each, plane, offset_s) for each in standing], records


def recall_advice(
    advisories: list[SavedAdvisory], records: list[SavedRecord], view: View, offset_s: float
) -> list[State]:
    """Advice comes back only if its ship is still believed. Its first check then says whether it is still right."""
    states = {}
    for each in records:
        trust = Trust(-math.inf if each.accepted is None else each.accepted - offset_s, each.belied, each.late_s)
        time, turn_deg = each.last_turn or (-math.inf, 0.0)
        state = State(each.mmsi, trust=trust, last_turn=(time - offset_s, turn_deg), ended=view.now)
        levels = each.not_for_up_to or repeat(Level.WARNING if each.declined else Level.CAUTION)
        states[each.mmsi] = state._replace(not_for=dict(zip(each.not_for, levels, strict=False)))
    for saved in advisories:
        ship = view.ships.get(saved.mmsi)
        if ship and ship.is_believed and any(key in view.ships for key, _, _ in saved.threats):
            advice = _restored(saved, view, offset_s)
            phase = StandingOn if not advice.manoeuvres else Pending if saved.begun is None else type(advice)
            state = states.get(ship.key, State(ship.key))
            trust = state.trust._replace(belied=state.trust.belied or advice.failing)
            states[ship.key] = state._replace(advice=advice.becoming(phase), trust=trust)
    return list(states.values())


def _saved(advice: Manoeuvre, plane: Plane, offset_s: float) -> SavedAdvisory:
    def saved(order: Order) -> SavedOrder:
        course_deg = plane.true_course(advice.ship.position, order.course) if order.course else None
        return order.time + offset_s, course_deg, order.speed

    begun, steering, slowing = advice.done
    return SavedAdvisory(
        **{name: getattr(advice, name) for name in _AS_THEY_ARE},
        **advice.standing._asdict(),
        mmsi=advice.ship.key,
        made=advice.made + offset_s,
        threats=[(key, each.cpa_without_m, each.last_resort) for key, each in advice.threats.items()],
        orders=list(map(saved, advice.orders)),
        given=list(map(saved, advice.given)),
        steering=steering and saved(steering),
        slowing=slowing and saved(slowing),
        resume_time=advice.resume_time + offset_s,
        begun=begun and begun + offset_s,
        before=saved(Order(0.0, advice.course_before, advice.speed_before)),
        routes=[list(map(plane.lat_lon, route)) for route in advice.passage.routes],
        passage_speed=advice.passage.speed,
    )


def _restored(saved: SavedAdvisory, view: View, offset_s: float) -> Manoeuvring:
    def restored(order: SavedOrder) -> Order:
        course = None if order[1] is None else plane.heading(ship.target.lat, ship.target.lon, order[1])
        return Order(order[0] - offset_s, course, order[2])

    ship, plane = view.ships[saved.mmsi], view.waters.plane
    threats = {
        key: Threat(view.ships[key], None, None, without_m, cpa_time=view.now, last_resort=last_resort)
        for key, without_m, last_resort in saved.threats
        if key in view.ships
    }
    routes = tuple(tuple(plane.point(*place) for place in route) for route in saved.routes)
    in_force = (restored(each) if each else None for each in (saved.steering, saved.slowing))
    return (Manoeuvring if saved.orders else Holding)(
        **{name: getattr(saved, name) for name in _AS_THEY_ARE},
        ship=ship,
        made=saved.made - offset_s,
        standing=Standing(saved.receipt, saved.has_advice, saved.compliance),
        threats=threats,
        orders=tuple(map(restored, saved.orders)),
        given=tuple(map(restored, saved.given)),
        first_due=saved.given[0][0] - offset_s if saved.given else math.inf,
        done=Done(saved.begun and saved.begun - offset_s, *in_force),
        resume_time=saved.resume_time - offset_s,
        course_before=restored(saved.before).course or ship.course,
        speed_before=saved.before[2] or ship.speed,
        passage=Passage(routes, saved.passage_speed, current_at(ship, (each.ship for each in threats.values()))),
    )
