import json
import re

import shapely
from advisor.advice.manoeuvre import manoeuvre_of

from advisor.advice.advisory import Advisory, Other
from advisor.advice.words import advice_of
from advisor.chart.model import Chart, Kind, Part
from advisor.rules.encounters import Meeting, Role
from advisor.sea.geometry import Side
from advisor.sea.trajectory import Trajectory
from tests.advice.watch import ALFA, BRAVO, NOON, Watch, crossing, ship

ISLAND = Chart(parts=(Part(Kind.OBSTACLE, shapely.box(14.5, 55.5, 14.6, 55.6)),))
NORTHBOUND_LANE = Chart(parts=(Part(Kind.LANE, shapely.box(13.97, 54.9, 14.03, 55.1), direction_deg=0.0),))


def test_an_advisory_says_what_when_for_whom_under_which_rule_and_what_it_gains():
    advisory = crossing(chart=ISLAND).run().advisories(ALFA)[0]
    when, course = f"{advisory.start_time:%H:%M} UTC", f"{advisory.course_deg:03.0f} degrees"
    assert advisory.text.startswith(
        f"ADVICE. At {when} alter course to starboard to {course}, to pass astern of BRAVO."
    )
    assert "Rules 15 and 16." in advisory.text
    said = re.search(r"CPA of BRAVO (\S+) nautical miles with this advice, (\S+) without", advisory.text)
    (clearance,) = advisory.clearances
    assert abs(float(said[1]) - clearance.cpa_nm) < 0.006
    assert float(said[2]) < 0.02 < 0.25 < clearance.cpa_nm
    assert advisory.resume_time > advisory.start_time
    assert "INFORMATION" not in advisory.text


def test_it_says_when_the_chart_has_no_land_and_when_a_size_is_assumed():
    text = crossing(sized=False).run().advisories(ALFA)[0].text
    assert text.endswith("INFORMATION. The chart has no land or depths. The size of your ship and BRAVO is assumed.")


def test_an_overtaking_ship_is_told_on_which_side_to_pass():
    advisory = Watch().add(ALFA, 0.02, -1.6, 0, 18).add(BRAVO, 0, 0, 0, 10).run().advisories(ALFA)[0]
    side = "starboard" if advisory.course_deg < 180 else "port"
    assert f"alter course to {side}" in advisory.text
    assert f"to overtake BRAVO on her {side} side" in advisory.text


def test_messages_have_the_form_of_the_contract():
    watch = crossing().run()
    encounter, advisory = (json.loads(message.to_json()) for message in watch.messages[:2])
    assert (encounter["type"], encounter["schema"], encounter["time"]) == ("encounter", 1, "2026-01-01T12:00:00Z")
    assert (encounter["kind"], encounter["mmsis"], encounter["give_way"]) == ("crossing", [ALFA, BRAVO], [ALFA])
    assert (advisory["state"], advisory["action"], advisory["reason"]) == ("active", "alter_course", None)
    assert set(advisory["waypoints"][0]) == {"lat", "lon", "speed_kn", "time"}
    assert [message.topic for message in watch.messages[:2]] == [f"encounters/{encounter['id']}", f"advisories/{ALFA}"]


def test_a_ship_going_the_wrong_way_has_one_alert_that_ends_when_she_leaves_the_lane():
    alerts = Watch(NORTHBOUND_LANE).add(ALFA, 0, -4.5, 180).run(900).of_type("alert")
    assert (alerts[0].kind, alerts[0].rules, alerts[0].topic) == ("wrong_way", ("10(b)(i)",), f"alerts/{ALFA}")
    assert "The direction of traffic flow is 000 degrees" in alerts[0].text
    assert len({alert.id for alert in alerts}) == 1
    assert [alert.reason for alert in alerts if alert.ended] == ["breach_ended"]
    assert "has ended" in alerts[-1].text


def test_a_ship_that_must_mend_her_advice_is_not_told_to_overtake():
    def purpose(rule):
        role = Role(Meeting.OVERTAKING, True, (rule,), Side.EITHER)
        other = Other(BRAVO, "BRAVO", role, None, 1.3, 700.0, NOON + 400, 50.0, 90.0, True, False)
        trajectory = Trajectory.at_speed([0, 1500j, 1000 + 4000j, own.route.points[-1]], own.speed)
        advisory = Advisory(
            "id", ALFA, own, NOON, own, trajectory, manoeuvre_of(own, trajectory), others={BRAVO: other}
        )
        return re.search(r", to (.*?)\.", advice_of(advisory, Watch().core.waters, NOON))[1]

    own = ship(0, 0, 0)
    assert (purpose("13"), purpose("8(c)")) == ("overtake BRAVO on her starboard side", "keep clear of BRAVO")
