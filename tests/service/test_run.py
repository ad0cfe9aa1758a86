import json
import socket
import subprocess

import psutil

from tests.programs import free_port, is_listening, need, wait_for
from tests.service.rig import AisFeed, overtaking


def test_an_overtaking_heard_over_tcp_gets_advice_from_mosquitto_and_later_its_end(harbour):
    feed, broker, advisor, subscriber = harbour.watch()
    advice = subscriber.await_advice()
    (encounter,) = subscriber.holds("encounters").values()
    assert (encounter["kind"], encounter["give_way"]) == ("overtaking", [200000001])
    assert advice["action"] != "stand_on" and advice["acceptable"] and "13" in advice["rules"]
    assert advice["encounters"] == [encounter["id"]]
    assert harbour.subscriber(broker.port).holds("advisories")["200000001"]["id"] == advice["id"]

    wait_for(lambda: subscriber.holds("traffic").keys() == {"200000001", "200000002"})
    assert {(heard.body["type"], heard.qos) for heard in subscriber.heard if heard.body} == {
        ("status", 1),
        ("encounter", 1),
        ("advisory", 1),
        ("traffic", 0),
    }
    subscriber.await_status("online")
    assert advisor.get("/healthz")[0] == advisor.get("/")[0] == 200
    assert (advisor.metric("tss_ships"), advisor.metric("tss_encounters")) == (2, 1)
    assert advisor.metric("tss_planning_seconds_count") >= advisor.metric("tss_report_to_advice_seconds_count") >= 1
    assert advisor.metric("tss_feed_age_seconds", feed=feed.url) < 60

    feed.disable_first_ship()
    ending = subscriber.await_end()
    assert (ending["id"], ending["state"]) == (advice["id"], "ended") and ending["reason"]
    assert "200000001" not in harbour.subscriber(broker.port).holds("advisories")
    assert advisor.stop() == 0
    assert advice in advisor.printed and ending in advisor.printed


def test_with_no_broker_it_serves_its_own_on_loopback_and_that_delivers_the_last_word(harbour):
    port, udp_port = free_port(), free_port()
    advisor = harbour.command(
        *("run", "--source", f"udp://127.0.0.1:{udp_port}", "--chart", "gdansk", "--area", "bay"),
        *("--embedded-broker", f":{port}"),
    )
    advisor.await_log("broker connected")
    subscriber = harbour.subscriber(port)
    subscriber.await_status("online")
    sockets = psutil.Process(advisor.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}

    ships = AisFeed(overtaking())
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.sendto(b"!AIVDM,1,1,,A,15M67FC000G?ufbE`FepT@3n00Sa,0*00\r\n", ("127.0.0.1", udp_port))
        wait_for(
            lambda: receiver.sendto(ships.lines().encode(), ("127.0.0.1", udp_port)) and subscriber.holds("advisories")
        )
    subscriber.await_advice()
    assert {heard.qos for heard in subscriber.heard if "/traffic/" in heard.topic} == {0}
    assert advisor.metric("tss_rejects_total", cause="bad_checksum") == 1
    command = [
        need("mosquitto_sub"),
        "-h",
        "127.0.0.1",
        "-p",
        str(port),
        "-t",
        "tss/bay/advisories/200000001",
        "-C",
        "1",
    ]
    assert json.loads(subprocess.check_output(command, timeout=60))["mmsi"] == 200000001

    advice = subscriber.await_advice()
    reply = {"type": "reply", "advisory": advice["id"], "revision": advice["revision"], "answer": "accepted"}
    assert subscriber.ask("tss/bay/from/200000001", reply)["ok"]
    assert (harbour.folder / "state-home/tss-advisor/bay/state.sqlite3").exists()

    assert advisor.stop() == 0
    assert subscriber.await_end()["state"] == "ended"
    subscriber.await_status("offline")
    assert not is_listening(port) and "Traceback" not in advisor.log


def test_several_areas_are_several_daemons_on_one_broker_and_one_ais_topic(harbour):
    broker = harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    ships = AisFeed(overtaking() + overtaking(200000021, (55.289, 14.506), 38.1))
    for chart in ("gdansk", "bornholmsgat"):
        harbour.command("run", "--source", f"{broker.url}/ais/raw", "--chart", chart, "--broker", broker.url)
    for area in ("gdansk", "bornholmsgat"):
        subscriber.await_status("online", area=area)

    def both_are_advised():
        subscriber.publish("ais/raw", ships.lines())
        return {"200000001", "200000021"} <= subscriber.holds("advisories").keys()

    wait_for(both_are_advised)
    advised = {heard.topic for heard in subscriber.heard if "/advisories/" in heard.topic and heard.topic[-1] == "1"}
    assert advised == {"tss/gdansk/advisories/200000001", "tss/bornholmsgat/advisories/200000021"}


def test_the_advice_goes_on_when_nobody_reads_standard_output(harbour):
    feed, broker = harbour.feed(), harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    advisor = harbour.run(feed, broker.url, stdout=subprocess.PIPE)
    advisor.process.stdout.close()
    subscriber.await_advice()
    advisor.await_log("standard output is closed")
    feed.disable_first_ship()
    subscriber.await_end()
    assert advisor.stop() == 0
