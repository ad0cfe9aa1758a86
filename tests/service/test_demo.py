import json
import re
import shlex
import socket
import subprocess

from advisor.chart.reading import read_chart
from advisor.service.settings import Settings
from advisor.simulation.demo.fleet import DemoFleet
from advisor.simulation.demo.timetable import HEADWAY_S
from ingest.decoder import LineDecoder
from ingest.tally import Tally
from tests.programs import need, tss_advisor

START = 1_700_000_000


def test_the_demo_finds_another_port_and_its_printed_command_receives_its_printed_advice(harbour):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        demo = harbour.command("demo", "--embedded-broker", f":{taken.getsockname()[1]}")
        demo.await_log("planner ready")
    program, *arguments = shlex.split(re.search("mosquitto_sub .*", demo.log)[0])
    topic, payload = subprocess.check_output([need(program), *arguments, "-C", "1"], text=True, timeout=60).split(
        " ", 1
    )
    assert topic.startswith("tss/demo/advisories/")
    assert f"http://{demo.http}/" in demo.log and demo.get("/")[0] == 200
    assert demo.stop() == 0
    assert json.loads(payload) in demo.printed


def test_the_demo_ends_by_itself_after_its_duration():
    result = tss_advisor("demo", "--duration", 0.5, "--http", "off", "--embedded-broker", ":0")
    assert result.returncode == 0 and "Traceback" not in result.stderr and '"offline"' in result.stderr


def test_the_timetable_keeps_bringing_every_kind_of_meeting():
    core = Settings().core(read_chart(["gdansk"]))
    fleet, decoder, said = DemoFleet(core.waters.plane), LineDecoder(Tally()), []
    for now in range(START, START + round(HEADWAY_S) + 300):
        for sentence in fleet.step(now):
            for report in decoder.decode(sentence.encode()):
                core.picture.update(report, now)
        if not now % 5:
            fleet.hear(messages := core.step(now))
            said += messages
    assert {each.kind for each in said if each.type == "encounter"} >= {"crossing", "overtaking", "head-on"}
    assert any(each.type == "alert" for each in said)
    assert any(each.type == "advisory" and each.compliance == "complying" for each in said)
    assert any(each.type == "advisory" for each in core.current())
