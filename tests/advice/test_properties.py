"""What must hold of all advice, on meetings that are drawn from seeds."""

import re
from functools import cache
from itertools import pairwise
from random import Random

import pytest

from advisor.advice.resolution.expectation import expected, if_followed
from advisor.advice.state import Manoeuvre
from advisor.messages.published import Action
from advisor.risk.assess import assess
from advisor.sea.geometry import heading_of
from advisor.sea.units import KNOT
from advisor.simulation.seaman import Habits, Seaman
from tests.advice.watch import ALFA, Watch, listener, seconds

pytestmark = pytest.mark.parametrize("seed", range(10))
FAR_OFF = 200_000_100


class Checked(Watch):
    """Notes, as each advisory is published, how stale its ships are and what `assess` makes of it."""

    def __init__(self, **settings):
        super().__init__(**settings)
        self.noted = []

    def tell(self, messages):
        detector, advisories = self.core.detector, self.core.advising.adviser.advisories
        view = self.core.advising.adviser.view(self.now)
        for message in {each.mmsi: each for each in messages if each.type == "advisory"}.values():
            named = [message.mmsi, *(each.mmsi for each in message.clearances)]
            silent_s = max(self.now - self.last_heard[mmsi] for mmsi in named)
            advisory, risks = advisories.get(message.mmsi), []
            if isinstance(advisory, Manoeuvre) and advisory.checked == self.now:
                for key in named[1:]:  # as she is expected to go, or else if she follows her own advice too
                    ways = filter(None, [expected(key, named[:1], view), if_followed(key, view)])
                    found = (assess(advisory.expected, way, self.now, detector.conflicts.settings, 600) for way in ways)
                    risks.append(max(found, key=lambda risk: risk.factor))
            self.noted.append((message, silent_s, risks))
        return super().tell(messages)

    def _report(self, mmsi):
        super()._report(mmsi)
        if mmsi not in self.silent:
            self.__dict__.setdefault("last_heard", {})[mmsi] = self.now


@cache
def sailed(seed, far_off=False):
    """Two to four ships, with all kinds of crew, are set to meet in a current. In some, one falls silent."""
    chance = Random(seed)
    watch = Checked(current=heading_of(chance.uniform(0, 360)) * chance.uniform(0, 1.5) * KNOT)
    count, course = chance.randint(2, 4), chance.uniform(0, 360)
    for k in range(count):
        course, knots = course + chance.uniform(25, 150), chance.uniform(8, 19)
        crews = listener(chance.uniform(20, 80)), None, Seaman(Habits.drawn(chance), Random(k))
        place = complex(chance.gauss(0, 0.1), chance.gauss(0, 0.1)) - heading_of(course) * knots * 780 / 3600
        watch.add(
            ALFA + k, place, course, knots, chance.choice(crews[: 3 if k else 1]), length_m=chance.uniform(40, 250)
        )
    if far_off:
        watch.add(FAR_OFF, 60 - 2j, 0, crew=listener()).add(FAR_OFF + 1, 62, 270)
    watch.run(chance.randrange(300, 700, 10))
    watch.silent.update([ALFA + 1] * (seed % 3 == 0))
    return watch.run(700)


def test_no_all_clear_rests_on_a_silent_ship_that_has_yet_to_be_passed(seed):
    watch = sailed(seed)
    for message, silent_s, _ in watch.noted:
        if message.reason in ("past_and_clear", "no_longer_needed") and silent_s > 20:
            silent_from = watch.last_heard[ALFA + 1] - min(watch.sailed[ALFA])
            assert message.mmsi != ALFA + 1 and watch.passing(message.mmsi, ALFA + 1).distance_s <= silent_from
    assert watch.noted


def test_no_turn_is_countermanded_within_90_seconds_unless_a_new_danger_is_named(seed):
    watch = sailed(seed)
    for mmsi in watch.vessels:
        turns = {}  # by when each was due: its side, and the ships named when it was given
        for message in watch.manoeuvres(mmsi):
            sides = re.findall(r"to (port|starboard) to make good", message.text)
            for order, side in zip(
                (each for each in message.orders if each.course_deg is not None), sides, strict=True
            ):
                if -30 <= seconds(message.time, order.time) <= 60:
                    turns.setdefault(order.time, (side, {each.mmsi for each in message.clearances}))
        for (time, (side, named)), (later, (other_side, then_named)) in pairwise(sorted(turns.items())):
            assert side == other_side or seconds(later, time) >= 90 or then_named - named


def test_nothing_is_called_acceptable_that_assess_rejects(seed):
    checked = [(message, risks) for message, _, risks in sailed(seed).noted if risks]
    assert checked and all(risk.safe for message, risks in checked if message.acceptable for risk in risks)


def test_call_orders_and_text_agree(seed):
    for message in sailed(seed).of_type("advisory"):
        courses = [f"{each.course_deg:03.0f}" for each in message.orders if each.course_deg is not None]
        speeds = [f"{each.speed_kn:g}" for each in message.orders if each.speed_kn]
        assert re.findall(r"make good (\d{3})", message.text) == courses
        assert re.findall(r"speed to ([\d.]+) knots", message.text) == speeds
        first = message.orders[0] if message.orders else None
        assert re.findall(r"make good (\d{3})", message.call) == courses[: bool(first and first.course_deg is not None)]
        assert re.findall(r"speed to ([\d.]+) knots", message.call) == speeds[: bool(first and first.speed_kn)]
        assert len(message.call.split()) <= 40 and not (message.orders and message.action is Action.STAND_ON)


def test_only_a_ship_that_has_the_advice_is_blamed(seed):
    watch = sailed(seed)
    blamed = {each.mmsi for each in watch.of_type("advisory") if each.compliance == "not_complying"}
    assert watch.of_type("advisory") and not blamed


def test_ships_far_away_change_nothing(seed):
    def hers(message):
        return all(mmsi < FAR_OFF for mmsi in getattr(message, "mmsis", None) or [message.mmsi])

    both = sailed(seed, far_off=True).messages
    assert [each for each in both if hers(each)] == sailed(seed).messages != both
