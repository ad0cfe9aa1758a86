"""Advice in words: the `call` for the radio and the `text` for the desk, both made from the orders that are published.

They follow the manner of the IMO Standard Marine Communication Phrases.
"""

from typing import NamedTuple

from advisor.advice.state import Manoeuvre, Outcome, Threat
from advisor.chart.waters import Waters
from advisor.messages.published import Action, OrderEntry
from advisor.messages.words import clock, degrees, listed
from advisor.prediction.forecast import FutureKind
from advisor.risk.calls import address, label, whereabouts
from advisor.rules.encounters import Meeting
from advisor.sea.units import NM

MOST_WORDS = 40
AT_ONCE_S = 15.0  # an order this near is for now
SOON_S = 120.0  # and one this near is timed to the second
MOST_NAMED = 3
SET_DEG = 2.0  # a heading this near the course is not worth saying

_NOT_CLEAR = "The danger may remain. Keep a sharp look-out, and navigate with caution."
_RESUME = "You may resume your route and speed."
_FAREWELLS: dict[str, str] = {
    Outcome.PAST_AND_CLEAR: f"INFORMATION. You are past and clear. {_RESUME}",
    Outcome.NO_LONGER_NEEDED: f"INFORMATION. Advice is no longer needed. {_RESUME}",
    Outcome.OWN_ACTION: "INFORMATION. Advice is withdrawn: your own action is enough. Keep clear until well past.",
    Outcome.WAY_BACK_NOT_CLEAR: (
        "WARNING. Advice has ended, but the way back to your route is not clear. Navigate with caution."
    ),
    Outcome.CANNOT_MANOEUVRE: "INFORMATION. Advice is withdrawn: you are stopped, or not under command.",
}
_CAUSES: dict[str, str] = {
    Outcome.DECLINED: "you have declined it",
    Outcome.NO_ORDER_HELPS: "no order would help",
    Outcome.UNANSWERED: "it was not answered in time",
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


def farewell(reason: str) -> str:
    cause = _CAUSES.get(reason, reason.replace("_", " "))
    return _FAREWELLS.get(reason, f"WARNING. Advice is withdrawn: {cause}. {_NOT_CLEAR}")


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


def call_of(advice: Manoeuvre, orders: list[Spoken], station: str, waters: Waters, now: float) -> str:
    """The advisory as a radio call, of at most MOST_WORDS.

    The warning, the result that is wanted, and the next order. What matters least goes until it is short enough.
    """
    ship, threats = advice.ship, threats_of(advice, now)
    other = advice.held_for or (threats[0].ship if threats else ship)
    danger = f"WARNING. Risk of collision with {whereabouts(ship, other, waters.plane, now)}."
    wanted = f"{_purpose(advice, threats[0], 'her').capitalize()}." if threats else ""
    order, caution = f"{_order(orders[0], brief=True)}." if orders else "Continue as advised.", ""
    if not advice.manoeuvres:
        wanted, order = "She must keep out of your way.", f"Stand on: {_standing_on(advice)}."
    elif advice.held_for:
        danger, wanted = (
            f"WARNING. Your way back is not clear of {whereabouts(ship, other, waters.plane, now)}.",
            "Do not resume yet.",
        )
    elif threats and threats[0].cpa_time < now:
        danger, wanted = f"INFORMATION. You are passing {label(other)}.", ""
    if advice.violations:
        close = "It will still be close." if advice.manoeuvres else "Be ready to act."
        caution = "This departs from the rules." if advice.departures else close
    hail, brief = address(ship, station), f"WARNING. Risk of collision with {label(other)}."
    for parts in ((danger, wanted), (danger, ""), (brief, wanted), (brief, "")):
        call = " ".join(filter(None, [hail, parts[0], "ADVICE.", parts[1], order, caution]))
        if len(call.split()) <= MOST_WORDS:
            return call
    return f"{label(ship)}. {brief} ADVICE. {order}"


def text_of(advice: Manoeuvre, orders: list[Spoken], waters: Waters, now: float, utc_offset_s: float) -> str:
    threats = threats_of(advice, now)[:MOST_NAMED]
    by_purpose: dict[str, list[str]] = {}
    for each in threats:
        by_purpose.setdefault(_purpose(advice, each, "{}"), []).append(label(each.ship))
    purpose = listed(words.replace("{}", listed(names)) for words, names in by_purpose.items()) or "keep clear"
    if not advice.manoeuvres:
        names = listed(label(each.ship) for each in threats)
        said = [f"ADVICE. Stand on: {_standing_on(advice)}. {names} must keep out of your way."]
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
    return " ".join([*said, *_warnings(advice), *_caveats(advice, threats, waters)])


def _order(order: Spoken, brief: bool = False) -> str:
    entry, deeds = order.entry, []
    if entry.course_deg is not None:
        side = "starboard" if order.turn_deg > 0 else "port"
        deed = f"alter to {side}," if brief else f"alter course to {side} to"
        deed += f" make good {degrees(entry.course_deg)}"
        if entry.heading_deg is not None and abs((entry.heading_deg - entry.course_deg + 180) % 360 - 180) >= SET_DEG:
            deed += f", heading {round(entry.heading_deg):03d}"
        deeds.append(deed)
    if entry.speed_kn is not None:
        change = f"{'reduce' if order.slows else 'increase'} speed to {entry.speed_kn:g} knots"
        deeds.append(change if entry.speed_kn else "stop")
    said = " and ".join(deeds)
    if order.in_s <= AT_ONCE_S:
        return f"{said.capitalize()} now"
    return f"At {clock(entry.time.timestamp(), to_the_second=order.in_s < SOON_S and not brief)} {said}"


def _standing_on(advice: Manoeuvre) -> str:
    """The words for standing on. What the plan assumes of her: round the bends of her lane or route, if it has any."""
    likeliest = advice.ship.likeliest
    if likeliest.kind in (FutureKind.LANE, FutureKind.ROUTE) and len(likeliest.waypoints) > 2:
        return f"keep your speed and follow your {likeliest.kind.value}"
    return "keep your course and speed"


def _purpose(advice: Manoeuvre, threat: Threat, name: str) -> str:
    meeting, bearing = threat.role and threat.role.meeting, threat.bearing_deg
    if meeting is Meeting.HEAD_ON and -150 < bearing < -30:
        return f"pass {name} port to port"
    if meeting is Meeting.CROSSING and abs(bearing) > 90:
        return f"pass astern of {name}"
    overtakes = meeting is Meeting.OVERTAKING and threat.role and threat.role.gives_way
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


def _caveats(advice: Manoeuvre, threats: list[Threat], waters: Waters) -> list[str]:
    caveats = [] if waters.has_obstacles else ["The chart has no land or depths."]
    guessed = ["your ship"] * (not advice.ship.size_known) + [label(c.ship) for c in threats if not c.ship.size_known]
    caveats += [f"The size of {listed(guessed)} is assumed."] * bool(guessed)
    return ["INFORMATION.", *caveats] if caveats else []
