import pytest

from advisor.chart.reading import read_chart
from advisor.service.config.settings import Settings
from advisor.simulation.demo.fleet import DemoFleet
from advisor.simulation.demo.timetable import HEADWAY_S
from ingest.decoder import LineDecoder
from ingest.tally import Tally

START = 1_700_000_000


def sail(seconds, officer_from_s=None):
    """All that is said. From `officer_from_s`, the watch marks as accepted whatever advice has had no answer."""
    core = Settings().core(read_chart(["gdansk"]))
    fleet, decoder, said = DemoFleet(core.waters.plane), LineDecoder(Tally()), []
    for now in range(START, START + seconds):
        for sentence in fleet.step(now):
            for report in decoder.decode(sentence.encode()):
                core.hear(report, now)
        messages = [message for mmsi, reply in fleet.replies(now) for message in core.take_input(reply, now, mmsi)[1]]
        for each in core.current() if officer_from_s and now >= START + officer_from_s else ():
            if each.type == "advisory" and each.receipt == "proposed":
                reply = {"type": "reply", "mmsi": each.mmsi, "advisory": each.id, "revision": each.revision}
                messages += core.take_input(reply | {"answer": "accepted"}, now)[1]
        messages += [] if now % 5 else core.step(now)
        fleet.hear(messages)
        said += messages
    return said


def test_the_timetable_keeps_bringing_every_kind_of_meeting_and_more_alarms():
    said = sail(round(HEADWAY_S) + 100)
    encounters = [each for each in said if each.type == "encounter"]
    assert {each.kind for each in encounters} >= {"crossing", "overtaking", "head-on"}
    assert len({each.id for each in encounters if each.level == "alarm" and each.names[0].startswith("ORLIK")}) == 4
    assert any(each.type == "alert" for each in said)
    assert any(each.type == "advisory" and each.compliance == "complying" for each in said)


@pytest.mark.parametrize(("officer_from_s", "least_nm", "most_nm"), [(45, 0.2, 1), (None, 0.03, 0.2)])
def test_the_first_alarm_comes_at_once_and_its_ships_pass_wider_if_the_watch_works_it(
    officer_from_s, least_nm, most_nm
):
    said = sail(400, officer_from_s)
    first = next(each for each in said if getattr(each, "level", None) == "alarm")
    story = [each for each in said if each.id == first.id]
    assert first.time.timestamp() - START <= 20
    assert story[-1].reason == "past_and_clear"
    assert least_nm < min(story, key=lambda each: each.tcpa_s).cpa_nm < most_nm
    assert not any(each.type == "alert" and each.kind == "collision" for each in said)
