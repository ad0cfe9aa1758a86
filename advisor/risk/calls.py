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
    """A warning with no order: the danger, and her duty under the rules."""
    own, other = conflict.ships[:: 1 if conflict.pair[0] == key else -1]
    marker = "INFORMATION" if conflict.level is Level.CAUTION else "WARNING"
    danger, duty = (
        "Close passing with" if conflict.risk.safe else "Risk of collision with",
        _duty(conflict.role_of(key)),
    )
    if conflict.stale:
        duty = "Her position is uncertain. Keep a sharp look-out." if own.is_believed else "Report your position."
    elif conflict.risk.past:
        danger, duty = "You are passing", "Keep clear until well past."
    elif not own.speed and not conflict.role_of(key).gives_way:
        duty = "She is heading for you."
    elif conflict.level is Level.ALARM and not conflict.role_of(key).keeps_clear:
        duty = "She is not keeping clear. Act now to avoid her."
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
    return (
        *notes,
        *(f"{label(ship)} only drifts, and cannot give way." for ship in conflict.ships if ship.target.only_drifts),
    )


def _duty(role: Role) -> str:
    if role.gives_way:
        return (
            "Pass her port to port."
            if role.meeting is Meeting.HEAD_ON and "14" in role.rules
            else "Keep out of her way."
        )
    if role.not_to_impede:
        return "Do not impede her passage."
    return "She is stopped. Keep well clear." if role.precaution else "She should keep out of your way."
