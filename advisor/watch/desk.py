"""Carries out what ships and the watch tell the advisor, and keeps what is in force."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from advisor.files.errors import InputError
from advisor.messages import inputs
from advisor.messages.inputs import INPUT_TYPES, Input, ResultMessage, read_input
from advisor.messages.published import AdvisoryMessage, Receipt, utc
from advisor.messages.route_files import waypoints_of
from advisor.messages.words import label_of, listed
from advisor.prediction.declared import DeclaredRoute
from advisor.risk.detector import Detector
from advisor.watch.publication import Publication
from ingest.particulars import Override
from ingest.picture import TrafficPicture

if TYPE_CHECKING:
    from advisor.advice.adviser import Adviser

MOST_IN_FORCE = 2000
SAME_MESSAGE_S = 180.0
ROUTE_KEPT_S, PARTICULARS_KEPT_S = (
    24 * 3600.0,
    24 * 3600.0,
)  # a ship that comes again may be bound elsewhere, or have no tow
PARTICULARS = ("length_m", "beam_m", "ship_type", "status")


class InForce(NamedTuple):
    """Something that the advisor has been told, and goes by. Its times are those of the core's clock."""

    given: inputs.Route | inputs.Company | inputs.Particulars | inputs.Visibility  # a route has its `waypoints`
    since: float
    until: float
    text: str


class Desk:
    def __init__(
        self, picture: TrafficPicture, detector: Detector, publication: Publication, adviser: "Adviser | None"
    ) -> None:
        self.in_force: dict[str, InForce] = {}  # by id
        self.replaying = False  # the inputs were given to another run, whose ids differ from ours by some seconds
        self._picture, self._detector, self._publication, self._adviser = picture, detector, publication, adviser
        self._restricted_by_setting = detector.conflicts.settings.restricted_visibility

    def take(self, document: dict[str, Any], sender: int | None, now: float) -> ResultMessage:
        """Check an input and carry it out. `sender` is the ship on whose own topic it came."""
        kind, given = document.get("type"), None
        try:
            given = read_input(document, sender)
            given = self._in_our_ids(given) if self.replaying else given
            subject, text, reason = *self._carry_out(given, now), None
        except InputError as error:
            subject, text, reason = "", f"Refused: {error}.", str(error)
        request, by = (
            value[:100] if isinstance(value := document.get(name), str) else None for name in ("request", "by")
        )
        return ResultMessage(
            time=utc(now + self._publication.utc_offset_s),
            ok=reason is None,
            reason=reason,
            input=kind if kind in INPUT_TYPES else None,
            id=subject,
            mmsi=getattr(given, "mmsi", sender),
            name=self._label(sender, now) if sender else by or "the watch",
            request=request,
            text=text,
        )

    def expire(self, now: float) -> None:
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
        """Gives the id of what it was about, and words."""
        label: Callable[[int], str] = lambda mmsi: self._label(mmsi, now)  # noqa: E731
        if isinstance(given, inputs.Reply):
            return given.advisory, self._reply(given, now)
        if isinstance(given, inputs.Acknowledge):
            return given.id, f"Acknowledged: {self._publication.acknowledge(given.id)}."
        if isinstance(given, inputs.Shelve):
            subject = self._publication.shelve(given.id, now + 60 * given.minutes if given.minutes else None)
            return (
                given.id,
                f"Shelved for {given.minutes:g} minutes: {subject}." if given.minutes else f"Unshelved: {subject}.",
            )
        if isinstance(given, inputs.Undo):
            if given.id not in self.in_force:
                raise InputError("id: nothing with this id is in force")
            text = self.in_force[given.id].text
            self.put(given.id, None)
            return given.id, f"Taken back: {text}"
        if isinstance(given, inputs.Route):
            given = given.model_copy(update={"waypoints": waypoints_of(given), "rtz": None, "gpx": None})
            name, seconds = f"route-{given.mmsi}", ROUTE_KEPT_S * bool(given.waypoints)
            text = (
                f"{label(given.mmsi)} has a route of {len(given.waypoints or ())} waypoints."
                if seconds
                else f"{label(given.mmsi)} has no route."
            )
        elif isinstance(given, inputs.Company):
            name, seconds = f"company-{'-'.join(map(str, sorted(given.mmsis)))}", 60 * given.minutes
            text = f"{listed(map(label, sorted(given.mmsis)))} are {'' if seconds else 'not '}in company."
        elif isinstance(given, inputs.Particulars):
            name, said = f"particulars-{given.mmsi}", given.model_dump(include=set(PARTICULARS), exclude_unset=True)
            if name in self.in_force and said:
                given = self.in_force[name].given.model_copy(update=said | {"by": given.by})
            known = [f"{each} {value}" for each in PARTICULARS if (value := getattr(given, each))]
            seconds, text = (
                PARTICULARS_KEPT_S * bool(known),
                f"{label(getattr(given, 'mmsi'))}: {', '.join(known) or 'as her AIS says'}.",
            )  # noqa: B009
        else:
            name, seconds = "visibility", math.inf if given.restricted != self._restricted_by_setting else 0.0
            text = f"Visibility is {'' if given.restricted else 'not '}restricted."
        self.put(name, InForce(given, now, now + seconds, text) if seconds else None)
        return name, text

    def _reply(self, reply: inputs.Reply, now: float) -> str:
        advisory = self._adviser.advisories.get(reply.mmsi) if self._adviser else None
        if not self._adviser or advisory is None or advisory.id != reply.advisory:
            raise InputError(f"advisory: {reply.mmsi} has no advisory with this id that stands")
        if reply.revision != advisory.revision:
            raise InputError(f"revision: it is revision {advisory.revision} that stands")
        self._adviser.reply(advisory.key, Receipt(reply.answer), now)
        return f"Advice to {self._label(reply.mmsi, now)} is {reply.answer}."

    def _label(self, mmsi: int, now: float) -> str:
        target = self._picture.target(mmsi, now)
        return label_of(target.name if target else None, mmsi)


def _split(name: str) -> tuple[str, float]:
    """The ships of a message's id, and the time in it."""
    found = re.fullmatch(r"((?:\d+-){1,2})(\d{9,10})(?:-\d{1,6})?", name)
    return (found[1], float(found[2])) if found else (name, math.nan)
