"""Published messages in one line for a person, and the filter that tells news from a mere renewal."""

from advisor.messages.inputs import ResultMessage
from advisor.messages.level import Level
from advisor.messages.published import (
    AdvisoryMessage,
    AlertMessage,
    Compliance,
    EncounterMessage,
    Message,
    StatusMessage,
    Urgency,
)

Said = Message | ResultMessage  # all that the core says


class NewsFilter:
    """Tells the messages that say something new from those that only bring figures or validity up to date."""

    def __init__(self) -> None:
        self._gists: dict[str, object] = {}  # by topic

    def is_news(self, message: Said | StatusMessage) -> bool:
        """Call it with every message, in order."""
        if isinstance(message, ResultMessage):
            return True
        before, ended = self._gists.pop(message.topic, None), message.state == "ended"
        if not ended:
            self._gists[message.topic] = _gist(message)
        return ended or before != _gist(message)


def subject_of(message: Message) -> str:
    """The ship or ships that a message is about, by name and MMSI."""
    if isinstance(message, EncounterMessage):
        return " and ".join(map(name_and_number, message.names, message.mmsis))
    return name_and_number(message.name, message.mmsi)


def news_in(message: Message | StatusMessage) -> str:
    """What a message says of its subject."""
    if isinstance(message, StatusMessage):
        return f"The advisor is {message.state}{f': {message.reason}' if message.reason else ''}."
    if message.ended:
        return f"ended ({message.reason})"
    if isinstance(message, AlertMessage):
        return message.text
    if isinstance(message, AdvisoryMessage):
        flags = "[no fully safe manoeuvre found] " * (not message.acceptable)
        return flags + "[urgent] " * (message.urgency is Urgency.URGENT) + message.text
    ships = dict(zip(message.mmsis, map(name_and_number, message.names, message.mmsis), strict=True))
    give_way = " and ".join(ships[mmsi] for mmsi in message.give_way if mmsi in ships) or "neither"
    return f"{message.kind}, CPA {message.cpa_nm:.2f} NM in {message.tcpa_s / 60:.0f} min. To give way: {give_way}"


def level_of(message: Said | StatusMessage) -> Level | None:
    """The level of an encounter or an alert that stands."""
    return message.level if isinstance(message, EncounterMessage | AlertMessage) and not message.ended else None


def name_and_number(name: str | None, mmsi: int) -> str:
    """Such as "AMBER (200000001)", or the number alone."""
    return f"{name} ({mmsi})" if name else str(mmsi)


def _gist(message: Message | StatusMessage) -> object:
    if isinstance(message, StatusMessage):
        return message.instance, message.state, message.reason
    if isinstance(message, AdvisoryMessage):
        failing = message.compliance is Compliance.NOT_COMPLYING
        return message.id, message.revision, message.urgency, message.acceptable, failing
    return message.id, message.kind, message.level
