import random
from itertools import pairwise

import pytest

from advisor.survey.particulars import carried_over
from advisor.watch.core import EXPIRE_EVERY_S
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport, StaticReport
from tests.alerts.rig import START
from tests.survey.test_store import stored

MINUTES = 9 * 60


def comings_and_goings(seed):
    """Ships that are heard and unheard for up to two hours at a time, and seldom give a name or a size."""
    chance, reports = random.Random(seed), []
    for mmsi in range(200_000_001, 200_000_025):
        heard, until, knots = False, 0, chance.choice([0.0, 1.0])
        for minute in range(0, MINUTES, 3):
            if minute >= until:
                heard, until = not heard, minute + chance.randint(5, 120)
            time = START + 60 * minute + mmsi % 170
            if heard:
                reports.append(PositionReport(time, mmsi, 55.0 + mmsi % 100 / 100, 14.0, knots, 0.0))
            if heard and chance.random() < 0.04:
                reports.append(StaticReport(time, mmsi, **chance.choice([{"name": "ALFA"}, {"length_m": 50.0}])))
    return sorted(reports, key=lambda report: report.time)


@pytest.mark.parametrize(("seed", "every_min"), [(1, 25), (2, 60), (3, 170)])
def test_what_is_carried_is_what_the_picture_still_knows(tmp_path, seed, every_min):
    reports = comings_and_goings(seed)
    store, picture, known, waiting = stored(tmp_path, reports), TrafficPicture(), [], reports[::-1]
    for start, end in pairwise(range(int(START), int(START) + 60 * MINUTES, 60 * every_min)):
        for now in range(start, end, int(EXPIRE_EVERY_S)):
            while waiting and waiting[-1].time <= now:
                picture.update(waiting[-1], waiting.pop().time)
            picture.expire(now)
        while waiting and waiting[-1].time < end:
            picture.update(waiting[-1], waiting.pop().time)
        known = carried_over(known, store, start, end)
        expected = {(each["mmsi"], each["name"], each["length_m"]) for each in picture.export_particulars()}
        assert {(each.mmsi, each.name, each.length_m) for each in known} == expected != set()
