"""The officer's work, in Chromium, against the real daemon."""

import csv
import json

from advisor.service.web.logins import set_login
from tests.page.rig import MARKUP, overtaking_of_a_ship_named_in_markup
from tests.programs import tss_advisor

ALARM = [988] * 3


def test_an_incident_is_worked_to_its_end_found_in_the_log_and_played_back_and_a_second_page_sees_each_step(
    harbour, open_tab
):
    feed = harbour.steered_feed()
    advisor = harbour.run(feed, harbour.broker().url, chart=None, program=feed.program)
    advisor.await_log("planner ready")
    feed.advice = lambda: advisor.printed
    desk, second = open_tab(advisor), open_tab(advisor)

    def both_see(selector, words=""):
        for tab in (desk, second):
            tab.sees(selector, words)

    both_see("#no-sound", "Alarms cannot sound")
    desk.click("Turn sound on")
    desk.page.locator("#no-sound").wait_for(state="detached")
    feed.silent = False
    both_see(".card.alarm .flashing")
    assert desk.until(desk.notes)[-3:] == ALARM and second.page.title().startswith("(1) ALARM")
    desk.await_written("ALFA 1")  # there is no chart, so the page has gone to the ships

    desk.page.keyboard.press("q")
    both_see(".card.alarm", "Acknowledged")
    assert second.page.locator(".flashing").count() == 0 and "ALARM" not in second.page.title()
    desk.notes()

    both_see(".call", "make good")
    call = desk.page.locator(".call", has_text="ALFA 1, this is")
    words = call.locator(".words").inner_text()
    desk.click("Accepted", call)
    both_see(".call.accepted", "ALFA 1")
    feed.hurry = True
    both_see("#quiet", "No encounters")
    feed.hurry = False
    endings = [each["reason"] for each in advisor.printed if each["type"] == "encounter" and each["state"] == "ended"]
    assert endings == ["past_and_clear"] and 988 not in desk.notes()

    for tab in (desk, second):
        tab.page.keyboard.press("l")
        tab.page.keyboard.type("alfa accepted")
        tab.until(lambda: tab.page.locator(".entry").count() == 1)  # noqa: B023
    desk.click("Play back")
    desk.sees(".call.accepted .words", words[words.index("ADVICE") :])
    desk.click("Pause")
    assert "Playback" in desk.text("#not-live") and "Acknowledged" in desk.text(".card.alarm")
    then = desk.await_written("ALFA 1")
    desk.page.locator("#play-time").press("End")
    desk.sees("#quiet", "nothing was listed")
    desk.until(lambda: desk.written()["ALFA 1"][1] < then[1] - 50)

    feed.add_pair(200000011, 30_000)
    desk.sees(".card.alarm.selected", "ALFA 11")
    assert desk.page.locator("#playback").is_hidden() and desk.page.locator("#not-live").is_hidden()
    desk.until(lambda: 988 in desk.notes())
    assert not desk.faults and not second.faults


def test_every_command_works_from_the_page_after_a_login_and_is_logged_recorded_and_replayed(harbour, open_tab):
    set_login(logins := harbour.folder / "logins", "anna", "correct horse")
    feed = harbour.feed(overtaking_of_a_ship_named_in_markup())
    _, _, advisor, subscriber = harbour.watch("--logins", logins, "--record", harbour.folder / "kept", feed=feed)
    tab = open_tab(advisor)
    keys, card = tab.page.keyboard, tab.card("encounter", "answered")

    keys.press("j")
    assert "Read-only" in tab.text("#health") and card.get_by_role("button", name="Accepted").count() == 0
    tab.click("Log in")
    for password, selector, words in (
        ("wrong horse", "#log-in", "password is wrong"),
        ("correct horse", "#login", "anna"),
    ):
        tab.page.get_by_label("Name", exact=True).fill("anna")
        tab.page.get_by_label("Password").fill(password)
        keys.press("Enter")
        tab.sees(selector, words)

    for key, selector, words in (
        ("p", ".call.passed", "TEST 1"),
        ("y", ".call.accepted", "TEST 1"),
        ("s", ".card", "Shelved until"),
    ):
        keys.press(key)
        tab.sees(selector, words)
    tab.click("Unshelve")
    tab.click("Declined", tab.page.locator(".call.accepted"))
    tab.sees("#result", "is declined")

    tab.find("qt2")
    tab.click("Particulars…")
    tab.page.get_by_label("Length").fill("250")
    tab.page.get_by_label("Status").select_option("towing_astern")
    tab.click("Tell the advisor")
    tab.sees("#ship dl", "250 m")

    tab.click("Route…")
    tab.page.click("#map", position={"x": 500, "y": 150})
    tab.click("Send")
    tab.sees("#ship", "a route of 2 waypoints")
    tab.click("Route…")
    points = "".join(f'<rtept lat="{54.5 + k / 20}" lon="{19.03 + k / 24}"/>' for k in range(3))
    for text, selector, words in (
        ("<gpx/>", "#result", "gpx: it has no waypoints"),
        (f"<gpx><rte>{points}</rte></gpx>", "#ship", "3 waypoints"),
    ):
        tab.page.set_input_files(
            "#route-file", {"name": "a.gpx", "mimeType": "text/xml", "buffer": text.encode("utf-16")}
        )
        tab.sees(selector, words)

    tab.click("In company…")
    tab.find("test 1")
    tab.click("For 4 hours")
    tab.page.locator(".card.encounter").wait_for(state="detached")
    keys.press("f")
    tab.click("Restricted")
    tab.sees("#health", "Restricted visibility")
    assert tab.page.locator("#in-force .fact", has_text="Anna").count() == 4
    tab.click("Undo", tab.page.locator("#in-force .fact", has_text="in company"))
    tab.page.locator(".card.encounter").wait_for(state="attached")

    keys.press("l")
    keys.type("anna")
    with tab.page.expect_download() as started:
        tab.page.get_by_role("link", name="Export CSV").click()
    rows, results = (
        list(csv.DictReader(started.value.path().read_text("utf-8-sig").splitlines())),
        subscriber.on("/results"),
    )
    assert [(row["by"], row["text"]) for row in reversed(rows)] == [("anna", each["text"]) for each in results]
    assert len(results) == 12 and f"{MARKUP}: length 250 m, status towing astern." in [row["text"] for row in rows]
    assert all("40" in fault for fault in tab.faults)  # the wrong password, and the empty route

    advisor.stop()
    replayed = map(json.loads, tss_advisor("replay", harbour.folder / "kept", "--chart", "gdansk").stdout.splitlines())
    again = [(each["input"], each["ok"]) for each in replayed if each["type"] == "result"]
    assert again == [(each["input"], each["ok"]) for each in results]


def test_with_no_advice_in_a_box_of_open_water_the_card_has_the_warning_for_each_ship(harbour, open_tab):
    feed = harbour.steered_feed()
    advisor = harbour.run(feed, harbour.broker().url, "--no-advice", "--bbox", "2.5,54.5,3.5,55.5", chart=None)
    advisor.await_log('"online"')
    feed.silent, tab = False, open_tab(advisor)
    tab.sees(".selected .words", "ALFA 1, this is Traffic Control. WARNING. Risk of collision with BRAVO 2")
    assert tab.text("#waters") == "Open water" and "Warnings only" in tab.text("#health") and not advisor.children()
    assert (
        tab.page.get_by_role("button", name="Accepted").count() == 0
        and tab.page.get_by_text("With the advice").is_hidden()
    )
    tab.click("In company")
    tab.sees("#quiet", "No encounters or alerts. 2 ships")
    assert not tab.faults
