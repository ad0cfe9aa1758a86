"""A state database that release 0.2 wrote while ALFA was giving way to BRAVO."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

from advisor.sea.units import NM
from advisor.service.config.settings import Settings
from advisor.service.state.keeper import StateKeeper
from tests.advice.watch import ALFA, BRAVO, PLANE, Watch, listener

RELEASED = Path(__file__).parents[2] / "data/state/0.2.0-mid-manoeuvre.sqlite3.gz"


def rows_in(file):
    with closing(sqlite3.connect(file)) as database:
        tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {name: database.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in tables}


def test_it_opens_whole_and_the_advice_goes_on_under_its_id(tmp_path):
    (file := tmp_path / "state.sqlite3").write_bytes(gzip.decompress(RELEASED.read_bytes()))
    rows, keeper, watch = rows_in(file), StateKeeper(Settings(state=tmp_path)), Watch()
    memory = keeper.writer.saved.memory
    watch.now = memory.time
    keeper.restore_picture(watch.core, watch.now)
    keeper.restore_watch(watch.core, watch.now)
    watch.tell(watch.core.tick(watch.now))
    keeper.close()
    assert not keeper.writer.notes and rows_in(file) == rows and all(rows.values())
    assert {each.id for each in watch.messages} == {each.id for each in (*memory.advisories, *memory.conflicts)}
    assert list(watch.core.desk.in_force) == [f"particulars-{BRAVO}"]
    first = watch.manoeuvres(ALFA)[0]
    assert (first.receipt, first.compliance) == ("accepted", "complying")

    for ship, length_m in zip(memory.ships, (180, 120), strict=True):
        fix = ship.fixes[-1]
        assert watch.core.picture.target(ship.mmsi, watch.now).length_m == length_m
        watch.add(ship.mmsi, PLANE.point(fix.lat, fix.lon) / NM, fix.cog_deg, fix.sog_kn, listener(), length_m=length_m)
    last = watch.run_until_ended(ALFA)
    assert last.id == first.id and last.reason in ("past_and_clear", "no_longer_needed")
