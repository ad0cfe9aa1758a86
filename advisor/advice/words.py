"""Advice and warnings in words, in the manner of the IMO Standard Marine Communication Phrases."""

from collections.abc import Iterable
from enum import StrEnum

from advisor.advice.advisory import MENDS_ADVICE, Advisory, Other
from advisor.advice.manoeuvre import SAME_HEADING_DEG, Manoeuvre, Turn
from advisor.advice.messages import utc
from advisor.chart.waters import Waters
from advisor.risk.outlook import BreachUnderWay
from advisor.rules.encounters import ABAFT_THE_BEAM_DEG, Meeting
from advisor.rules.scheme import Offence
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT, NM

AT_ONCE_S = 15.0
SOON_S = 120.0  # a time this near is given to the second
MOST_NAMED = 3


class Withdrawal(StrEnum):
    """Why an advisory ends."""

    PAST_AND_CLEAR = "past_and_clear"
    NO_LONGER_NEEDED = "no_longer_needed"
    WAY_BACK_NOT_CLEAR = "way_back_not_clear"
    CANNOT_MANOEUVRE = "cannot_manoeuvre"
    SHIP_STALE = "ship_stale"
    SHIP_LOST = "ship_lost"
    SOURCE_LOST = "source_lost"


_NOT_CLEAR = "The danger may remain. Keep a sharp look-out, and navigate with caution."
_FAREWELLS: dict[str, str] = {
    Withdrawal.PAST_AND_CLEAR: "INFORMATION. You are past and clear. You may resume your route and speed.",
    Withdrawal.NO_LONGER_NEEDED: "INFORMATION. Advice is no longer needed. You may resume your route and speed.",
    Withdrawal.WAY_BACK_NOT_CLEAR: (
        "WARNING. Advice has ended, but the way back to your route is not clear. Navigate with caution."
    ),
    Withdrawal.CANNOT_MANOEUVRE: "INFORMATION. Advice is withdrawn: you are stopped, or not under command.",
    Withdrawal.SHIP_STALE: f"WARNING. Advice is withdrawn: a ship's position report is overdue. {_NOT_CLEAR}",
    Withdrawal.SHIP_LOST: f"WARNING. Advice is withdrawn: a ship is no longer heard. {_NOT_CLEAR}",
    Withdrawal.SOURCE_LOST: f"WARNING. Advice is withdrawn: the AIS feed is lost. {_NOT_CLEAR}",
}
ALERT_ENDED = "INFORMATION. The warning about traffic regulations has ended."
_BREACHES = {
    Offence.WRONG_WAY: "You are proceeding against the direction of traffic flow in a traffic lane",
    Offence.ASKEW: "You are neither following the traffic lane nor crossing it at right angles",
    Offence.SEPARATION_ZONE: "You are proceeding along a separation zone",
}


def farewell(reason: str) -> str:
    return _FAREWELLS.get(reason, f"WARNING. Advice is withdrawn: {reason.replace('_', ' ')}. {_NOT_CLEAR}")


def warning_of(breach: BreachUnderWay, plane: Plane) -> str:
    offence = breach.offence
    text = f"WARNING. You are not complying with traffic regulations. {_BREACHES[offence]} (Rule {offence.rule})."
    if not breach.flow:
        return text
    return f"{text} The direction of traffic flow is {_degrees(plane.true_course(breach.place, breach.flow))}."


def advice_of(advisory: Advisory, waters: Waters, now: float) -> str:
    if advisory.held_for:
        held = f"Do not resume your route or speed yet: the way back is not clear of {advisory.held_for}."
        return " ".join(["ADVICE. Keep to the advised route.", held, *_caveats(advisory, waters)])
    others, manoeuvre = advisory.answers, advisory.manoeuvre
    if manoeuvre and (not advisory.begun or all(map(advisory.keeps_clear_of, others))):
        purpose = _listed(_purpose(other, manoeuvre) for other in others[:MOST_NAMED])
        first, *later = _orders(advisory, manoeuvre, waters.plane)
        sentences = [f"ADVICE. {first}, to {purpose or 'keep clear'}.", *(f"{order}." for order in later)]
    else:
        names = _listed(other.label for other in others[:MOST_NAMED])
        order = "Keep to the advised route." if manoeuvre else "Stand on: keep your course and speed."
        sentences = [f"ADVICE. {order}", f"{names} must keep out of your way."]
    sentences.append(f"Rule{'s' * (len(advisory.rules) > 1)} {_listed(advisory.rules)}.")
    sentences += [_distances(other) for other in others[:MOST_NAMED]]
    if advisory.resume_time and advisory.resume_time > now:
        sentences.append(f"Expect to resume your route and speed at {_clock(advisory.resume_time)}.")
    return " ".join([*sentences, *_warnings(advisory), *_caveats(advisory, waters)])


def _orders(advisory: Advisory, manoeuvre: Manoeuvre, plane: Plane) -> list[str]:
    """The turns until she is clear, and the slowing, in the order of their times."""
    until_s = (advisory.resume_time or advisory.made) - advisory.made
    turns = [*manoeuvre.turns[:1], *(turn for turn in manoeuvre.turns[1:MOST_NAMED] if turn.time_s < until_s)]
    orders = [(turn.time_s, _helm(turn, plane)) for turn in turns]
    if slowing := manoeuvre.slowing:
        verb = "reduce speed to" if slowing.speed < advisory.ship.speed else "keep a speed of"
        orders.append((slowing.time_s, f"{verb} {slowing.speed / KNOT:.1f} knots"))
    said = []
    for time_s, order in sorted(orders):
        if order.startswith(("hold", "keep")) and time_s == 0:
            said.append(order.capitalize())
        elif time_s <= AT_ONCE_S or (advisory.late_s and advisory.overdue and time_s <= manoeuvre.start_s + AT_ONCE_S):
            said.append(f"{order.capitalize()} now")
        else:
            said.append(f"At {_clock(advisory.made + time_s, to_the_second=time_s < SOON_S)} {order}")
    return said


def _helm(turn: Turn, plane: Plane) -> str:
    course = _degrees(plane.true_course(turn.place, turn.heading))
    if abs(turn.angle_deg) <= SAME_HEADING_DEG:
        return f"hold course {course}"
    return f"alter course to {'starboard' if turn.angle_deg > 0 else 'port'} to {course}"


def _purpose(other: Other, manoeuvre: Manoeuvre) -> str:
    name, meeting = other.label, other.role.meeting
    if meeting is Meeting.HEAD_ON and other.on_port_side and other.bearing_deg < 0:
        return f"pass {name} port to port"
    if meeting is Meeting.CROSSING and other.role.gives_way and abs(other.bearing_deg) > 90:
        return f"pass astern of {name}"
    if meeting is Meeting.OVERTAKING and other.role.gives_way and MENDS_ADVICE not in other.role.rules:
        if abs(other.bearing_deg) <= ABAFT_THE_BEAM_DEG + 20 and abs(other.bearing_deg) >= 45:
            return f"overtake {name} on her {'starboard' if other.bearing_deg > 0 else 'port'} side"
        if abs(other.bearing_deg) > ABAFT_THE_BEAM_DEG:
            return f"{'keep' if manoeuvre.slowing else 'pass'} astern of {name}"
    return f"keep clear of {name}"


def _distances(other: Other) -> str:
    miles, without = other.cpa_m / NM, other.cpa_without_m / NM
    if round(miles, 2) == round(without, 2):
        return f"CPA of {other.label} {miles:.2f} nautical miles."
    where = " on a safer bearing" if miles < without and other.factor >= 1 else ""  # a domain is not round
    return f"CPA of {other.label} {miles:.2f} nautical miles{where} with this advice, {without:.2f} without."


def _warnings(advisory: Advisory) -> list[str]:
    warnings = []
    if advisory.defaults and advisory.progress and advisory.progress.acting:
        warnings.append("You are not keeping to the advised course and speed.")
    elif advisory.defaults:
        warnings.append("You have not acted on advice. You are running into danger.")
    elif advisory.urgent:
        warnings.append("You are running into danger.")
    for other in advisory.answers[:MOST_NAMED]:
        if other.defaults:
            failing = "acting on advice" if other.role.gives_way else "giving way as advised"
            warnings.append(f"{other.label} is not {failing}.{'' if advisory.manoeuvre else ' Be ready to act.'}")
    if advisory.violations:
        warnings.append(f"No manoeuvre was found that keeps every distance and rule: {'; '.join(advisory.violations)}.")
    return ["WARNING.", *warnings] if warnings else []


def _caveats(advisory: Advisory, waters: Waters) -> list[str]:
    caveats = []
    if not waters.chart.has_obstacles:
        caveats.append("The chart has no land or depths.")
    guessed = [other.label for other in advisory.answers[:MOST_NAMED] if other.size_assumed]
    if guessed := ["your ship", *guessed] if advisory.size_assumed else guessed:
        caveats.append(f"The size of {_listed(guessed)} is assumed.")
    return ["INFORMATION.", *caveats] if caveats else []


def _listed(parts: Iterable[str]) -> str:
    *most, last = list(parts) or [""]
    return f"{', '.join(most)} and {last}" if most else last


def _degrees(course_deg: float) -> str:
    return f"{round(course_deg) % 360:03d} degrees"


def _clock(time: float, to_the_second: bool = False) -> str:
    return utc(time).strftime("%H:%M:%S UTC" if to_the_second else "%H:%M UTC")
