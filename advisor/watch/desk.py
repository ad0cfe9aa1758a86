"""Carries out what ships and the watch tell the advisor, and keeps what is in force."""

import math
import re
from dataclasses import replace
from hashlib import sha256
from typing import TYPE_CHECKING, Any, NamedTuple

from advisor.files.errors import InputError
from advisor.messages import inputs
from advisor.messages.inputs import Input, ResultMessage, read_input
from advisor.messages.published import AdvisoryMessage, Receipt, utc
from advisor.messages.route_files import with_waypoints
from advisor.messages.words import degrees, label_of, listed
from advisor.prediction.declared import DeclaredRoute
from advisor.risk.detector import Detector
from advisor.sea.geometry import heading_of
from advisor.watch.publication import Publication
from ingest.particulars import Override
from ingest.picture import TrafficPicture
from ingest.recording import INPUT_TYPES

if TYPE_CHECKING:
    from advisor.advice.adviser import Adviser

MOST_IN_FORCE = 2000
MOST_NAMED_IN_ID = 8
SAME_MESSAGE_S = 180.0  # in a replay, a message that began within this of another run's is taken for the same
KEPT_S = 24 * 3600.0  # a route or particulars: a ship that comes again may be bound elsewhere, or have no tow
WIND_KEPT_S, CALM_KN = 1800.0, 1.0
PARTICULARS = {"length_m": "length {:g} m", "beam_m": "beam {:g} m", "ship_type": "type {}", "status": "status {}"}

Lasting = inputs.Route | inputs.Company | inputs.Particulars | inputs.Visibility | inputs.Wind


class InForce(NamedTuple):
    """Something that the advisor has been told, and goes by. Its times are those of the core's clock."""

    given: Lasting  # a route has its `waypoints`
    since: float
    until: float
    text: str


class Desk:
    """Carries out inputs on the parts of a core. `in_force` has what goes on holding, by the id that `undo` takes."""

    def __init__(
        self, picture: TrafficPicture, detector: Detector, publication: Publication, adviser: "Adviser | None"
    ) -> None:
        self.in_force: dict[str, InForce] = {}
        self.replaying = False  # the inputs were given to another run, whose ids differ from ours by some seconds
        self._picture, self._detector, self._publication, self._adviser = picture, detector, publication, adviser
        self._restricted_by_setting = detector.conflicts.settings.restricted_visibility

    def take(self, document: dict[str, Any], sender: int | None, now: float) -> ResultMessage:
        """Check an input and carry it out. `sender` is the ship on whose own topic it came."""
        mmsi = sender
        try:
            given = read_input(document, sender)
            given, mmsi = self._in_our_ids(given) if self.replaying else given, getattr(given, "mmsi", sender)
            subject, text = self._carry_out(given, now)
        except InputError as error:
            return self.refusal(str(error), document, sender, now).model_copy(update={"mmsi": mmsi})
        return ResultMessage(ok=True, id=subject, mmsi=mmsi, text=text, **self._echo(document, sender, now))

    def refusal(self, reason: str, document: dict[str, Any], sender: int | None, now: float) -> ResultMessage:
        """The result of an input that changes nothing. `document` is as much of it as could be read."""
        echo = self._echo(document, sender, now)
        return ResultMessage(ok=False, reason=reason, id="", mmsi=sender, text=f"Refused: {reason}.", **echo)

    def _echo(self, document: dict[str, Any], sender: int | None, now: float) -> dict[str, Any]:
        """The fields of a result that repeat its input. JSON can hold half a character, which UTF-8 cannot."""
        request, by = (
            value[:100].encode(errors="replace").decode() if isinstance(value := document.get(name), str) else None
            for name in ("request", "by")
        )
        return {
            "time": utc(now + self._publication.utc_offset_s),
            "input": document.get("type") if document.get("type") in INPUT_TYPES else None,
            "name": self._label(sender, now) if sender else by or "the watch",
            "request": request,
        }

    def expire(self, now: float) -> None:
        """Take away what has run its time."""
        for name in [name for name, each in self.in_force.items() if each.until <= now]:
            self.put(name, None)

    def put(self, name: str, fact: InForce | None) -> None:
        """Put something in force under an id, or with None take it away."""
        if fact and name not in self.in_force and len(self.in_force) >= MOST_IN_FORCE:
            raise InputError(f"{MOST_IN_FORCE} things are in force already, which is the limit")
        old = self.in_force.pop(name, None)
        if fact:
            self.in_force[name] = fact
        given, detector = (changed.given if (changed := fact or old) else None), self._detector
        if isinstance(given, inputs.Route):
            detector.forecaster.routes.pop(given.mmsi, None)
            if fact and given.waypoints:
                points = (detector.forecaster.waters.plane.point(each.lat, each.lon) for each in given.waypoints)
                detector.forecaster.routes[given.mmsi] = DeclaredRoute(tuple(points))
            detector.outdated.add(given.mmsi)
        elif isinstance(given, inputs.Particulars):
            self._picture.clear_override(given.mmsi)
            if fact:
                self._picture.set_override(given.mmsi, Override(*(getattr(given, each) for each in PARTICULARS)))
        elif isinstance(given, inputs.Company):
            companies = [
                (each.given.mmsis, each.until)
                for each in self.in_force.values()
                if isinstance(each.given, inputs.Company)
            ]
            detector.conflicts.companions.declared = companies
            detector.outdated.update(given.mmsis)
        elif isinstance(given, inputs.Visibility):
            restricted = given.restricted if fact else self._restricted_by_setting
            detector.conflicts.change_settings(replace(detector.conflicts.settings, restricted_visibility=restricted))
            detector.outdated.update(detector.conflicts.ships)
        elif isinstance(given, inputs.Wind):
            detector.conflicts.wind_from = heading_of(given.from_deg) if fact and given.speed_kn >= CALM_KN else 0j

    def _in_our_ids(self, given: Input) -> Input:
        """An input about a message of another run is taken for ours about the same ships, if that began about then."""
        if not isinstance(given, inputs.Reply | inputs.Acknowledge | inputs.Shelve):
            return given
        kinds, field = (
            (("advisory",), "advisory") if isinstance(given, inputs.Reply) else (("encounter", "alert"), "id")
        )
        ships, began = _split(getattr(given, field))
        for message in self._publication.current():
            our_ships, our_began = _split(message.id)
            if message.type in kinds and ships == our_ships and 0 < abs(began - our_began) <= SAME_MESSAGE_S:
                revision = {"revision": message.revision} if isinstance(message, AdvisoryMessage) else {}
                return given.model_copy(update={field: message.id, **revision})
        return given

    def _carry_out(self, given: Input, now: float) -> tuple[str, str]:
        """Gives the id of what it was about, and what was done in words."""
        if isinstance(given, inputs.Reply):
            return given.advisory, self._reply(given, now)
        if isinstance(given, inputs.Acknowledge):
            return given.id, f"Acknowledged: {self._publication.acknowledge(given.id)}."
        if isinstance(given, inputs.Shelve):
            subject = self._publication.shelve(given.id, now + 60 * given.minutes if given.minutes else None)
            return given.id, f"{f'Shelved for {given.minutes:g} minutes' if given.minutes else 'Unshelved'}: {subject}."
        if isinstance(given, inputs.Undo):
            if given.id not in self.in_force:
                raise InputError("id: nothing with this id is in force")
            text = self.in_force[given.id].text
            self.put(given.id, None)
            return given.id, f"Taken back: {text}"
        name, fact = self._fact(given, now)
        self.put(name, fact if fact.until > now else None)
        return name, fact.text

    def _fact(self, given: Lasting, now: float) -> tuple[str, InForce]:
        """The id that an input is in force under, and what it puts there. One that ends at once clears that id."""
        if isinstance(given, inputs.Route):
            route = with_waypoints(given)
            count, ship = len(route.waypoints or ()), self._label(route.mmsi, now)
            text = f"{ship} has a route of {count} waypoints." if count else f"{ship} has no route."
            return f"route-{route.mmsi}", InForce(route, now, now + KEPT_S * bool(count), text)
        if isinstance(given, inputs.Company):
            mmsis = sorted(given.mmsis)
            text = (
                f"{listed(self._label(each, now) for each in mmsis)} are {'' if given.minutes else 'not '}in company."
            )
            return f"company-{_joined(mmsis)}", InForce(given, now, now + 60 * given.minutes, text)
        if isinstance(given, inputs.Particulars):
            name, said = f"particulars-{given.mmsi}", given.model_dump(include=set(PARTICULARS), exclude_unset=True)
            whole = given
            if said and name in self.in_force:
                whole = inputs.Particulars(**self.in_force[name].given.model_dump() | said | {"by": given.by})
            known = [words.format(value) for each, words in PARTICULARS.items() if (value := getattr(whole, each))]
            text = f"{self._label(given.mmsi, now)}: {', '.join(known).replace('_', ' ') or 'as her AIS says'}."
            return name, InForce(whole, now, now + KEPT_S * bool(known), text)
        if isinstance(given, inputs.Wind):
            text = f"The wind is from {degrees(given.from_deg)}, {given.speed_kn:g} knots."
            return "wind", InForce(given, now, now + WIND_KEPT_S, text)
        until = math.inf if given.restricted != self._restricted_by_setting else now
        return "visibility", InForce(
            given, now, until, f"Visibility is {'' if given.restricted else 'not '}restricted."
        )

    def _reply(self, reply: inputs.Reply, now: float) -> str:
        advisory = self._adviser.advisories.get(reply.mmsi) if self._adviser else None
        if not self._adviser or advisory is None or advisory.id != reply.advisory:
            raise InputError(f"advisory: {reply.mmsi} has no advisory with this id that stands")
        if reply.revision != advisory.revision:
            raise InputError(f"revision: it is revision {advisory.revision} that stands")
        self._adviser.tell([reply.mmsi], Receipt(reply.answer), now)
        return f"Advice to {self._label(reply.mmsi, now)} is {reply.answer}."

    def _label(self, mmsi: int, now: float) -> str:
        target = self._picture.target(mmsi, now)
        return label_of(target.name if target else None, mmsi)


def _split(name: str) -> tuple[str, float]:
    """The ships of a message's id, and the time in it."""
    found = re.fullmatch(r"((?:\d+-){1,2})(\d{9,10})(?:-\d{1,6})?", name)
    return (found[1], float(found[2])) if found else (name, math.nan)


def _joined(mmsis: list[int]) -> str:
    """Ships' numbers as part of an id. Those of a large company are hashed, as an id has at most 100 characters."""
    numbers = "-".join(map(str, mmsis))
    return numbers if len(mmsis) <= MOST_NAMED_IN_ID else f"{mmsis[0]}-{sha256(numbers.encode()).hexdigest()[:16]}"
