"""The text and the tables of the review."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from advisor.chart.waters import Waters
from advisor.export.review.drawing import Drawing
from advisor.export.review.episode import Conduct, Episode, Party
from advisor.export.review.markup import node
from advisor.export.review.said import Transcript
from advisor.messages.inputs import ResultMessage
from advisor.messages.published import Action, AdvisoryMessage, AlertMessage, EncounterMessage, Urgency, utc
from advisor.messages.summary import Said, level_of, news_in, subject_of
from advisor.messages.words import label_of
from advisor.sea.units import NM
from ingest.track import STOPPED_KN

NOTICED_TURN_DEG, NOTICED_CHANGE_KN = 10.0, 1.5  # less is told as holding her course and speed
ABOUT_THEN_S = 180.0  # the daemon may have raised or ended an encounter this much sooner or later than the replay
ORDERS = {
    Action.ALTER_COURSE: "steer {course:03.0f}°",
    Action.REDUCE_SPEED: "slow to {speed:.1f} kn",
    Action.ALTER_COURSE_AND_REDUCE_SPEED: "steer {course:03.0f}°, slow to {speed:.1f} kn",
    Action.STAND_ON: "stand on",
}
POLICY = "default-src 'none'; style-src 'unsafe-inline'"
KEY = (
    "In each picture north is up. A hollow ship is where she was when the encounter was raised; a solid one, with her "
    "domain, is where she was at the closest approach. A thin solid line is her real track, a dashed line the "
    "predicted one, and a broad green line the advised route, fainter where it was revised. "
    "Click a line of advice for its words."
)


def document(
    waters: Waters,
    span: tuple[float, float] | None,
    episodes: Sequence[Episode],
    alerts: Sequence[tuple[AlertMessage, AlertMessage]],
    transcript: Transcript | None = None,
) -> str:
    """The whole HTML file. `alerts` has the first and the last message of each."""
    title = f"Review: {waters.chart.name or 'open sea'}"
    style = Element("style")
    style.text = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
    head = node(
        "head",
        node("meta", charset="utf-8"),
        node("meta", name="viewport", content="width=device-width, initial-scale=1"),
        node("meta", http_equiv="Content-Security-Policy", content=POLICY),
        node("title", title),
        style,
    )
    body = node("body", node("h1", title), node("p", _summary(span, episodes, len(alerts))))
    if transcript:
        body.extend(_health(transcript))
    if episodes:
        drawing = Drawing(waters)
        body.extend([node("h2", "Encounters"), _contents(episodes), node("p.note", KEY)])
        body.extend(_section(number, episode, drawing, transcript) for number, episode in enumerate(episodes, 1))
    if alerts:
        body.extend([node("h2", "Alerts"), _alerts(alerts)])
    if transcript:
        body.extend([node("h2", "All that the daemon really said", id="said"), _said(transcript.news)])
        body.extend([node("p.danger", f"{transcript.left_out:,} more are left out.")] * bool(transcript.left_out))
    body.append(node("p.note", waters.chart.attribution or "Not for navigation."))
    return f"<!doctype html>\n{tostring(node('html', head, body, lang='en'), 'unicode', method='html')}\n"


def _summary(span: tuple[float, float] | None, episodes: Sequence[Episode], alerts: int) -> str:
    if not span:
        return "The log held no reports."
    began, ended = (f"{utc(time):%Y-%m-%d %H:%M:%S}" for time in span)
    advised = sum(bool(episode.manoeuvres) for episode in episodes)
    return (
        f"From {began} to {ended} UTC. Encounters: {len(episodes)}; with a manoeuvre advised: {advised}. "
        f"Alerts: {alerts}. The advice was worked out in a replay, so the ships did not hear it."
    )


def _table(headings: Iterable[str], rows: Iterable[Iterable[Element | str]]) -> Element:
    head = node("thead", node("tr", *(node("th", heading) for heading in headings)))
    return node("table", head, node("tbody", *(node("tr", *(node("td", cell) for cell in row)) for row in rows)))


def _contents(episodes: Sequence[Episode]) -> Element:
    def row(number: int, episode: Episode) -> list[Element | str]:
        urgent = any(advisory.urgency is Urgency.URGENT for advisory in episode.advisories.values())
        passing = episode.passing
        return [
            _clock(episode.first.time),
            node("a", f"{number}. {_names(episode)}", href=f"#encounter-{number}"),
            episode.first.kind,
            _miles(episode.first.cpa_nm),
            node("strong.danger", "urgent") if urgent else "routine" if episode.manoeuvres else "none",
            _miles(passing.distance_m / NM) + ("" if passing.complete else ", closing") if passing else "not heard",
        ]

    headings = "Raised (UTC)", "Ships", "Kind", "Predicted CPA", "Advice", "Closest in fact"
    return _table(headings, (row(number, episode) for number, episode in enumerate(episodes, 1)))


def _section(number: int, episode: Episode, drawing: Drawing, transcript: Transcript | None) -> Element:
    advice = [_advice(advisory, episode) for advisory in episode.advisories.values()]
    account = node(
        "div",
        node("h3", "The risk"),
        node("p", _risk(episode)),
        node("h3", "The advice of this replay" if transcript else "The advice"),
        *advice or [node("p", "None was given.")],
        *(_said_then(episode, transcript) if transcript else ()),
        node("h3", "What the ships did"),
        node("ul", *(_deeds(f"party-{k}", party, episode) for k, party in enumerate(episode.parties, 1))),
        node("p", _outcome(episode)),
    )
    heading = node("h2", f"{number}. {_names(episode)}")
    return node("section", heading, drawing.of(episode), account, id=f"encounter-{number}")


def _risk(episode: Episode) -> str:
    first = episode.first
    yielding = [party.called for party in episode.parties if party.target.mmsi in first.give_way]
    return (
        f"{first.kind.capitalize()}, raised at {first.time:%H:%M:%S} UTC on {first.time:%Y-%m-%d}, with a CPA of "
        f"{_miles(first.cpa_nm)} in {first.tcpa_s / 60:.1f} minutes. "
        f"To give way: {' and '.join(yielding) or 'neither'}."
    )


def _advice(advisory: AdvisoryMessage, episode: Episode) -> Element:
    """The gist, which opens to the full words."""
    names = {party.target.mmsi: party.called for party in episode.parties}
    name = names.get(advisory.mmsi) or label_of(advisory.name, advisory.mmsi)
    order = ORDERS[advisory.action].format(course=advisory.course_deg, speed=advisory.speed_kn)
    flags = ["urgent"] * (advisory.urgency is Urgency.URGENT) + ["not acceptable"] * (not advisory.acceptable)
    gist = f"{_clock(advisory.time)} ", node("strong", name), f": {order} ", node("span.danger", ", ".join(flags))
    return node("details", node("summary", *gist), node("p", advisory.text))


def _deeds(style: str, party: Party, episode: Episode) -> Element:
    until = episode.passing.time if episode.passing else episode.followed_until
    size = "size assumed" if party.target.size_assumed else f"{party.target.length_m:.0f} m"
    particulars = f"{party.target.mmsi}, {size}" if party.name else size
    words = _conduct(party.conduct(episode.raised, until))
    return node("li", node(f"strong.{style}", party.called), f" ({particulars}) {words}.")


def _conduct(conduct: Conduct | None) -> str:
    if not conduct:
        return "made no report between the warning and the closest approach"
    turn_deg, turned_at, first_kn, changed_kn = conduct
    if max(first_kn, changed_kn) < STOPPED_KN:
        return "lay stopped"
    course, speed = "held her course", f"kept about {first_kn:.1f} kn"
    if turned_at and abs(turn_deg) >= NOTICED_TURN_DEG:
        side = "starboard" if turn_deg > 0 else "port"
        course = f"altered {abs(turn_deg):.0f}° to {side} at about {utc(turned_at):%H:%M}"
    if abs(changed_kn - first_kn) >= NOTICED_CHANGE_KN:
        speed = f"{'slowed' if changed_kn < first_kn else 'sped up'} from {first_kn:.1f} to {changed_kn:.1f} kn"
    return f"{course}, and {speed}"


def _outcome(episode: Episode) -> str:
    last, passing = episode.last, episode.passing
    ending = f"The encounter ended at {_clock(last.time)}: {_reason(last.reason)}." if last.ended else ""
    if not passing:
        return f"How they passed is not known. {ending}"
    apart = f"{_miles(passing.distance_m / NM)} ({passing.distance_m:.0f} m) apart"
    when = _clock(utc(passing.time))
    factor = f"(approach factor {passing.approach_factor:.2f})"
    inside = passing.approach_factor < 1
    if passing.complete:
        return f"They were closest at {when}, {apart}; {'a' if inside else 'no'} domain was entered {factor}. {ending}"
    entered = f", and a domain had been entered {factor}" if inside else ""
    return f"At {when}, when both were last heard, they were {apart} and closing{entered}. {ending}"


def _alerts(alerts: Sequence[tuple[AlertMessage, AlertMessage]]) -> Element:
    rows = (
        [
            _clock(first.time),
            _clock(last.time) if last.ended else "",
            last.name or str(last.mmsi),
            first.level,
            first.text,
        ]
        for first, last in alerts
    )
    return _table(["From", "To", "Ship", "Level", "Warning"], rows)


def _health(transcript: Transcript) -> list[Element]:
    rows: Iterable[list[Element | str]] = (
        [
            f"{utc(each.start):%Y-%m-%d %H:%M:%S}",
            _clock(utc(each.end)),
            node("span" if each.well else "span.danger", each.words),
        ]
        for each in transcript.spells
    )
    lead = (
        "This log is a daemon's recording. The replay had none of its outages, so see ",
        node("a", "what it really said", href="#said"),
        ".",
    )
    return [node("h2", "The daemon at the time"), node("p", *lead), _table(["From", "To", "It was"], rows)]


def _said_then(episode: Episode, transcript: Transcript) -> list[Element]:
    """What the daemon said of these ships, and any outage that it had, while the replay had them at risk."""
    start, end, ships = (
        episode.raised - ABOUT_THEN_S,
        episode.last.time.timestamp() + ABOUT_THEN_S,
        set(episode.first.mmsis),
    )
    news = [
        each
        for each in transcript.news
        if start <= each.time.timestamp() <= end
        and (set(each.mmsis) == ships if isinstance(each, EncounterMessage) else each.mmsi in ships)
    ]
    outages = (
        node("p.danger", f"From {_clock(utc(each.start))} to {_clock(utc(each.end))} it was {each.words}.")
        for each in transcript.spells
        if not each.well and each.end > episode.raised and each.start < episode.last.time.timestamp()
    )
    said = node("details", node("summary", f"Messages about these ships: {len(news)}"), _said(news))
    return [node("h3", "What the daemon really said"), *outages, said if news else node("p", "Nothing.")]


def _said(news: Sequence[Said]) -> Element:
    def row(message: Said) -> list[Element | str]:
        if isinstance(message, ResultMessage):
            return [_clock(message.time), message.input or "input", message.name, message.text]
        kind = f"{message.type}, {level}" if (level := level_of(message)) else message.type
        return [_clock(message.time), kind, subject_of(message), news_in(message)]

    return _table(["Time", "What", "Who", "Said"], map(row, news))


def _names(episode: Episode) -> str:
    return " and ".join(party.called for party in episode.parties)


def _reason(reason: str | None) -> str:
    return (reason or "").replace("_", " ")


def _clock(time: datetime) -> str:
    return f"{time:%H:%M:%S}"


def _miles(nm: float) -> str:
    return f"{nm:.2f} NM"
