"""The report's sections, in words and tables."""

from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

import shapely

from advisor.alerts.alert import RULE_10_KINDS
from advisor.chart.model import Chart, plane_about
from advisor.chart.waters import Waters
from advisor.export.review.document import POLICY
from advisor.export.review.drawing import Drawing
from advisor.export.review.episode import Episode
from advisor.export.review.markup import node
from advisor.messages.published import AlertMessage, utc
from advisor.messages.words import label_of
from advisor.survey.findings import Findings
from advisor.survey.report import rates
from advisor.survey.report.hot_spots import NUMBERED, HotSpots
from advisor.survey.report.rates import Rate
from advisor.survey.store import HOUR_S
from advisor.survey.table import Row, rows_in

MOST_LISTED = 50  # of gaps, other alerts and notes

RATES = (
    "A ship-hour is one ship under way in the watched area for an hour. Alarms are the encounters that reached that "
    "level. By ship type, an encounter counts once for each of its ships. A rate from a few encounters means little."
)
PASSES = (
    "Ships that both made way and were not in company, by the distance between their antennas. North is up. A hollow "
    "ship is where she was when the encounter was raised, and a solid one, with her domain, where she was at the "
    "closest. A solid line is her real track, and a dashed line the predicted one."
)
ACTIONS = {"starboard": "turned to starboard", "port": "turned to port", "slower": "slowed", "faster": "sped up"}

Cell = Element | str


def document(findings: Findings, chart: Chart) -> str:
    title = f"Survey: {chart.name or 'open water'}"
    style = Element("style")
    sheets = (files(package) / "style.css" for package in ("advisor.export.review", "advisor.survey.report"))
    style.text = "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    policy = node("meta", http_equiv="Content-Security-Policy", content=POLICY)
    viewport = node("meta", name="viewport", content="width=device-width, initial-scale=1")
    head = node("head", node("meta", charset="utf-8"), viewport, policy, node("title", title), style)
    body = node("body", node("h1", title), *_summary(findings))
    if findings.span:
        table, (ruled, others) = findings.encounters, _rule_10_and_others(findings.alerts)
        body.extend(_places("Where encounters happen", chart, table["lat"].to_pylist(), table["lon"].to_pylist()))
        body.extend(_rates(findings))
        body.extend(_closest(findings, chart))
        body.extend(_places("Rule 10 alerts", chart, [each.lat for each in ruled], [each.lon for each in ruled]))
        body.extend([node("p", _tally(each.kind for each in ruled))] if ruled else [])
        body.extend([*_other_alerts(others), *_gaps(findings)])
    body.extend(_listed("Notes on the logs", findings.notes))
    body.append(node("p.note", chart.attribution or "Not for navigation."))
    return f"<!doctype html>\n{tostring(node('html', head, body, lang='en'), 'unicode', method='html')}\n"


def _summary(findings: Findings) -> list[Element]:
    read = f"Files: {findings.files:,}. Lines read: {findings.lines:,}, of which {findings.rejected:,} were rejected."
    problems = _listed("Files that could not be read in full", findings.problems)
    if not findings.span:
        return [node("p", f"{read} No report lies in or near the watched area."), *problems]
    levels, count, hours = (
        Counter(findings.encounters["level"].to_pylist()),
        len(findings.encounters),
        findings.ship_hours,
    )
    figures = {
        "encounters": f"{count:,}",
        "reached a warning": f"{levels['warning'] + levels['alarm']:,}",
        "reached an alarm": f"{levels['alarm']:,}",
        "ship-hours": f"{hours:,.0f}",
        "encounters per 1,000 ship-hours": f"{1000 * count / hours:,.1f}" if hours else "-",
    }
    first, last = map(_minute, findings.span)
    tiles = node("div.figures", *(node("div", node("strong", figure), words) for words, figure in figures.items()))
    return [node("p", f"From {first} to {last} UTC. {read} Reports used: {findings.reports:,}."), tiles, *problems]


def _places(title: str, chart: Chart, lats: list[float], lons: list[float]) -> list[Element]:
    if not lats:
        return [node("h2", title), node("p", "There were none.")]
    waters = _waters(chart, lats, lons)
    spots = HotSpots(waters, waters.plane.points(lats, lons))
    rows = (
        [str(number), _position(*waters.plane.lat_lon(spot.middle)), f"{spot.total:,}", f"{spot.total / len(lats):.0%}"]
        for number, spot in enumerate(spots.spots[:NUMBERED], 1)
    )
    beside = node("div", _table(["", "Middle of the square", "Count", "Share"], rows), spots.key())
    return [node("section.places", node("h2", title), spots.map(title), beside)]


def _waters(chart: Chart, lats: list[float], lons: list[float]) -> Waters:
    """Open water has no plane of its own."""
    return Waters(chart, None if chart.parts else plane_about([shapely.MultiPoint(list(zip(lons, lats, strict=True)))]))


def _rates(findings: Findings) -> list[Element]:
    left = (("Month", rates.by_month), ("Kind", rates.by_kind), ("Ship type", rates.by_ship_type))
    columns = node("div", *(_rate_table(title, by(findings)) for title, by in left))
    hourly = _rate_table("Hour (UTC)", rates.by_hour(findings))
    return [node("h2", "Encounters per 1,000 ship-hours"), node("p.note", RATES), node("section", columns, hourly)]


def _rate_table(title: str, groups: Sequence[Rate]) -> Element:
    most = max((rate.per_1000 or 0.0 for rate in groups), default=0.0) or 1.0

    def row(rate: Rate) -> list[Cell]:
        bar = node("span.bar", style=f"width:{100 * (rate.per_1000 or 0.0) / most:.0f}%")
        figure = "-" if rate.per_1000 is None else f"{rate.per_1000:,.1f}"
        return [rate.group, f"{rate.ship_hours:,.0f}", f"{rate.encounters:,}", f"{rate.alarms:,}", figure, bar]

    return _table([title, "Ship-hours", "Encounters", "Alarms", "Rate", ""], map(row, groups), "rates")


def _closest(findings: Findings, chart: Chart) -> list[Element]:
    if not findings.closest:
        return []
    table, sketcher = findings.encounters, Drawing(Waters(chart, findings.closest[0].plane))
    figures = []
    for number, episode in enumerate(findings.closest, 1):
        (row,) = rows_in(table.slice(table["id"].index(episode.first.id).as_py(), 1))
        figures.append(node("figure", sketcher.of(episode), node("figcaption", *_caption(number, episode, row))))
    return [node("h2", "The closest passes"), node("p.note", PASSES), node("div.passes", *figures)]


def _caption(number: int, episode: Episode, row: Row) -> list[Cell]:
    names = {party.target.mmsi: party.called for party in episode.parties}
    a, b = (node(f"span.party-{k}", party.called) for k, party in enumerate(episode.parties, 1))
    yielding = " and ".join(names[mmsi] for mmsi in episode.first.give_way) or "neither"
    acted = "Neither was seen to act."
    if row["action"]:
        before_min = (row["real_cpa_time"] - row["action_time"]).total_seconds() / 60
        acted = f"{names[row['first_to_act']]} {ACTIONS[row['action']]}, {before_min:.0f} min before."
    return [
        node("strong", f"{number}. {row['real_cpa_m']:,} m: ", a, " and ", b),
        f"{row['real_cpa_time']:%Y-%m-%d %H:%M} UTC, {_position(row['lat'], row['lon'])}. {row['kind'].capitalize()}, "
        f"predicted at {row['predicted_cpa_m']:,} m; highest level {row['level']}. To give way: {yielding}. {acted}",
    ]


def _rule_10_and_others(alerts: list[AlertMessage]) -> tuple[list[AlertMessage], list[AlertMessage]]:
    others = sorted((each for each in alerts if each.kind not in RULE_10_KINDS), key=lambda each: -each.level.rank)
    return [each for each in alerts if each.kind in RULE_10_KINDS], others


def _other_alerts(alerts: list[AlertMessage]) -> list[Element]:
    if not alerts:
        return []
    rows = (
        [_minute(each.time.timestamp()), label_of(each.name, each.mmsi), _position(each.lat, each.lon), each.text]
        for each in alerts[:MOST_LISTED]
    )
    tally = node(
        "p", _tally(each.kind for each in alerts), f" The gravest {MOST_LISTED}:" * (len(alerts) > MOST_LISTED)
    )
    return [node("h2", "Other alerts"), tally, _table(["UTC", "Ship", "Position", "Alert"], rows)]


def _gaps(findings: Findings) -> list[Element]:
    gaps, heading = rates.gaps(findings.hours), node("h2", "Hours with no data")
    if not gaps:
        return [heading, node("p", "None: every hour from the first report to the last has a report of the area.")]
    missing = sum(end - start for start, end in gaps) // HOUR_S
    longest = sorted(sorted(gaps, key=lambda gap: gap[0] - gap[1])[:MOST_LISTED])
    words = f"{missing:,} of {missing + len(findings.hours):,} hours have no report in or near the watched area."
    rows = ([_minute(start), _minute(end), f"{(end - start) // HOUR_S:,}"] for start, end in longest)
    more = f" The longest {MOST_LISTED} gaps:" * (len(gaps) > MOST_LISTED)
    return [heading, node("p", words, more), _table(["From (UTC)", "To", "Hours"], rows)]


def _listed(title: str, lines: Sequence[str]) -> list[Element]:
    more = [f"And {len(lines) - MOST_LISTED:,} more."] * (len(lines) > MOST_LISTED)
    items = (node("li", line) for line in (*lines[:MOST_LISTED], *more))
    return [node("h2", title), node("ul", *items)] if lines else []


def _table(headings: Iterable[str], rows: Iterable[Iterable[Cell]], style: str = "plain") -> Element:
    lines = [node("tr", *(node("td", cell) for cell in row)) for row in rows]
    return node(f"table.{style}", node("tr", *(node("th", heading) for heading in headings)), *lines)


def _tally(kinds: Iterable[str]) -> str:
    return " ".join(f"{kind.replace('_', ' ').capitalize()}: {n:,}." for kind, n in Counter(kinds).most_common())


def _minute(time: float) -> str:
    return f"{utc(time):%Y-%m-%d %H:%M}"


def _position(lat: float, lon: float) -> str:
    return f"{abs(lat):.3f}°{'S' if lat < 0 else 'N'} {abs(lon):.3f}°{'W' if lon < 0 else 'E'}"
