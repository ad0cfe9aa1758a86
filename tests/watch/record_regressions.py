"""Sails made-up meetings in closed loop, and writes each as a log into tests/data/regressions, unless it is there.

python -m tests.watch.record_regressions && make expected
"""

import json

from advisor.messages.published import utc
from advisor.sea.units import NM
from advisor.simulation.unreliable import Failing, Unreliable
from ingest.reports import NavStatus, PositionReport
from tests.advice.watch import ALFA, BRAVO, CHARLIE, PLANE, Watch, listener
from tests.watch.test_regressions import FOLDER

REPORTS_EVERY_S = 30


class Logged(Watch):
    """Keeps a line for each report and input that the core is given."""

    def __init__(self):
        super().__init__()
        self.lines, hear, take_input = [], self.core.hear, self.core.take_input

        def logged_report(report, now, source=""):
            if not isinstance(report, PositionReport):
                self._log(now, type="static", mmsi=report.mmsi, name=report.name, length_m=report.length_m)
            elif now % REPORTS_EVERY_S:
                return None
            else:
                place = {"lat": round(report.lat, 5), "lon": round(report.lon, 5), "status": report.status}
                motion = {name: round(getattr(report, name), 1) for name in ("sog_kn", "cog_deg", "heading_deg")}
                self._log(now, type="position", mmsi=report.mmsi, **place, **motion)
            return hear(report, now, source)

        def logged_input(document, now, sender=None):
            self._log(now, **document, **({"mmsi": sender} if sender else {}))
            return take_input(document, now, sender)

        self.core.hear, self.core.take_input = logged_report, logged_input

    def _log(self, now, **fields):
        self.lines.append(json.dumps({"time": f"{utc(now):%Y-%m-%dT%H:%M:%SZ}"} | fields, separators=(",", ":")))

    def told(self, **document):
        self.tell(self.core.take_input(document, self.now)[1])
        return self

    def answers(self, mmsi, answer):
        self.answer(mmsi, answer)
        return self

    def loses(self, *mmsis):
        self.silent.update(mmsis)
        return self

    def moves(self, mmsi, by_nm, course):
        return self.add(mmsi, self.vessels[mmsi].hull.position / NM + by_nm, course)


def crossing(alfa=None, bravo=None, miles=2.0, **more):
    return Logged().add(ALFA, -miles * 1j, 0, crew=alfa).add(BRAVO, miles, 270, crew=bravo, **more)


def overtaking(alfa=None, bravo=None):
    return Logged().add(ALFA, -1.3j, 0, 18, alfa).add(BRAVO, 0.05, 0, 9, bravo)


def stopped(status):
    return Logged().add(ALFA, -2j, 0, crew=listener()).add(BRAVO, 0, 90, 0, status=status)


def yachts():
    yacht = {"length_m": 14, "status": NavStatus.SAILING}
    return (
        Logged()
        .add(ALFA, -0.8 - 0.56j, 55, 6, listener(), **yacht)
        .add(BRAVO, 0.8 - 0.56j, 305, 6, listener(), **yacht)
    )


def against(status, knots):
    watch = Logged().add(ALFA, -2j, 0, crew=listener())
    return watch.add(BRAVO, -knots / 6, 90, knots, listener(), length_m=30, status=status)


def fails(how):
    return lambda: crossing(Unreliable(PLANE, 30, 10, how), listener()).run(900)


def never_answered():
    watch = Logged().add(ALFA, -3.4j, 0, 14, length_m=250).add(BRAVO, 3.4, 270, 14, length_m=250).run(150)
    for turn_deg in (-10, 0, 10, 10):
        watch.turn(BRAVO, turn_deg).run(120)
    return watch


CASES = {
    "head-on-both-listen": lambda: (
        Logged().add(ALFA, -2j, 0, crew=listener()).add(BRAVO, 2j, 180, crew=listener()).run(900)
    ),
    "head-on-too-late": lambda: Logged().add(ALFA, -0.1j, 0).add(BRAVO, 0.05 + 0.1j, 180).run(240),
    "crossing-urgent": lambda: crossing(listener(), listener(), 1.0).run(720),
    "crossing-ignored": lambda: crossing(miles=2.8).run(810),
    "crossing-stand-on-ship-acts": lambda: crossing(bravo=listener()).run(900),
    "crossing-in-fog": lambda: crossing(listener(), listener()).told(type="visibility", restricted=True).run(900),
    "crossing-passed-by-radio": lambda: crossing(listener(replies=False)).run(30).answers(ALFA, "passed").run(870),
    "crossing-own-action": lambda: crossing().run(60).turn(ALFA, 0, knots=5).run(420),
    "crossing-danger-goes": lambda: crossing().run(60).turn(BRAVO, 55).run(420),
    "crossing-in-company": lambda: crossing().run(90).told(type="company", mmsis=[ALFA, BRAVO], minutes=30).run(60),
    "crossing-she-stops": lambda: crossing().run(60).turn(ALFA, 0, knots=0).run(120),
    "crossing-both-stop": lambda: crossing(miles=0.8).run(60).turn(ALFA, 0, knots=0).turn(BRAVO, 0, knots=0).run(210),
    "crossing-shared-number": lambda: crossing().run(90).moves(BRAVO, 9, 270).run(60).moves(BRAVO, 9j, 270).run(120),
    "crossing-ship-lost": lambda: crossing().run(60).loses(BRAVO).run(660),
    "crossing-one-of-two-lost": lambda: (
        crossing(listener()).add(CHARLIE, 2 + 0.3j, 265).run(90).loses(CHARLIE).run(1000)
    ),
    "crossing-feed-lost": lambda: crossing().run(90).loses(ALFA, BRAVO).run(600).add(CHARLIE, 20, 0).run(30),
    "crossing-never-answered": never_answered,
    **{f"crossing-{how}": fails(how) for how in Failing},
    "overtaking-listens": lambda: overtaking(listener(), listener()).run(900),
    "overtaking-deaf": lambda: overtaking(bravo=listener()).run(780),
    "overtaking-in-fog": lambda: overtaking().told(type="visibility", restricted=True).run(420),
    "ship-at-anchor": lambda: stopped(NavStatus.AT_ANCHOR).run(870),
    "ship-stopped-under-way": lambda: stopped(NavStatus.UNDER_WAY).run(870),
    "ship-not-under-command": lambda: against(NavStatus.NOT_UNDER_COMMAND, 2.5).run(870),
    "ship-restricted": lambda: against(NavStatus.RESTRICTED_MANOEUVRABILITY, 5).run(870),
    "trawler-stands-on": lambda: against(NavStatus.FISHING, 3).run(870),
    "yachts-no-wind": lambda: yachts().run(540),
    "yachts-in-a-northerly": lambda: yachts().told(type="wind", from_deg=0, speed_kn=14).run(870),
}

if __name__ == "__main__":
    for name, sail in CASES.items():
        if not (log := FOLDER / f"{name}-open.jsonl").exists():
            log.write_text("\n".join(sail().lines) + "\n")
