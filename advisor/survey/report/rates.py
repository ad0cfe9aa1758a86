"""Encounters for each 1,000 ship-hours, by month, hour of the day, kind and ship type; and the hours with no data."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from advisor.messages.level import Level
from advisor.messages.published import utc
from advisor.rules.encounters import Meeting
from advisor.survey.findings import Findings
from advisor.survey.ship_types import type_group
from advisor.survey.store import HOUR_S
from advisor.survey.table import Row, rows_in


class Rate(NamedTuple):
    """The encounters of one group, and the traffic that they came from."""

    group: str
    ship_hours: float
    encounters: int
    alarms: int

    @property
    def per_1000(self) -> float | None:
        return 1000 * self.encounters / self.ship_hours if self.ship_hours else None


def by_month(findings: Findings) -> list[Rate]:
    return _by_time(findings, lambda time: f"{time.year}-{time.month:02}")


def by_hour(findings: Findings) -> list[Rate]:
    return _by_time(findings, lambda time: f"{time.hour:02}:00")


def by_kind(findings: Findings) -> list[Rate]:
    """Each is a rate in all the traffic."""
    hours = dict.fromkeys((kind.value for kind in Meeting), findings.ship_hours)
    return _rates(findings, hours, ["kind"], lambda row: [row["kind"]])


def by_ship_type(findings: Findings) -> list[Rate]:
    """An encounter counts once for each of its two ships."""
    minutes = sum(map(Counter, findings.ship_minutes.values()), Counter[str]())
    columns = ["ship_type_a", "ship_type_b"]
    hours = {group: count / 60 for group, count in minutes.items()}
    rates = _rates(findings, hours, columns, lambda row: [type_group(row[column]) for column in columns])
    return sorted(rates, key=lambda rate: -rate.ship_hours)


def gaps(hours: Sequence[int]) -> list[tuple[int, int]]:
    """Each run of whole hours with no report, between the first and the last: from its start up to its end."""
    return [(before + HOUR_S, after) for before, after in pairwise(hours) if after > before + HOUR_S]


def _by_time(findings: Findings, group_of: Callable[[datetime], str]) -> list[Rate]:
    hours: dict[str, float] = {}
    for hour, minutes in findings.ship_minutes.items():
        hours[group_of(utc(hour))] = hours.get(group_of(utc(hour)), 0.0) + sum(minutes.values()) / 60
    return _rates(findings, hours, ["raised"], lambda row: [group_of(row["raised"])])


def _rates(
    findings: Findings, hours: dict[str, float], columns: list[str], groups_of: Callable[[Row], list[str]]
) -> list[Rate]:
    encounters, alarms = Counter[str](), Counter[str]()
    for row in rows_in(findings.encounters, "level", *columns):
        encounters.update(groups := groups_of(row))
        alarms.update(groups if row["level"] == Level.ALARM else ())
    names = sorted({*filter(hours.get, hours), *encounters})
    return [Rate(name, hours.get(name, 0.0), encounters[name], alarms[name]) for name in names]
