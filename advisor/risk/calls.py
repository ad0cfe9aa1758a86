"""What to say to each ship of a conflict, in the manner of the IMO Standard Marine Communication Phrases."""

from advisor.messages.level import Level
from advisor.messages.words import degrees, label_of, miles
from advisor.prediction.forecast import Forecast
from advisor.risk.conflict import Conflict
from advisor.rules.encounters import Meeting, Role
from advisor.sea.plane import Plane


def label(ship: Forecast) -> str:
    return label_of(ship.target.name, ship.target.mmsi)


def address(ship: Forecast, station: str) -> str:
    return f"{label(ship)}, this is {station}."


def whereabouts(own: Forecast, other: Forecast, plane: Plane, now: float) -> str:
    """The other ship by name, and where to look for her."""
    here = own.position_at(now)
    apart = other.position_at(now) - here or 1j
    return f"{label(other)}, bearing {degrees(plane.true_course(here, apart))}, {miles(abs(apart))}"


def call_to(key: int, conflict: Conflict, station: str, plane: Plane, now: float) -> str:
    """A warning with no order: the danger, and then her duty under the rules or what she needs to know."""
    (own, other), role = conflict.ships_from(key), conflict.role_of(key)
    marker = "INFORMATION" if conflict.level is Level.CAUTION else "WARNING"
    danger, duty = "Close passing with" if conflict.risk.safe else "Risk of collision with", _duty(role)
    if conflict.stale:
        duty = "Her position is uncertain. ADVICE. Keep a sharp look-out."
        duty = duty if own.is_believed else "REQUEST. Report your position."
    elif conflict.risk.past:
        danger, duty = "You are passing", "ADVICE. Keep clear until well past."
    elif not own.speed and not role.gives_way:
        duty = "She is heading for you."
    elif conflict.level is Level.ALARM and role.stands_on:
        duty = "She is not keeping clear. ADVICE. Act now to avoid her."
    return f"{address(own, station)} {marker}. {danger} {whereabouts(own, other, plane, now)}. {duty}"


def notes_on(conflict: Conflict) -> tuple[str, ...]:
    """What is in doubt about either ship."""
    notes = [
        f"The position of {label(ship)} is in doubt: {ship.target.doubt}."
        for ship in conflict.ships
        if ship.target.doubt
    ]
    shared = {ship.target.mmsi for ship in conflict.ships if ship.target.shares_mmsi}
    notes += [
        f"The number {mmsi:09} is shared by two ships, so a call may reach the wrong one." for mmsi in sorted(shared)
    ]
    if not conflict.roles[0].is_settled:
        notes.append("Both are under sail. Which gives way depends on the wind, and that is not known.")
    return (
        *notes,
        *(f"{label(ship)} only drifts, and cannot give way." for ship in conflict.ships if ship.target.only_drifts),
    )


def _duty(role: Role) -> str:
    if not role.is_settled:
        return "You are both under sail. ADVICE. Comply with Rule 12."
    if role.gives_way:
        port_to_port = role.meeting is Meeting.HEAD_ON and "14" in role.rules
        clear = "Keep well clear of her." if "19" in role.rules else "Keep out of her way."
        return f"ADVICE. {'Pass her port to port.' if port_to_port else clear}"
    if role.not_to_impede:
        return "ADVICE. Do not impede her passage."
    return "She is stopped. ADVICE. Keep well clear." if role.precaution else "She is the give-way vessel."
