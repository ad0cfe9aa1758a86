"""How a closed-loop run turned out, by what the ships truly sailed."""

from itertools import combinations
from statistics import fmean
from typing import Self

import numpy as np
import shapely
from pydantic import BaseModel, ConfigDict

from advisor.messages.published import Action, AdvisoryMessage, EncounterMessage
from advisor.sea.approach import approach
from advisor.sea.geometry import as_pairs
from advisor.sea.track import Track
from advisor.simulation.closed_loop import Run, Voyage
from ingest.particulars import LENGTH_TO_BEAM


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class ShipOutcome(_Result):
    id: str
    mmsi: int
    helm_delay_s: float | None
    """How late she acted on advice; null if she took none."""
    way_loss: float
    """The extra distance, as a share of her route's."""
    time_loss: float
    advisories: int
    revisions: int


class Outcome(_Result):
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
    def of(cls, run: Run) -> Self:
        tracks = {voyage.mmsi: voyage.track() for voyage in run.voyages}
        advisories = [message for message in run.messages if isinstance(message, AdvisoryMessage)]
        ships = [_ship(voyage, tracks[voyage.mmsi], advisories) for voyage in run.voyages]
        steered = [each for each, voyage in zip(ships, run.voyages, strict=True) if voyage.ship.takes_advice]
        passings = {
            (a.ship.id, b.ship.id): (approach(tracks[a.mmsi], a.ship.domain, tracks[b.mmsi], b.ship.domain), a, b)
            for a, b in combinations(run.voyages, 2)
            if a.ship.takes_advice or b.ship.takes_advice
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


def _ship(voyage: Voyage, track: Track, advisories: list[AdvisoryMessage]) -> ShipOutcome:
    """A ship that leaves the picture off her route is charged with the distance to her last waypoint."""
    ship, delay_s, way_loss, time_loss = voyage.ship, voyage.vessel.helm_delay_s, 0.0, 0.0
    revisions = {advisory.id: advisory.revision - 1 for advisory in advisories if advisory.mmsi == voyage.mmsi}
    if not ship.stopped:
        short_m = abs(track.points[-1] - ship.route.points[-1])
        way_loss = (track.length_m + short_m) / ship.track.length_m - 1
        time_loss = (track.duration_s + short_m / ship.speed) / ship.track.duration_s - 1
    return ShipOutcome(
        id=ship.id,
        mmsi=voyage.mmsi,
        helm_delay_s=None if delay_s is None else round(delay_s, 1),
        way_loss=round(max(0.0, way_loss), 5),
        time_loss=round(max(0.0, time_loss), 5),
        advisories=len(revisions),
        revisions=sum(revisions.values()),
    )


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
