import json
import os
import re
import shlex
import socket
import subprocess

from tests.programs import need, tss_advisor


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


def test_the_demo_ends_by_itself_after_its_duration_and_leaves_no_state(tmp_path):
    places = dict.fromkeys(("TSS_STATE", "XDG_STATE_HOME", "TMPDIR"), str(tmp_path))
    result = tss_advisor("demo", "--duration", 0.5, "--http", "off", "--embedded-broker", ":0", env=os.environ | places)
    assert not list(tmp_path.iterdir())
    assert result.returncode == 0 and "Traceback" not in result.stderr and '"offline"' in result.stderr
