"""How a closed-loop run turned out, by what the ships truly sailed."""

from itertools import combinations, pairwise
from statistics import fmean
from typing import Self

import numpy as np
import shapely
from pydantic import BaseModel, ConfigDict

from advisor.chart.outlines import outlines_of
from advisor.messages.published import Action, AdvisoryMessage, Compliance, EncounterMessage, Receipt
from advisor.rules.scheme import Tolerance, chart_violations
from advisor.sea.approach import approach
from advisor.sea.geometry import as_pairs
from advisor.sea.track import Track
from advisor.simulation.closed_loop import START, Run, Voyage
from advisor.simulation.listener import Listener
from ingest.particulars import LENGTH_TO_BEAM
from ingest.reckoning import signed_degrees

REVERSAL_S = 90.0  # an order to turn back, this soon after an order to turn, countermands it
LEAST_TURN_DEG = 5.0  # a smaller change of the ordered course is a correction


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class ShipOutcome(_Result):
    """How one ship fared."""

    id: str
    mmsi: int
    crew: str
    """`listener`, `unreliable`, `seaman` or `deaf`."""
    steers_by_compass: bool
    helm_delay_s: float | None
    """How late she acted on advice; null if she took none."""
    way_loss: float
    """The extra distance, as a share of what she would have sailed alone."""
    time_loss: float
    advisories: int
    revisions: int
    replies: int
    """The revisions that she was seen to accept."""
    called_not_complying: bool
    reversals: int
    """How often an order to turn was followed, within 90 s, by one to turn the other way."""
    violations: list[str]
    """Of Rule 10 or of an obstacle's clearance, while she had orders, beyond any that her own route has."""


class Outcome(_Result):
    """How one run turned out: a line of `simulate`'s output."""

    name: str
    least_approach_factor: float | None
    """As truly sailed. Under 1 a domain was entered. Null if there is no pair of which a ship could take advice."""
    least_distance_m: float | None
    closest: tuple[str, str] | None
    """The ships that had the least approach factor."""
    collision: bool
    """Whether two hulls touched."""
    way_loss: float
    """The mean over the ships that could take advice."""
    time_loss: float
    encounters: int
    advisories: int
    """Those to stand on included. An advisory counts once, however often it is renewed or revised."""
    manoeuvres: int
    """The advisories that asked for one."""
    revisions: int
    """Of all the advisories together."""
    ships: list[ShipOutcome]

    @classmethod
    def of(cls, run: Run, listeners_only: bool = False) -> Self:
        """Judge the pairs of which a ship could take advice, or with `listeners_only` those of which one listened."""
        judged = {
            each.mmsi
            for each in run.voyages
            if (each.vessel.crew.kind == Listener.kind if listeners_only else each.ship.takes_advice)
        }
        tracks = {voyage.mmsi: voyage.track() for voyage in run.voyages}
        advisories = [message for message in run.messages if isinstance(message, AdvisoryMessage)]
        ships = [
            _ship(run, voyage, tracks[voyage.mmsi], [each for each in advisories if each.mmsi == voyage.mmsi])
            for voyage in run.voyages
        ]
        steered = [each for each, voyage in zip(ships, run.voyages, strict=True) if voyage.ship.takes_advice]
        passings = {
            (a.ship.id, b.ship.id): (approach(tracks[a.mmsi], a.ship.domain, tracks[b.mmsi], b.ship.domain), a, b)
            for a, b in combinations(run.voyages, 2)
            if a.mmsi in judged or b.mmsi in judged
        }
        closest = min(passings, key=lambda pair: passings[pair][0].factor, default=None)
        return cls(
            name=run.scenario.name,
            least_approach_factor=round(passings[closest][0].factor, 3) if closest else None,
            least_distance_m=min((round(near.distance_m) for near, _, _ in passings.values()), default=None),
            closest=closest,
            collision=any(
                _collide(a, b)
                for near, a, b in passings.values()
                if near.distance_m < a.ship.length_m + b.ship.length_m
            ),
            way_loss=round(fmean([each.way_loss for each in steered] or [0]), 5),
            time_loss=round(fmean([each.time_loss for each in steered] or [0]), 5),
            encounters=len({message.id for message in run.messages if isinstance(message, EncounterMessage)}),
            advisories=sum(each.advisories for each in ships),
            manoeuvres=len({advisory.id for advisory in advisories if advisory.action is not Action.STAND_ON}),
            revisions=sum(each.revisions for each in ships),
            ships=ships,
        )


def _ship(run: Run, voyage: Voyage, track: Track, advisories: list[AdvisoryMessage]) -> ShipOutcome:
    """A ship that leaves the picture off her route is charged with the distance to where she would have left it."""
    ship, alone, way_loss, time_loss = voyage.ship, voyage.undisturbed, 0.0, 0.0
    listener = crew if isinstance(crew := voyage.vessel.crew, Listener) else None
    revisions = {advisory.id: advisory.revision - 1 for advisory in advisories}
    if not ship.stopped:
        short_m = abs(track.points[-1] - alone.points[-1])
        way_loss = (track.length_m + short_m) / alone.length_m - 1
        time_loss = (track.duration_s + short_m / ship.speed) / alone.duration_s - 1
    return ShipOutcome(
        id=ship.id,
        mmsi=voyage.mmsi,
        crew=crew.kind,
        steers_by_compass=bool(listener and listener.by_compass),
        helm_delay_s=round(listener.helm_delay_s, 1) if listener else None,
        way_loss=round(max(0.0, way_loss), 5),
        time_loss=round(max(0.0, time_loss), 5),
        advisories=len(revisions),
        revisions=sum(revisions.values()),
        replies=len({(each.id, each.revision) for each in advisories if each.receipt is Receipt.ACCEPTED}),
        called_not_complying=any(each.compliance is Compliance.NOT_COMPLYING for each in advisories),
        reversals=_reversals(run, track, advisories),
        violations=sorted(_violations_under_advice(run, track, advisories) - _violations(run, alone)),
    )


def _reversals(run: Run, track: Track, advisories: list[AdvisoryMessage]) -> int:
    """Counted among the course orders that fell due while they stood. A turn's side is judged from her track then."""
    ordered: list[tuple[float, float]] = []  # the time at which each fell due, and its course
    for message, following in pairwise(advisories):
        for order in message.orders:
            is_new = not ordered or order.course_deg != ordered[-1][1]
            if order.course_deg is not None and order.time <= following.time and is_new:
                ordered.append((max(order.time, message.time).timestamp(), order.course_deg))
                break
    turns = []
    for time, course_deg in ordered:
        before, there = track.positions([time - START - 1, time - START]).tolist()
        if there != before:
            turn_deg = signed_degrees(course_deg - run.scenario.waters.plane.true_course(there, there - before))
            turns += [(time, turn_deg)] * (abs(turn_deg) >= LEAST_TURN_DEG)
    return sum(then - first < REVERSAL_S and turn * back < 0 for (first, turn), (then, back) in pairwise(turns))


def _violations_under_advice(run: Run, track: Track, advisories: list[AdvisoryMessage]) -> set[str]:
    seconds: dict[str, list[int]] = {}
    for each in advisories:
        if each.action is not Action.STAND_ON:
            seconds.setdefault(each.id, []).append(round(each.time.timestamp() - START))
    stretches = (track.points[times[0] : times[-1]] for times in seconds.values())
    tracks = (Track.through(range(len(points)), points) for points in stretches if len(points) > 1)
    return {words for stretch in tracks for words in _violations(run, stretch)}


def _violations(run: Run, track: Track) -> set[str]:
    settings = run.scenario.file.settings
    outlines = outlines_of(run.scenario.waters, settings.clearance_m)
    return {each.kind.words for each in chart_violations(track, outlines, Tolerance(settings.crossing_tolerance_deg))}


def _collide(a: Voyage, b: Voyage) -> bool:
    seconds = min(len(a.motions), len(b.motions))
    return bool(shapely.intersects(_hulls(a)[:seconds], _hulls(b)[:seconds]).any())


def _hulls(voyage: Voyage) -> np.ndarray:
    """A rectangle for each second."""
    positions, headings, _ = np.array(voyage.motions).T
    corners = np.array([1, 1, -1, -1]) + 1j * np.array([1, -1, -1, 1]) / LENGTH_TO_BEAM
    return np.asarray(
        shapely.polygons(as_pairs(positions[:, None] + headings[:, None] * corners * voyage.ship.length_m / 2))
    )
