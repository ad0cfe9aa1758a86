"""Each fault, against the real process and a real Mosquitto."""

import json
import signal
import socket
import sys
import time
from datetime import datetime
from types import SimpleNamespace

import pytest

from advisor.service.planner.dispatcher import Dispatcher
from tests.advice.watch import crossing
from tests.programs import wait_for
from tests.service.rig import WITH_A_CLOCK_TO_STEP, is_gone, overtaking, overtaking_inbound

# Loaded by both processes as they start: a planner that raises an error for as long as a file is there.
WITH_A_FAULTY_PLANNER = """
import pathlib
from advisor.planning.live import jobs
solve = jobs.solve
jobs.solve = lambda *job: 1 / 0 if pathlib.Path(__file__).with_name("faulty").exists() else solve(*job)
"""


def seconds_from_now(text):
    return datetime.fromisoformat(text).timestamp() - time.time()


def test_a_feed_that_drops_or_falls_silent_loses_its_advice_until_it_is_back(harbour):
    feed, _, advisor, subscriber = harbour.watch("--feed-timeout", 4)

    feed.stop()
    assert not subscriber.await_status("degraded", feed.url)["feeds"][0]["live"]
    assert subscriber.await_end()["state"] == "ended"
    wait_for(lambda: not subscriber.holds("encounters"))
    assert advisor.get("/healthz")[0] == 503
    feed.start()
    subscriber.await_status("online")
    subscriber.await_advice()

    feed.silent, connections = True, feed.connections
    subscriber.await_status("degraded", "silent for 4 s")
    assert subscriber.await_end()["state"] == "ended"
    wait_for(lambda: feed.connections > connections, what="a new connection")
    assert advisor.get("/healthz")[0] == 503
    feed.silent = False
    subscriber.await_status("online")
    subscriber.await_advice()
    assert advisor.get("/healthz")[0] == 200


def test_losing_one_of_two_feeds_loses_only_what_it_alone_gave(harbour):
    failing, sound = harbour.feed(overtaking() + overtaking_inbound()), harbour.feed([])
    sound.lines = lambda: failing.lines(overtaking_inbound())
    _, _, _, subscriber = harbour.watch("--source", sound.url, "--feed-timeout", 4, feed=failing)
    kept = subscriber.await_advice(200000011)
    wait_for(lambda: all(feed["age_s"] is not None for feed in subscriber.await_status("online")["feeds"]))

    failing.stop()
    status = subscriber.await_status("degraded", failing.url)
    assert {feed["name"]: feed["live"] for feed in status["feeds"]} == {failing.url: False, sound.url: True}
    subscriber.await_end(200000001)
    wait_for(lambda: len(subscriber.holds("encounters")) == 1)
    assert {(each["id"], each["state"]) for each in subscriber.on("advisories/200000011")} == {(kept["id"], "active")}


def test_a_broker_that_is_down_at_the_start_or_forgets_everything_gets_the_present_state(harbour):
    feed, broker = harbour.feed(overtaking() + overtaking_inbound()), harbour.broker(started=False)
    advisor = harbour.run(feed, broker.url)
    advisor.await_log("broker unreachable")
    advisor.await_log("planner ready")

    def printed(mmsi, state):
        return [each for each in advisor.printed if (each.get("mmsi"), each.get("state")) == (mmsi, state)]

    wait_for(lambda: printed(200000001, "active") and printed(200000011, "active"))
    code, status = advisor.get("/healthz")
    assert code == 503 and "connection refused" in json.loads(status)["reason"]
    feed.disable_first_ship()
    wait_for(lambda: printed(200000001, "ended"))

    for _ in ("at the start", "after a restart"):
        subscriber = harbour.subscriber(broker.start().port)
        assert subscriber.await_advice(200000011)["id"] == printed(200000011, "active")[0]["id"]
        subscriber.await_status("online")
        assert len(subscriber.holds("encounters")) == 2 and not subscriber.on("advisories/200000001")
        subscriber.close()
        broker.stop()


@pytest.mark.parametrize(("fault", "cause"), [(signal.SIGKILL, "has died"), (signal.SIGSTOP, "no answer")])
def test_a_worker_that_is_killed_or_hangs_is_replaced_and_the_advice_follows(harbour, fault, cause):
    feed, broker = harbour.feed([]), harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    advisor = harbour.run(feed, broker.url, environment={"TSS_WORKER_TIMEOUT_S": "3"})
    subscriber.await_status("online")
    (worker,) = advisor.children()

    worker.send_signal(fault)
    feed.ships = overtaking()
    subscriber.await_advice()
    subscriber.await_status("online")
    assert any(cause in (status["reason"] or "") for status in subscriber.on("status"))
    assert is_gone(worker) and len(advisor.children()) == 1


def test_encounters_are_published_while_the_worker_hangs_and_sigterm_does_not_wait_for_it(harbour):
    feed, broker = harbour.feed([]), harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    advisor = harbour.run(feed, broker.url, environment={"TSS_WORKER_TIMEOUT_S": "3600"})
    subscriber.await_status("online")
    (worker,) = advisor.children()

    worker.suspend()
    try:
        feed.ships = overtaking()
        wait_for(lambda: subscriber.holds("encounters"))
        assert not subscriber.holds("advisories")
        assert advisor.stop() == 0 and is_gone(worker)
    finally:
        is_gone(worker) or worker.kill()


def test_the_status_says_when_ships_wait_too_long_for_their_plans():
    watch = crossing(miles=1.5)
    station = SimpleNamespace(core=watch.core, now=lambda: watch.now, failing={"planner": None})
    dispatcher, said = Dispatcher(station, None, 10.0), []
    for _ in range(3):
        watch.sail()
        watch.core.tick(watch.now)
        dispatcher.report_delay()
        said.append(station.failing["advice"])
    watch.core.step(watch.now)
    dispatcher.report_delay()
    assert said[0] is None and "advice is late" in said[-1] and station.failing["advice"] is None


def test_a_plan_that_raises_an_error_is_shown_and_tried_again_by_the_same_worker(harbour):
    (harbour.folder / "sitecustomize.py").write_text(WITH_A_FAULTY_PLANNER)
    (harbour.folder / "faulty").touch()
    broker = harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    advisor = harbour.run(harbour.feed(), broker.url, environment={"PYTHONPATH": str(harbour.folder)})
    subscriber.await_status("degraded", "a plan has failed")
    assert "ZeroDivisionError" in advisor.log and subscriber.holds("encounters")
    (harbour.folder / "faulty").unlink()
    subscriber.await_advice()
    assert advisor.metric("tss_faults_total", fault="worker_lost") == 0


def test_after_kill_9_the_will_says_offline_and_a_restart_with_no_state_clears_what_was_left(harbour):
    feed, broker, advisor, subscriber = harbour.watch()
    advice, (worker,) = subscriber.await_advice(), advisor.children()

    advisor.process.kill()
    subscriber.await_status("offline", "lost its connection")
    wait_for(lambda: is_gone(worker), what="the worker to end")
    assert harbour.subscriber(broker.port).holds("advisories")

    subscriber.publish("tss/gdansk/alerts/200000099", "[]", retain=True)
    subscriber.publish("tss/elsewhere/alerts/200000098", '{"state": "active"}', retain=True)
    feed.ships = []
    harbour.run(feed, broker.url, "--state", harbour.folder / "new")
    ending = subscriber.await_end()
    assert (ending["id"], ending["state"]) == (advice["id"], "ended")
    subscriber.await_status("online")
    left = {heard.topic for heard in harbour.subscriber(broker.port).heard}
    assert left == {"tss/gdansk/status", "tss/elsewhere/alerts/200000098"}


def test_sigterm_ends_all_advice_and_leaves_no_child(harbour):
    _, broker, advisor, subscriber = harbour.watch()
    children = advisor.children()
    assert advisor.stop() == 0
    assert children and all(map(is_gone, children))
    subscriber.await_status("offline", "has stopped")
    assert subscriber.await_end()["reason"] == "the advisor has stopped"
    assert [heard.topic for heard in harbour.subscriber(broker.port).heard] == ["tss/gdansk/status"]


def test_sigterm_does_not_wait_for_a_frozen_broker(harbour):
    _, broker, advisor, _ = harbour.watch()
    children = advisor.children()
    broker.process.send_signal(signal.SIGSTOP)
    try:
        advisor.process.terminate()
        assert advisor.process.wait(9) == 0  # sooner than the 10 s for which it would wait for the broker's answer
    finally:
        broker.process.send_signal(signal.SIGCONT)
    assert all(map(is_gone, children))


def test_steps_of_the_system_clock_neither_wipe_nor_freeze_the_picture(harbour):
    error, next_error = harbour.folder / "error", harbour.folder / "next"
    error.write_text("0")
    feed, _, advisor, subscriber = harbour.watch(
        program=[sys.executable, "-c", WITH_A_CLOCK_TO_STEP, error], environment={"TSS_TRAFFIC_INTERVAL_S": "0.5"}
    )
    advice = subscriber.await_advice()

    for steps, error_s in enumerate((3 * 3600, -3 * 3600), start=1):
        next_error.write_text(str(error_s))
        next_error.replace(error)
        wait_for(lambda: abs(seconds_from_now(subscriber.on("traffic/200000001")[-1]["time"]) - error_s) < 60)  # noqa: B023
        lat = subscriber.on("traffic/200000001")[-1]["lat"]
        wait_for(lambda: lat < subscriber.on("traffic/200000001")[-1]["lat"] < lat + 0.01)  # noqa: B023
        wait_for(lambda: 0 < seconds_from_now(subscriber.await_advice()["valid_until"]) - error_s < 900)  # noqa: B023
        assert advisor.metric("tss_faults_total", fault="clock_stepped") == steps

    assert {(each["id"], each["state"]) for each in subscriber.on("advisories/200000001")} == {(advice["id"], "active")}
    feed.disable_first_ship()
    subscriber.await_end()


def test_stations_whose_times_are_hours_out_neither_wipe_nor_freeze_the_picture(harbour):
    fast, slow = harbour.feed(clock_error_s=5 * 3600), harbour.feed(overtaking_inbound(), clock_error_s=-5 * 3600)
    _, _, advisor, subscriber = harbour.watch("--source", slow.url, feed=fast)
    for feed, mmsi in ((fast, 200000001), (slow, 200000011)):
        assert abs(seconds_from_now(subscriber.await_advice(mmsi)["time"])) < 600
        feed.clock_error_s = 0
        feed.disable_first_ship()
        subscriber.await_end(mmsi)
    assert advisor.metric("tss_ships") == 4


@pytest.mark.parametrize("flag", ["--http", "--embedded-broker", "--source"])
def test_a_port_in_use_is_named(harbour, flag):
    with socket.socket(type=socket.SOCK_DGRAM if flag == "--source" else socket.SOCK_STREAM) as holder:
        holder.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{holder.getsockname()[1]}"
        advisor = harbour.command(
            *("run", "--chart", "gdansk", "--source", harbour.feed().url, "--embedded-broker", ":0"),
            *(flag, f"udp://{address}" if flag == "--source" else address),
        )
        assert advisor.exit_status() == 2
    (line,) = [line for line in advisor.log.splitlines() if line.startswith("error")]
    assert address in line and "in use" in line


def test_a_bad_setting_is_named_with_its_file_and_cause(harbour):
    config = harbour.folder / "advisor.toml"
    config.write_text("[planning]\ndecision_time_s = -5\n")
    advisor = harbour.run(harbour.feed(), harbour.broker().url, "--config", config)
    assert advisor.exit_status() == 2
    assert advisor.log == f"error: {config}: planning.decision_time_s: it should be greater than or equal to 0\n"


def test_a_second_daemon_on_the_same_area_is_refused_and_disturbs_nothing(harbour):
    feed, broker, first, subscriber = harbour.watch()
    second = harbour.run(feed, broker.url)
    assert second.exit_status() == 2
    assert "another advisor is already running on this area: it publishes tss/gdansk/status" in second.log
    subscriber.catch_up()
    assert len({status["instance"] for status in subscriber.on("status")}) == 1
    assert {each["state"] for each in subscriber.on("advisories/200000001")} == {"active"}
    assert first.process.poll() is None


def test_of_two_daemons_that_began_unaware_of_each_other_the_elder_stays(harbour):
    _, _, advisor, subscriber = harbour.watch()
    instance = subscriber.await_status("online")["instance"]
    subscriber.publish("tss/gdansk/advisories/200000077", '{"state": "active"}', retain=True)

    subscriber.publish("tss/gdansk/status", json.dumps({"state": "online", "instance": "f" * 17}), retain=True)
    subscriber.await_end(200000077)
    wait_for(lambda: subscriber.on("status")[-1]["instance"] == instance)

    subscriber.publish("tss/gdansk/status", json.dumps({"state": "online", "instance": "0" * 17}), retain=True)
    assert advisor.exit_status() == 2 and "another advisor" in advisor.log
    subscriber.catch_up()
    assert subscriber.await_advice() and subscriber.on("status")[-1]["state"] == "online"


def test_the_status_of_an_advisor_that_died_without_a_will_does_not_bar_the_next(harbour):
    broker = harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    subscriber.publish("tss/gdansk/status", json.dumps({"state": "online", "instance": "0" * 17}), retain=True)
    harbour.run(harbour.feed(), broker.url)
    assert subscriber.await_advice()
