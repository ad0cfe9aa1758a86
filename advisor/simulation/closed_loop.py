"""Ships send AIS, the core advises them from that alone, and they steer by the advice."""

import math
from dataclasses import dataclass, field, replace
from random import Random

from advisor.advice.settings import AdviceSettings
from advisor.files.errors import InputError
from advisor.messages.published import AdvisoryMessage, Message
from advisor.planning.situation import Situation
from advisor.risk.settings import RiskSettings
from advisor.scenario.scenario import Scenario
from advisor.sea.ship import Ship
from advisor.sea.track import Motion, Track
from advisor.simulation.radio import Radio, transponder_of
from advisor.simulation.vessel import Vessel
from advisor.watch.core import Core
from ingest.decoder import LineDecoder
from ingest.tally import Tally

START = 1_767_268_800.0  # noon on 1 January 2026
FIRST_MMSI = 200_000_001
RUN_UP_S = 120  # the ships have been heard for this long when the scenario starts
TICK_EVERY_S = 2
WATCHED_M = 100_000.0  # round the scheme
LONGEST_ROUTE_S = 24 * 3600.0
SLOWEST_SHARE = 0.25  # a ship that takes longer over her route than at this share of her speed is given up


@dataclass(frozen=True)
class Conditions:
    lost_share: float = 0.1  # of the sentences sent
    helm_delay_s: float = 60.0  # each ship is late by her own time, up to this
    ignoring: frozenset[str] = frozenset()  # the ids of ships that ignore advice
    seed: int = 0


@dataclass
class Voyage:
    """What one ship sailed, second by second."""

    mmsi: int
    vessel: Vessel
    radio: Radio
    motions: list[Motion] = field(default_factory=list)

    @property
    def ship(self) -> Ship:
        return self.vessel.ship

    def track(self) -> Track:
        if self.ship.stopped:
            return self.ship.track
        track = Track.through(range(len(self.motions)), [motion.position for motion in self.motions])
        track.fixes["heading"] = [motion.heading for motion in self.motions]
        return track


@dataclass(frozen=True)
class Run:
    scenario: Scenario
    voyages: list[Voyage]
    messages: list[Message]


def run_closed_loop(scenario: Scenario, conditions: Conditions) -> Run:
    """The advisor is given the scenario's chart, settings and domains. It is not given the routes."""
    situation = scenario.situation()
    voyages = [_voyage(ship, FIRST_MMSI + k, scenario, conditions) for k, ship in enumerate(situation.ships)]
    core, decoder = _core(scenario, situation, conditions.seed), LineDecoder(Tally())
    by_mmsi, messages = {voyage.mmsi: voyage for voyage in voyages}, []
    for second in range(-RUN_UP_S, math.ceil(_longest_s(scenario, situation) / SLOWEST_SHARE)):
        now = START + second
        for voyage in voyages:
            for sentence in _go_on(voyage, second):
                for report in decoder.decode(sentence.encode(), now):
                    core.picture.update(report, now)
        if second >= 0 and second % TICK_EVERY_S == 0:
            for message in core.step(now):
                messages.append(message)
                if isinstance(message, AdvisoryMessage):
                    by_mmsi[message.mmsi].vessel.hear(message)
        if second > 0 and all(voyage.vessel.has_left or voyage.ship.stopped for voyage in voyages):
            break
    return Run(scenario, voyages, messages)


def _go_on(voyage: Voyage, second: int) -> list[str]:
    """Sail up to this second. Gives what is heard of her."""
    vessel = voyage.vessel
    if vessel.has_left:
        return []
    if second > 0:
        vessel.sail(START + second - 1, 1.0)
    motion = Motion(vessel.position + vessel.heading * vessel.speed * min(second, 0), vessel.heading, vessel.speed)
    if second >= 0:
        voyage.motions.append(motion)
    return voyage.radio.sentences(START + second, motion, vessel.turn_deg_s)


def _voyage(ship: Ship, mmsi: int, scenario: Scenario, conditions: Conditions) -> Voyage:
    chance, plane = Random(f"{conditions.seed} {scenario.name} {ship.id}"), scenario.waters.plane
    delay_s = chance.uniform(0, conditions.helm_delay_s)
    heeds = ship.takes_advice and ship.id not in conditions.ignoring
    radio = Radio(transponder_of(ship, mmsi), plane, chance, conditions.lost_share)
    return Voyage(mmsi, Vessel(ship, plane, delay_s if heeds else None), radio)


def _core(scenario: Scenario, situation: Situation, seed: int) -> Core:
    settings = situation.settings
    risk = RiskSettings(margin_m=WATCHED_M, restricted_visibility=settings.restricted_visibility)
    return Core(
        scenario.waters.chart,
        replace(risk, crossing_tolerance_deg=settings.crossing_tolerance_deg),
        settings,
        AdviceSettings(seed=seed),
        plane=scenario.waters.plane,
        domains={FIRST_MMSI + k: ship.domain for k, ship in enumerate(situation.ships)},
    )


def _longest_s(scenario: Scenario, situation: Situation) -> float:
    seconds, name = max((1.0 if ship.stopped else ship.track.duration_s, ship.id) for ship in situation.ships)
    if seconds > LONGEST_ROUTE_S:
        hours = f"{seconds / 3600:.0f} hours, and the limit for a simulation is {LONGEST_ROUTE_S / 3600:.0f}"
        raise InputError(f"{scenario.name}: ship {name!r}: route: takes {hours}")
    return seconds
