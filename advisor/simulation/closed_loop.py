"""Sails a scenario in closed loop: the ships send AIS, the core advises them from that alone, and their crews steer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from random import Random

from advisor.advice.settings import AdviceSettings
from advisor.files.errors import InputError
from advisor.messages.published import AdvisoryMessage, Message
from advisor.planning.situation import Situation
from advisor.risk.settings import RiskSettings
from advisor.scenario.scenario import Scenario
from advisor.sea.geometry import heading_of
from advisor.sea.ship import Ship
from advisor.sea.track import Motion, Track
from advisor.sea.units import KNOT
from advisor.simulation.listener import Listener
from advisor.simulation.radio import Radio, transponder_of
from advisor.simulation.seaman import Habits, Seaman
from advisor.simulation.unreliable import Failing, Unreliable
from advisor.simulation.vessel import Crew, Vessel
from advisor.watch.core import Core
from ingest.decoder import LineDecoder
from ingest.tally import Tally

START = 1_767_268_800.0  # noon on 1 January 2026
FIRST_MMSI = 200_000_001  # no country has the digits 200
RUN_UP_S = 120  # the ships have been heard for this long when the scenario starts
TICK_EVERY_S = 2  # the shortest interval between a ship's reports
WATCHED_M = 100_000.0  # round the scheme, so that every ship is watched
LONGEST_ROUTE_S = 24 * 3600.0
SLOWEST_SHARE = 0.25  # a ship that takes longer over her route than at this share of her speed is given up
REPLY_DELAY_S = (5.0, 25.0)  # the least and the most time to read an advisory and answer it


@dataclass(frozen=True)
class Conditions:
    """What a scenario does not say: the sea, the radio, the hulls and the crews."""

    lost_share: float = 0.1  # of the sentences sent
    helm_delay_s: float = 60.0  # each listener is late by her own time, up to this
    ignoring: frozenset[str] = frozenset()  # the ids of ships that hold their routes whatever happens
    seed: int = 0
    seamen: frozenset[str] = frozenset()  # the ids of ships that keep the COLREGS by themselves
    current_kn: float = 0.0
    current_towards_deg: float | None = None  # None draws it from the seed
    slow_hulls: bool = False
    compass_share: float = 0.5  # the chance that a listener steers by compass
    replies: bool = True  # False: listeners follow their advice in silence
    unreliable: Mapping[str, Failing | None] = field(default_factory=dict)  # by id. None draws it from the seed
    advised: bool = True  # False: the advisor only warns, which gives the run to compare with


@dataclass
class Voyage:
    """What one ship sailed, second by second."""

    mmsi: int
    vessel: Vessel
    radio: Radio
    undisturbed: Track  # what the same hull sails in the same current if she meets no one
    motions: list[Motion] = field(default_factory=list)

    @property
    def ship(self) -> Ship:
        return self.vessel.ship

    def track(self) -> Track:
        return _track(self.ship, self.motions)


@dataclass(frozen=True)
class Run:
    """One scenario as it was sailed, with all that the advisor published."""

    scenario: Scenario
    voyages: list[Voyage]
    messages: list[Message]


def run_closed_loop(scenario: Scenario, conditions: Conditions) -> Run:
    """Sail until every ship has left. The advisor has the chart, settings and domains, but no routes or current."""
    situation = scenario.situation()
    last_second = math.ceil(_longest_s(scenario, situation) / SLOWEST_SHARE)
    current = _current(scenario, conditions)
    voyages = [
        _voyage(ship, FIRST_MMSI + k, scenario, conditions, current, last_second)
        for k, ship in enumerate(situation.ships)
    ]
    core, decoder = _core(scenario, situation, conditions), LineDecoder(Tally())
    crews, messages = {voyage.mmsi: voyage.vessel.crew for voyage in voyages}, []
    for second in range(-RUN_UP_S, last_second):
        now, said = START + second, []
        afloat = [voyage for voyage in voyages if not voyage.vessel.has_left]
        if second > 0 and all(voyage.ship.stopped for voyage in afloat):
            break
        for voyage in afloat:
            for sentence in _go_on(voyage, second, afloat):
                for report in decoder.decode(sentence.encode(), now):
                    core.hear(report, now)
            for reply in voyage.vessel.crew.replies(now):
                said += core.take_input(reply, now, voyage.mmsi)[1]
        if second >= 0 and second % TICK_EVERY_S == 0:
            said += core.step(now)
        for message in said:
            if isinstance(message, AdvisoryMessage):
                crews[message.mmsi].hear(message, now)
        messages += said
    return Run(scenario, voyages, messages)


def _go_on(voyage: Voyage, second: int, afloat: list[Voyage]) -> list[str]:
    """Sail one ship up to this second, and give what is heard of her. Before second 0 she is on her first course."""
    vessel = voyage.vessel
    if second > 0:
        vessel.sail(START + second - 1, [each.vessel for each in afloat])
    if second >= 0:
        voyage.motions.append(vessel.motion)
    return voyage.radio.sentences(START + second, vessel.hull, min(second, 0))


def _voyage(
    ship: Ship, mmsi: int, scenario: Scenario, conditions: Conditions, current: complex, last_second: int
) -> Voyage:
    crew_chance, radio_chance = (Random(f"{conditions.seed} {scenario.name} {ship.id} {use}") for use in "CR")
    vessel = Vessel(ship, _crew(ship, scenario, conditions, crew_chance), current, conditions.slow_hulls)
    radio = Radio(transponder_of(ship, mmsi), scenario.waters.plane, radio_chance, conditions.lost_share)
    alone = Vessel(ship, Crew(), current, conditions.slow_hulls)
    motions = [alone.motion]
    while not (ship.stopped or alone.has_left) and len(motions) < last_second:
        alone.sail(START)
        motions.append(alone.motion)
    return Voyage(mmsi, vessel, radio, _track(ship, motions))


def _crew(ship: Ship, scenario: Scenario, conditions: Conditions, chance: Random) -> Crew:
    if ship.id in conditions.seamen:
        return Seaman(Habits.drawn(chance), chance, scenario.file.settings.restricted_visibility)
    if ship.id in conditions.ignoring or not ship.takes_advice:
        return Crew()
    helm_delay_s, reply_delay_s = chance.uniform(0, conditions.helm_delay_s), chance.uniform(*REPLY_DELAY_S)
    if ship.id in conditions.unreliable:
        failing = conditions.unreliable[ship.id] or chance.choice(list(Failing))
        return Unreliable(scenario.waters.plane, helm_delay_s, reply_delay_s, failing)
    by_compass = chance.random() < conditions.compass_share
    return Listener(
        scenario.waters.plane, helm_delay_s, reply_delay_s if conditions.replies else None, by_compass=by_compass
    )


def _current(scenario: Scenario, conditions: Conditions) -> complex:
    towards_deg = conditions.current_towards_deg
    if towards_deg is None:
        towards_deg = Random(f"{conditions.seed} {scenario.name}").uniform(0, 360)
    return heading_of(towards_deg) * conditions.current_kn * KNOT


def _track(ship: Ship, motions: list[Motion]) -> Track:
    if ship.stopped or len(motions) < 2:
        return ship.track
    positions, headings, _ = zip(*motions, strict=True)
    track = Track.through(range(len(motions)), positions)
    track.fixes["heading"] = headings
    return track


def _core(scenario: Scenario, situation: Situation, conditions: Conditions) -> Core:
    settings = situation.settings
    risk = RiskSettings(
        margin_m=WATCHED_M,
        restricted_visibility=settings.restricted_visibility,
        crossing_tolerance_deg=settings.crossing_tolerance_deg,
    )
    return Core(
        scenario.waters.chart,
        risk,
        settings,
        AdviceSettings(seed=conditions.seed) if conditions.advised else None,
        plane=scenario.waters.plane,
        domains={FIRST_MMSI + k: ship.domain for k, ship in enumerate(situation.ships)},
    )


def _longest_s(scenario: Scenario, situation: Situation) -> float:
    seconds, name = max((1.0 if ship.stopped else ship.track.duration_s, ship.id) for ship in situation.ships)
    if seconds > LONGEST_ROUTE_S:
        hours = f"{seconds / 3600:.0f} hours, and the limit for a simulation is {LONGEST_ROUTE_S / 3600:.0f}"
        raise InputError(f"{scenario.name}: ship {name!r}: route: takes {hours}")
    return seconds
