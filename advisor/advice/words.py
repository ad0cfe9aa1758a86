"""Advice in words: the `call` for the radio and the `text` for the desk, both made from the orders that are published.

They follow the manner of the IMO Standard Marine Communication Phrases.
"""

from typing import NamedTuple

from advisor.advice.state import Manoeuvre, Outcome, StandingOn, Threat
from advisor.advice.view import View
from advisor.messages.level import Level
from advisor.messages.published import Action, OrderEntry
from advisor.messages.words import clock, degrees, listed, six_bit
from advisor.prediction.forecast import Forecast, FutureKind
from advisor.risk.calls import address, label, whereabouts
from advisor.risk.conflict import Conflict
from advisor.rules.encounters import Meeting
from advisor.sea.units import NM
from ingest.reckoning import degrees_apart

MOST_WORDS = 40
AT_ONCE_S = 15.0  # an order this near is for now
MOST_LETTERS, NAME_LETTERS = 156, 20  # of an addressed safety text, and of a ship's name, in AIS
MOST_NAMED = 3
SET_DEG = 2.0  # a heading this near the course is not worth saying

_ALL_CLEAR = {Outcome.PAST_AND_CLEAR: "You are past and clear", Outcome.NO_LONGER_NEEDED: "Advice is no longer needed"}
_NO_DANGER = {
    Outcome.OWN_ACTION: "your own action is enough. ADVICE. Keep clear until well past",
    Outcome.IN_COMPANY: "the watch has you in company with the other ship",
    Outcome.CANNOT_MANOEUVRE: "you are stopped, under tow, or not under command",
}
_CAUSES = {
    Outcome.DECLINED: "you have declined it",
    Outcome.NO_ORDER_HELPS: "no order would help",
    Outcome.UNANSWERED: "it was not answered in time",
    Outcome.WAY_BACK_NOT_CLEAR: "the way back to your route is not clear",
    Outcome.SHIP_STALE: "a ship's position report is overdue",
    Outcome.SHIP_IN_DOUBT: "a ship's position is in doubt",
    Outcome.SHIP_LOST: "a ship is no longer heard",
    "source_lost": "the AIS feed is lost",
}


class Spoken(NamedTuple):
    """An order as it is published, with what the words need besides."""

    entry: OrderEntry
    in_s: float  # from now
    turn_deg: float  # from the course before it
    slows: bool


def farewell(ship: Forecast, reason: str, station: str) -> dict[str, str]:
    """The `text`, `call` and `brief` of advice that has ended. On the radio nothing "may" be, as that is ambiguous."""
    if reason in _ALL_CLEAR:
        said = f"INFORMATION. {_ALL_CLEAR[Outcome(reason)]}."
        text, call = f"{said} You may resume your route and speed.", f"{said} ADVICE. Resume your route and speed."
    elif reason in _NO_DANGER:
        text = call = f"INFORMATION. Advice is withdrawn: {_NO_DANGER[Outcome(reason)]}."
    else:
        said = f"WARNING. Advice is withdrawn: {_CAUSES.get(reason, reason.replace('_', ' '))}."
        text = f"{said} The danger may remain. Keep a sharp look-out, and navigate with caution."
        call = f"{said} This is no all-clear. ADVICE. Keep a sharp look-out."
    return {"text": text, "call": f"{address(ship, station)} {call}", "brief": _brief(ship, [call])}


def threats_of(advice: Manoeuvre, now: float) -> list[Threat]:
    """The ships to speak of: the soonest first, and those that are past last."""
    return sorted(advice.threats.values(), key=lambda each: (each.cpa_time < now, each.cpa_time))


def rules_of(advice: Manoeuvre) -> tuple[str, ...]:
    rules: set[str] = set()
    for threat in advice.threats.values():
        rules.update(threat.role.rules if threat.role else ["8(c)"])
        if advice.manoeuvres and threat.role and not threat.role.keeps_clear:
            rules.add("17(b)" if threat.last_resort else "17(a)(ii)")
    rules.update(["8(e)"] * ("speed" in advice.action), ["2(b)"] * bool(advice.departures))
    return tuple(sorted(rules, key=lambda rule: (int(rule.partition("(")[0]), rule)))


def calls_of(
    advice: Manoeuvre, orders: list[Spoken], gravest: Conflict | None, station: str, view: View
) -> tuple[str, str]:
    """The `call` and the `brief`: her gravest danger, the result that is wanted, and the next order.

    What matters least goes until each is short enough. The heading to steer is left to the master.
    """
    ship, threats = advice.ship, threats_of(advice, view.now)
    other = advice.held_for or threats[0].ship if threats else ship
    passing = bool(threats) and threats[0].cpa_time < view.now
    if gravest and not gravest.risk.past:
        named = gravest.ships_from(ship.key)[1]
        if gravest.level is not Level.CAUTION or (named.key in advice.threats and not advice.held_for):
            other, passing = named, False
    danger, threat = "WARNING. Risk of collision with", advice.threats.get(other.key)
    wanted = _purpose(advice, threat, "her").capitalize() if threat else "Keep clear of her"
    order, caution = _order(orders[0], heading=False) if orders else "Continue as advised", _caution(advice, view)
    if not advice.manoeuvres:
        wanted, order = "", _standing_on(advice, view)
    elif advice.held_for and advice.held_for.key == other.key:
        danger, wanted = "WARNING. Your way back is not clear of", "Do not resume yet"
    elif passing:
        danger, wanted = "INFORMATION. You are passing", ""
    seen = whereabouts(ship, other, view.waters.plane, view.now), label(other)
    calls = [
        f"{danger} {who}. ADVICE. {what}{order}.{caution}"
        for who in seen
        for what in (f"{wanted}. " * bool(wanted), "")
    ]
    hailed = (f"{address(ship, station)} {call}" for call in calls)
    shortest = f"{label(ship)}. {danger} {label(other)}. ADVICE. {order}."
    call = next((each for each in hailed if len(each.split()) <= MOST_WORDS), shortest)
    return call, _brief(ship, [*calls, f"WARNING. {label(other)[:NAME_LETTERS]}. ADVICE. {order}."])


def _brief(ship: Forecast, calls: list[str]) -> str:
    """The first of these calls that fits in an AIS safety text."""
    short = (six_bit(f"{label(ship)[:NAME_LETTERS]}. {call}").replace(" DEGREES", "") for call in calls)
    briefs = [each.replace(" MILES", " NM").replace(" KNOTS", " KN") for each in short]
    return next((each for each in briefs if len(each) <= MOST_LETTERS), briefs[-1][:MOST_LETTERS])


def _caution(advice: Manoeuvre, view: View) -> str:
    if not advice.manoeuvres:
        return " Be ready to act." * bool(advice.violations or advice.urgent)
    if not view.can_point(advice.ship.key):
        return " Only if the wind allows."
    return (
        " This departs from the rules." if advice.departures else " It will still be close." * bool(advice.violations)
    )


def text_of(advice: Manoeuvre, orders: list[Spoken], view: View, utc_offset_s: float) -> str:
    now, threats = view.now, threats_of(advice, view.now)[:MOST_NAMED]
    by_purpose: dict[str, list[str]] = {}
    for each in threats:
        by_purpose.setdefault(_purpose(advice, each, "{}"), []).append(label(each.ship))
    purpose = listed(words.replace("{}", listed(names)) for words, names in by_purpose.items()) or "keep clear"
    if not advice.manoeuvres:
        names = listed(label(each.ship) for each in threats if each.role and each.role.stands_on)
        said = [f"ADVICE. {_standing_on(advice, view)}.", *[f"{names} must keep out of your way."] * bool(names)]
    elif advice.held_for:
        not_clear = f"the way back is not clear of {label(advice.held_for)}"
        said = [f"ADVICE. Continue as advised. Do not resume your route or speed yet: {not_clear}."]
    else:
        first, *later = [_order(each) for each in orders] or ["Continue as advised"]
        said = [f"ADVICE. {first}, to {purpose}.", *(f"{each}." for each in later)]
        said += ["Courses and speeds are over the ground."] * bool(orders)
    rules = rules_of(advice)
    said += [f"Rule{'s' * (len(rules) > 1)} {listed(rules)}."] * bool(rules)
    said += [_distances(each) for each in threats if each.cpa_time >= now and each.cpa_m < 100 * NM]
    if advice.manoeuvres and (resume := advice.resume_time + advice.slip_s) > now + 60:
        said.append(f"Expect to resume your route and speed at {clock(resume + utc_offset_s)}.")
    return " ".join([*said, *_warnings(advice), *_caveats(advice, threats, view)])


def _order(order: Spoken, heading: bool = True) -> str:
    entry, deeds = order.entry, []
    if entry.course_deg is not None:
        side = "starboard" if order.turn_deg > 0 else "port"
        deed = f"alter course to {side} to" if heading else f"alter to {side},"
        deeds.append(f"{deed} make good {degrees(entry.course_deg)}")
        if heading and entry.heading_deg is not None and degrees_apart(entry.heading_deg, entry.course_deg) >= SET_DEG:
            deeds[0] += f", heading {round(entry.heading_deg):03d}"
    if entry.speed_kn is not None:
        change = f"{'reduce' if order.slows else 'increase'} speed to {entry.speed_kn:g} knots"
        deeds.append(change if entry.speed_kn else "stop")
    said, time = " and ".join(deeds), clock(entry.time.timestamp(), to_the_second=bool(entry.time.second))
    return f"{said.capitalize()} now" if order.in_s <= AT_ONCE_S else f"At {time} {said}"


def _standing_on(advice: Manoeuvre, view: View) -> str:
    """What the plan assumes of her: she goes round the bends of her lane or route, if it has any."""
    likeliest, standing = advice.ship.likeliest, view.state(advice.ship.key).advice
    bends = likeliest.kind in (FutureKind.LANE, FutureKind.ROUTE) and len(likeliest.waypoints) > 2
    deed = f"keep your speed and follow your {likeliest.kind.value}" if bends else "keep your course and speed"
    is_best = isinstance(standing, StandingOn) and standing.is_best and standing.urgent
    return f"Holding on is best: {deed}" if is_best else f"Stand on: {deed}"


def _purpose(advice: Manoeuvre, threat: Threat, name: str) -> str:
    meeting, bearing = threat.role and threat.role.meeting, threat.bearing_deg
    if meeting is Meeting.HEAD_ON and -150 < bearing < -30:
        return f"pass {name} port to port"
    if meeting is Meeting.CROSSING and abs(bearing) > 90:
        return f"pass astern of {name}"
    overtakes = threat.role and threat.role.overtakes
    if overtakes and advice.action is Action.ALTER_COURSE and 15 <= abs(bearing) <= 165:
        return f"overtake {name} on her {'starboard' if bearing > 0 else 'port'} side"
    return f"keep clear of {name}"


def _distances(threat: Threat) -> str:
    name, miles, without = label(threat.ship), threat.cpa_m / NM, threat.cpa_without_m / NM
    if round(miles, 2) == round(without, 2):
        return f"CPA of {name} {miles:.2f} nautical miles."
    return f"CPA of {name} {miles:.2f} nautical miles with this advice, {without:.2f} without."


def _warnings(advice: Manoeuvre) -> list[str]:
    warnings = ["You are not following the advice."] * advice.failing
    warnings += ["You are running into danger."] * (advice.urgent and advice.done.begun is None)
    if advice.departures:
        warnings.append("This departs from the rules to avoid immediate danger.")
    if advice.violations:
        warnings.append(f"It does not keep every distance and rule: {'; '.join(advice.violations)}.")
    return ["WARNING.", *warnings] if warnings else []


def _caveats(advice: Manoeuvre, threats: list[Threat], view: View) -> list[str]:
    caveats = [] if view.waters.has_obstacles else ["The chart has no land or depths."]
    ships = {"your ship": advice.ship} | {label(each.ship): each.ship for each in threats}
    guessed = listed(name for name, ship in ships.items() if not ship.size_known)
    overdue = listed(name for name, ship in ships.items() if ship.target.stale)
    caveats += [f"The size of {guessed} is assumed."] * bool(guessed) + [f"The report of {overdue} is overdue."] * bool(
        overdue
    )
    caveats += ["The wind is not known."] * (advice.manoeuvres and not view.can_point(advice.ship.key))
    return ["INFORMATION.", *caveats] if caveats else []
