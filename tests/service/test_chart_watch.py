import json
import sys
from datetime import UTC, datetime, timedelta

from advisor.files.bundled import CONFIG
from tests.programs import wait_for
from tests.service.rig import WITH_A_CLOCK_TO_STEP


def test_a_chart_that_runs_out_is_read_again_and_said_to_be_out_of_date_while_the_advice_goes_on(harbour):
    last_day = datetime.now(UTC).date() + timedelta(days=1)
    chart = json.loads((CONFIG / "charts/gdansk.geojson").read_text()) | {"valid_until": str(last_day)}
    (file := harbour.folder / "gdansk.geojson").write_text(json.dumps(chart))
    (error := harbour.folder / "error").write_text("0")
    _, _, advisor, subscriber = harbour.watch(chart=file, program=[sys.executable, "-c", WITH_A_CLOCK_TO_STEP, error])
    advice, (worker,) = subscriber.await_advice(), advisor.children()

    file.write_text(json.dumps(chart | {"name": "As corrected"}))
    (harbour.folder / "next").write_text(str(3 * 86_400))
    (harbour.folder / "next").replace(error)
    wait_for(lambda: advisor.log.count("planner ready") == 2)
    assert "make it again from its source" in subscriber.await_status("degraded", "the chart was made for")["reason"]
    assert json.loads(advisor.get("/page/chart.json")[1])["name"] == "As corrected" and worker not in advisor.children()
    assert {each and (each["id"], each["state"]) for each in subscriber.on("advisories/200000001")} == {
        (advice["id"], "active")
    }
