"""Every queue is bounded, keeps what matters most, and counts what it drops."""

import signal
import threading

from advisor.service.mqtt import outbox
from advisor.service.mqtt.outbox import Outbox, Packet
from advisor.service.mqtt.traffic import TrafficReporter
from advisor.service.spool import Spool
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport
from tests.programs import wait_for
from tests.service.rig import Sailing, overtaking


def traffic(mmsi, payload):
    return Packet(f"traffic/{mmsi}", payload, 0, False)


def test_a_broker_that_falls_behind_costs_old_positions_which_are_counted_and_no_advice(harbour):
    far_away = [Sailing(203000000 + k, (50 + k / 10, 0), 90, 10) for k in range(120)]
    feed, broker, advisor, subscriber = harbour.watch(
        feed=harbour.feed(overtaking() + far_away), environment={"TSS_TRAFFIC_INTERVAL_S": "0"}
    )
    broker.process.send_signal(signal.SIGSTOP)
    wait_for(lambda: advisor.metric("tss_shed_total", what="messages"))
    broker.process.send_signal(signal.SIGCONT)
    feed.disable_first_ship()
    assert subscriber.await_end()["state"] == "ended"


async def test_advice_and_results_go_out_before_traffic_and_only_a_ships_newest_position_waits(monkeypatch):
    monkeypatch.setattr(outbox, "MAX_TRAFFIC", 2)
    box, advice = Outbox(), [Packet("advisories/1", ""), *(Packet("results", text, retain=False) for text in "ab")]
    for packet in (traffic(1, "old"), traffic(2, "only"), traffic(1, "new"), traffic(3, "no room"), *advice):
        box.put(packet)
    assert await box.take(10) == advice
    assert await box.take(10) == [traffic(1, "new"), traffic(2, "only")]
    assert box.shed == 2 and not box.overflowed


def test_when_too_much_advice_waits_it_is_given_up_for_the_present_state():
    box = Outbox()
    for revision in range(outbox.MAX_RELIABLE + 1):
        box.put(Packet("advisories/1", str(revision)))
    assert box.overflowed and box.shed == outbox.MAX_RELIABLE


def test_a_stuck_reader_holds_nobody_up():
    taken, stuck, freed = [], threading.Event(), threading.Event()
    spool = Spool(lambda items: (stuck.set(), freed.wait(), taken.extend(items)), limit=3)
    spool.put(0)
    stuck.wait()
    for item in range(1, 10):
        spool.put(item)
    freed.set()
    spool.close()
    assert (taken, spool.shed) == ([0, 1, 2, 3], 6)


def test_a_ship_is_published_at_once_and_then_no_more_often_than_the_interval():
    picture, sent = TrafficPicture(), []
    reporter = TrafficReporter(picture, interval_s=5)
    for second in range(20):
        if second <= 7:
            picture.update(PositionReport(None, 200000001, 54 + second / 20_000, 19, 10, 0), second)
            reporter.note(200000001)
        sent += [second for _ in reporter.due(second, second)]
    assert sent == [0, 5, 10]
