"""Drives the step with events in any order: replies, reports and commands while plans are out, and restarts."""

from random import Random

import pytest

from advisor.advice.state import Done
from advisor.advice.step import Cue, step
from advisor.chart.model import Chart
from advisor.messages.published import Receipt
from advisor.planning.live.jobs import solve
from advisor.sea.geometry import ahead_of, angle_between, heading_of
from advisor.simulation.unreliable import Failing, Unreliable
from advisor.watch.core import Core
from advisor.watch.memory import Memory, recall_picture, recall_watch, remember
from tests.advice.watch import ALFA, PLANE, Watch, crossing, listener


class Shuffled(Watch):
    """Checks every promise as each message is published."""

    def __init__(self, seed):
        super().__init__()
        self.chance, self.jobs, self.declined, self.turned, self.seen = Random(seed), [], {}, set(), set()
        course = self.chance.uniform(0, 360)
        for k in range(self.chance.randint(2, 3)):
            course, knots = course + self.chance.uniform(40, 150), self.chance.uniform(8, 18)
            failing = self.chance.choice([Failing.IDLE, Failing.LATE, Failing.TIMID, Failing.CONTRARY])
            crew = self.chance.choice([listener(), listener(), None, Unreliable(PLANE, 30, 10, failing)])
            self.add(ALFA + k, -heading_of(course) * knots * 700 / 3600, course, knots, crew)
        self.first = {mmsi: each.hull.velocity for mmsi, each in self.vessels.items()}

    def happen(self):
        events = self.look, self.hand_out, self.hand_in, self.reply, self.command, self.restart, self.lose_a_plan
        self.chance.choices(events, (30, 30, 30, 1.5, 0.5, 0.5, 1))[0]()

    def look(self):
        self.sail()
        for mmsi, first in self.first.items():
            now = self.vessels[mmsi].hull.velocity
            self.turned.update([mmsi] * (abs(angle_between(first, now)) > 4 or abs(first) - abs(now) > 0.2))
        self.tell(self.core.tick(self.now))

    def hand_out(self):
        self.jobs += filter(None, [self.core.advising.adviser.next_job(self.now)])

    def hand_in(self):
        if self.jobs:
            job = self.jobs.pop(self.chance.randrange(len(self.jobs)))
            self.tell(self.core.advising.finish(job, solve(job, self.core.waters), self.now))

    def lose_a_plan(self):
        if self.jobs:
            self.core.advising.adviser.fail(self.jobs.pop(), self.now)

    def reply(self):
        if standing := [each for each in self.core.current() if each.type == "advisory"]:
            advisory, answer = self.chance.choice(standing), self.chance.choice(["accepted", "passed", "declined"])
            reply = {"type": "reply", "advisory": advisory.id, "revision": advisory.revision, "answer": answer}
            result, messages = self.core.take_input(reply, self.now, advisory.mmsi)
            self.tell(messages)
            if result.ok and answer == "declined":
                assert self.advisories(advisory.mmsi)[-1].reason == "declined"
                self.declined[advisory.mmsi] = set(advisory.encounters)

    def command(self):
        company = {"type": "company", "mmsis": [ALFA, ALFA + 1], "minutes": 1}
        fog = {"type": "visibility", "restricted": self.chance.random() < 0.5}
        self.tell(self.core.take_input(self.chance.choice([company, fog]), self.now)[1])

    def restart(self):
        old, before = self.core, {each.id for each in self.core.current()}
        memory, self.core = (
            Memory.model_validate_json(remember(old, self.now).model_dump_json()),
            Core(Chart(), plane=PLANE),
        )
        self.core.picture.restore_particulars(old.picture.export_particulars(), self.now)
        recall_picture(self.core, memory, self.now)
        recall_watch(self.core, memory, self.now)
        for key, state in old.advising.adviser.states.items():
            again = self.core.advising.adviser.view(self.now).state(key)
            assert (again.trust, again.not_for, again.version) == (state.trust, state.not_for, state.version)
        self.tell(self.core.tick(self.now))
        self.seen.update(["restart"] * bool(before))

    def tell(self, messages):
        standing = {each.id: each for each in self.core.current()}
        for message in (each for each in messages if each.type == "advisory"):
            self.seen.update([message.reason, message.compliance])
            own, others = self.vessels[message.mmsi].hull, [self.vessels[c.mmsi].hull for c in message.clearances]
            if message.reason == "past_and_clear":
                assert all(ahead_of(each.position - own.position, each.velocity - own.velocity) >= 0 for each in others)
            assert message.compliance != "complying" or message.mmsi in self.turned
            if message.encounters and not message.ended and message.revision == 1 and message.id not in self.seen:
                alarm = any(standing[name].level == "alarm" for name in message.encounters if name in standing)
                assert alarm or not set(message.encounters) <= self.declined.get(message.mmsi, set())
            self.seen.add(message.id)
        for encounter in (each for each in messages if each.type == "encounter" and not each.ended):
            self.seen.add("encounter")
            assert all("may" not in call.text.split() and "should" not in call.text for call in encounter.calls)
        return super().tell(messages)


@pytest.mark.parametrize("seeds", [range(first, first + 8) for first in range(0, 32, 8)], ids=str)
def test_every_promise_holds_whatever_the_order_of_events(seeds):
    seen = set()
    for seed in seeds:
        watch = Shuffled(seed)
        for _ in range(400):
            watch.happen()
        seen |= watch.seen
    assert {"past_and_clear", "complying", "not_complying", "declined", "restart"} <= seen


@pytest.mark.parametrize("event", [*Cue, Receipt.ACCEPTED, Receipt.DECLINED], ids=str)
def test_a_step_changes_nothing_that_it_is_given_and_gives_the_same_twice(event):
    watch = crossing(listener(), listener()).run(500)
    view = watch.core.advising.adviser.view(watch.now + 30)
    states, state = dict(view.states), view.state(ALFA)
    fields, threats = dict(vars(state.advice)), dict(state.advice.threats)
    (first, effects), (second, again) = step(state, event, view), step(state, event, view)
    assert state.advice.done != Done() and (vars(state.advice), state.advice.threats) == (fields, threats)
    assert view.states == states and first._replace(advice=None, release=None) == second._replace(
        advice=None, release=None
    )
    assert list(map(type, effects)) == list(map(type, again))
