"""Restarts and short drops of the feed, against the real process and a real Mosquitto."""

import json
import sqlite3
import subprocess
import time
from contextlib import closing

import psutil

from tests.programs import wait_for

ALFA, BRAVO = 200000001, 200000002
COMMANDS = "tss/open-water/commands"


def test_a_ship_in_mid_manoeuvre_keeps_her_size_and_her_advice_through_a_drop_a_kill_and_a_clean_stop(harbour):
    feed, broker = harbour.steered_feed(tcpa_s=420, length_m=250), harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    feed.advice = lambda: filter(None, subscriber.on(f"advisories/{ALFA}"))

    def start():
        advisor = harbour.run(feed, broker.url, "--state", harbour.folder / "kept", chart=None, program=feed.program)
        advisor.await_log("planner ready")
        return advisor

    def after(count):
        """Her advice and herself, once both have been published again."""
        wait_for(lambda: {f"advisories/{ALFA}", f"traffic/{ALFA}"} <= {h.topic[15:] for h in subscriber.heard[count:]})
        wait_for(lambda: (subscriber.on(f"advisories/{ALFA}")[-1] or {}).get("state") == "active")
        return subscriber.await_advice(), subscriber.on(f"traffic/{ALFA}")[-1]

    advisor, feed.silent = start(), False
    advice = wait_for(lambda: (said := subscriber.await_advice())["orders"] and said)
    reply = {"type": "reply", "advisory": advice["id"], "revision": advice["revision"], "answer": "accepted"}
    assert subscriber.ask(f"tss/open-water/from/{ALFA}", reply)["ok"]
    feed.hurry, feed.sends_sizes = True, False
    wait_for(lambda: subscriber.await_advice()["compliance"] == "complying", what="her to begin her turn")
    feed.hurry = False
    (encounter,) = subscriber.holds("encounters")
    assert subscriber.ask(COMMANDS, {"type": "shelve", "id": encounter, "minutes": 30})["ok"]
    assert subscriber.ask(COMMANDS, {"type": "particulars", "mmsi": BRAVO, "ship_type": 80})["ok"]

    feed.stop()
    subscriber.await_status("degraded", feed.url)
    time.sleep(2)
    feed.start()
    subscriber.await_status("online")

    advisor.process.kill()
    subscriber.await_status("offline", "lost its connection")
    count, advisor = len(subscriber.heard), start()
    again, herself = after(count)
    assert (again["id"], again["compliance"], herself["length_m"]) == (advice["id"], "complying", 250)
    assert again["encounters"] == [encounter]
    assert {each and (each["id"], each["state"]) for each in subscriber.on(f"advisories/{ALFA}")} == {
        (advice["id"], "active")
    }
    wait_for(lambda: subscriber.holds("traffic")[str(BRAVO)]["ship_type"] == 80)
    assert subscriber.holds("encounters").keys() == {encounter} and None not in subscriber.on(encounter)

    assert advisor.stop() == 0
    assert subscriber.await_end()["reason"] == "the advisor has stopped"
    count, advisor = len(subscriber.heard), start()
    assert after(count)[0]["id"] == advice["id"]
    desk = json.loads(advisor.get("/page/picture.json")[1])
    assert [fact["id"] for fact in desk["in_force"]] == [f"particulars-{BRAVO}"]
    assert next(each for each in desk["messages"] if each["type"] == "encounter")["shelved_until"]
    assert "Shelved for 30 minutes" in advisor.get("/page/log.csv")[1]


def test_a_damaged_file_is_set_aside_and_a_full_disk_stops_the_saving_and_not_the_advice(harbour):
    (folder := harbour.folder / "kept").mkdir()
    (folder / "state.sqlite3").write_bytes(b"not a database" * 1000)
    feed, _, advisor, subscriber = harbour.watch("--state", folder, stdout=subprocess.DEVNULL)
    status = subscriber.await_status("online")
    assert (
        status["saving_state"]
        and "damaged" in status["notes"][0]
        and "set aside as state.sqlite3.damaged" in advisor.log
    )

    psutil.Process(advisor.process.pid).rlimit(psutil.RLIMIT_FSIZE, (20_000, 20_000))  # its files can grow no more
    wait_for(lambda: not subscriber.await_status("online")["saving_state"])
    assert "the state is not being saved" in subscriber.await_status("online")["notes"][0]
    assert advisor.metric("tss_saving_state") == 0 and advisor.metric("tss_faults_total", fault="state_damaged") == 1
    assert subscriber.ask("tss/gdansk/commands", {"type": "visibility", "restricted": True})["ok"]
    feed.disable_first_ship()
    subscriber.await_end()
    assert advisor.stop() == 0


def test_a_file_of_a_newer_version_is_refused_and_left_whole(harbour):
    with closing(sqlite3.connect(file := harbour.folder / "state.sqlite3")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE later (a); PRAGMA user_version = 2")
    before = file.read_bytes()
    advisor = harbour.run(harbour.feed(), harbour.broker().url, "--state", harbour.folder)
    assert advisor.exit_status() == 2
    assert f"error: {file}: it was written by a newer tss-advisor" in advisor.log
    assert file.read_bytes() == before
