"""Late feeds: against the real process and a real Mosquitto, and the daemon's own part alone."""

import time
from types import SimpleNamespace

from advisor.service.clock import Clock
from advisor.service.config.settings import Settings
from advisor.service.feeds import Feeds
from ingest.picture import TrafficPicture
from tests.programs import wait_for
from tests.service.rig import log_of, overtaking, overtaking_inbound

MOST_REPORTS = 90  # of one ship, in which a lag must show: the test's feed sends these in 45 s


def test_a_feed_that_is_170_s_late_degrades_the_status_and_one_that_is_100_s_late_is_advised_on(harbour):
    late, tolerable = harbour.feed(clock_error_s=-170), harbour.feed(overtaking_inbound(), clock_error_s=-100)
    broker = harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    advisor = harbour.run(late, broker.url, "--source", tolerable.url)
    status = subscriber.await_status("degraded", f"feed {late.url}: its reports come too late to advise on")
    assert late.sent <= MOST_REPORTS and tolerable.url not in status["reason"]
    assert 165 < status["feeds"][0]["lag_s"] < 180

    advice = subscriber.await_advice(200000011)
    wait_for(lambda: subscriber.holds("traffic").get("200000001", {}).get("stale"))
    assert 165 < advisor.metric("tss_feed_lag_seconds", feed=late.url) < 180
    assert not subscriber.on("advisories/200000001") and advisor.get("/healthz")[0] == 503
    assert {(each["id"], each["state"]) for each in subscriber.on("advisories/200000011")} == {(advice["id"], "active")}


def feeds_of(clock):
    quiet = {"on_change": lambda feed: None, "on_lost": lambda feed: None, "on_line": None}
    return Feeds(Settings(source=("-",)), None, clock, **quiet)


def test_a_lag_near_the_limit_does_not_make_the_status_flicker():
    feeds, late = feeds_of(Clock()), []
    feeds.all[0].health.up = True
    for feeds.all[0].health.lag_s in (125, 131, 129, 132, 125, 119, 125):
        late.append(feeds.statuses()[0].reason is not None)
    assert late == [False, True, True, True, True, False, False]


def test_ships_on_a_feed_that_is_a_quarter_of_an_hour_late_are_stale():
    clock, picture = SimpleNamespace(utc=lambda: now, utc_offset_s=0.0), TrafficPicture()
    feeds, start = feeds_of(clock), time.time()
    for second in range(0, 60, 10):
        now = start + second
        feeds.all[0].hear(log_of(overtaking(), start - 900, [second]).encode().splitlines())
        for report in feeds.take_reports():
            picture.update(*report)
    assert [target.stale for target in picture.targets(now)] == [True, True]
