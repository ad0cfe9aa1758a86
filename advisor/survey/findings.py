"""All that a survey has found, as its report is made from it."""

from dataclasses import dataclass, field

from advisor.export.review.episode import Episode
from advisor.messages.published import AlertMessage
from advisor.survey.table import COLUMNS, Table


@dataclass
class Findings:
    """Hours are known by their starts, in epoch seconds."""

    files: int = 0
    lines: int = 0
    reports: int = 0  # in and round the watched area
    rejected: int = 0
    span: tuple[float, float] | None = None  # of those reports
    hours: list[int] = field(default_factory=list)  # that have any, in order
    ship_minutes: dict[int, dict[str, int]] = field(default_factory=dict)  # by hour and group of types
    encounters: Table = field(default_factory=COLUMNS.empty_table)
    closest: list[Episode] = field(default_factory=list)  # the closest first
    alerts: list[AlertMessage] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # the files that could not be read, each with its cause

    @property
    def ship_hours(self) -> float:
        return sum(sum(groups.values()) for groups in self.ship_minutes.values()) / 60
