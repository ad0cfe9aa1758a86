import json

import pytest
from pyais import encode_dict

from ingest.formats.json_reports import as_document
from ingest.logs.reading import decode_logs
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport, StaticReport
from ingest.tally import Tally

MMSI = 200_000_001
AISSTREAM = {"MessageType": "ShipStaticData", "Message": {"ShipStaticData": {"UserID": MMSI, "CallSign": "SQAB1  "}}}
LOGS = {
    "class A": "\n".join(encode_dict({"type": 5, "mmsi": MMSI, "callsign": "SQAB1"}, sentence_type="VDM")),
    "class B": encode_dict({"type": 24, "partno": 1, "mmsi": MMSI, "callsign": "SQAB1"}, sentence_type="VDM")[0],
    "gpsd": json.dumps({"class": "AIS", "type": 5, "mmsi": MMSI, "callsign": "SQAB1"}),
    "aisstream": json.dumps(AISSTREAM),
    "Digitraffic": json.dumps({"mmsi": MMSI, "callSign": "SQAB1", "refA": 50}),
    "BarentsWatch": json.dumps({"mmsi": MMSI, "msgtime": "2026-01-01T12:00:00Z", "callSign": "SQAB1", "shipType": 70}),
    "our own": json.dumps(as_document(StaticReport(None, MMSI, call_sign="SQAB1"))),
    "a table": f"MMSI,Timestamp,Lat,Lon,Call sign\n{MMSI},2026-01-01 12:00:00,55,3,SQAB1",
}


@pytest.mark.parametrize("form", LOGS)
def test_a_call_sign_reaches_the_picture_and_its_store_from_every_format(form, tmp_path):
    (log := tmp_path / "log").write_text(f"{LOGS[form]}\n")
    heard, restarted = TrafficPicture(), TrafficPicture()
    for report in decode_logs([str(log)], Tally()):
        heard.update(report, 0.0)
    restarted.restore_particulars(heard.export_particulars(), 0.0)
    restarted.update(PositionReport(None, MMSI, 55.0, 3.0), 0.0)
    assert restarted.target(MMSI, 0.0).call_sign == "SQAB1"
