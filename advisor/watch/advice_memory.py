"""Standing advice and ships' replies, to and from the document that outlives a restart."""

import math

from advisor.advice.adviser import Adviser
from advisor.advice.advisory import Advisory, Threat
from advisor.advice.lifecycle import Phase
from advisor.advice.receipt import ShipRecord, Standing
from advisor.advice.resolution.current import current_at
from advisor.messages.published import Action
from advisor.planning.live.problem import Order
from advisor.prediction.forecast import Forecast
from advisor.sea.plane import Plane
from advisor.watch.memory import Memory, SavedAdvisory, SavedOrder, SavedRecord


def remember_advice(adviser: Adviser, plane: Plane, offset_s: float) -> tuple[list[SavedAdvisory], list[SavedRecord]]:
    records = [
        SavedRecord(
            mmsi=key,
            accepted=each.accepted + offset_s if each.accepted > -math.inf else None,
            declined=each.declined,
            late_s=each.late_s,
            last_turn=(each.last_turn[0] + offset_s, each.last_turn[1]) if each.last_turn[1] else None,
            not_for=sorted(each.not_for),
        )
        for key, each in adviser.traffic.records.items()
        if each.accepted > -math.inf or each.not_for or key in adviser.advisories
    ]
    return [_saved(each, plane, offset_s) for each in adviser.advisories.values()], records


def recall_advice(adviser: Adviser, memory: Memory, plane: Plane, offset_s: float, now: float) -> None:
    """Restore saved advice after a restart.

    Advice comes back only if its ship is still believed. Its first check then says whether it is still right.
    """
    ships = adviser.traffic.detector.ships
    for each in memory.records:
        record = adviser.traffic.records[each.mmsi] = ShipRecord(now, declined=each.declined, late_s=each.late_s)
        record.accepted, record.not_for = (
            -math.inf if each.accepted is None else each.accepted - offset_s,
            set(each.not_for),
        )
        record.last_turn = (each.last_turn[0] - offset_s, each.last_turn[1]) if each.last_turn else record.last_turn
    for saved in memory.advisories:
        if saved.mmsi in ships and ships[saved.mmsi].is_believed and any(key in ships for key, _, _ in saved.threats):
            advisory = adviser.advisories[saved.mmsi] = _restored(saved, ships[saved.mmsi], plane, offset_s)
            advisory.current = current_at(advisory.ship, (ships[key] for key, _, _ in saved.threats if key in ships))
            advisory.threats = {
                key: Threat(ships[key], None, None, without_m, cpa_time=now, last_resort=last_resort)
                for key, without_m, last_resort in saved.threats
                if key in ships
            }


def _saved(advisory: Advisory, plane: Plane, offset_s: float) -> SavedAdvisory:
    def saved(order: Order) -> SavedOrder:
        return (
            order.time + offset_s,
            plane.true_course(advisory.ship.position, order.course) if order.course else None,
            order.speed,
        )

    return SavedAdvisory(
        **{name: getattr(advisory, name) for name in _AS_THEY_ARE},
        **advisory.standing._asdict(),
        mmsi=advisory.key,
        made=advisory.made + offset_s,
        threats=[(key, each.cpa_without_m, each.last_resort) for key, each in advisory.threats.items()],
        orders=list(map(saved, advisory.orders)),
        given=list(map(saved, advisory.given)),
        steering=advisory.steering and saved(advisory.steering),
        slowing=advisory.slowing and saved(advisory.slowing),
        resume_time=advisory.resume_time + offset_s,
        begun=advisory.begun and advisory.begun + offset_s,
        before=saved(Order(0.0, advisory.course_before, advisory.speed_before)),
        routes=[list(map(plane.lat_lon, route)) for route in advisory.routes],
    )


def _restored(saved: SavedAdvisory, ship: Forecast, plane: Plane, offset_s: float) -> Advisory:
    def restored(order: SavedOrder) -> Order:
        time, course_deg, speed = order
        return Order(
            time - offset_s,
            None if course_deg is None else plane.heading(ship.target.lat, ship.target.lon, course_deg),
            speed,
        )

    before = restored(saved.before)
    return Advisory(
        **{name: getattr(saved, name) for name in _AS_THEY_ARE},
        ship=ship,
        phase=Phase.STANDING_ON if saved.action is Action.STAND_ON else Phase.PENDING,
        made=saved.made - offset_s,
        evaluated=0.0,  # long ago, so that the first look checks it
        standing=Standing(saved.receipt, saved.has_advice, saved.compliance),
        orders=tuple(map(restored, saved.orders)),
        given=tuple(map(restored, saved.given)),
        steering=restored(saved.steering) if saved.steering else None,
        slowing=restored(saved.slowing) if saved.slowing else None,
        resume_time=saved.resume_time - offset_s,
        begun=saved.begun and saved.begun - offset_s,
        course_before=before.course or ship.course,
        speed_before=before.speed or ship.speed,
        routes=tuple(tuple(plane.point(*place) for place in route) for route in saved.routes),
    )


_AS_THEY_ARE = "id", "revision", "versions", "action", "urgent", "side", "slip_s", "passage_speed", "departures"
