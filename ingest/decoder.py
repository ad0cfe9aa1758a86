"""Decodes lines of any format that we know into reports. A bad line is counted and never raises."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Any

from ingest.feeds.lag import LagEstimator
from ingest.formats import json_reports, nmea, wind
from ingest.formats.fragments import MAX_PENDING, Fragments, Message
from ingest.formats.json_reports import is_ais_message, read_document, stated_time, without_annotations
from ingest.formats.nmea import AIS_SENTENCE, Stamp, checksum_holds
from ingest.formats.payload import read_payload, station_time
from ingest.formats.times import AmbiguousTimeError, DateOrder, epoch_time, find_time
from ingest.lines import MAX_LINE_BYTES, as_text
from ingest.recording import Heard, Input, is_input, read_record
from ingest.reports import Report
from ingest.tally import Cause, RejectError, Tally

# Told each time that a line shows but that is no report's own: by a base station, with its MMSI, or else with None.
OnClock = Callable[[float, int | None], None]
# Told the MMSI of each base station that is heard, and the time that it shows.
OnStation = Callable[[int, float], None]

_UNSTAMPED = Stamp()
_SIGNAL_K_LINE = re.compile(rb"\d{13};\w+;")
_TIME_ALONE = re.compile(rb"\[?\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d[\d.,:+Z -]{0,20}\]?")
_MAX_SURROUNDINGS = 400  # of a sentence, searched for a time
_MAX_NESTING = 3  # a recording holds AIS-catcher's JSON, which holds sentences
_MAX_RECORDED_FEEDS = 100


class LineDecoder:
    """Decodes the lines of one connection or log. Each needs its own, since it holds the halves of messages.

    `on_input` is given each input that stands on a line of its own. Without it they are skipped, as on a feed they
    must be: a feed has no say in the watch. The wind is a measurement, and goes to `on_wind` or else to `on_input`.
    """

    def __init__(
        self,
        tally: Tally,
        on_clock: OnClock | None = None,
        date_order: DateOrder | None = None,
        *,
        on_station: OnStation | None = None,
        on_input: Callable[[Input], object] | None = None,
        on_wind: Callable[[dict[str, Any]], object] | None = None,
    ) -> None:
        self.messages = 0  # sound AIS messages of any type: the sign that a feed is alive
        self.ambiguous_times: list[str] = []  # for a log: each report whose time could not be read without a guess
        self._tally, self._on_clock, self._date_order = tally, on_clock, date_order
        self._on_station, self._on_input, self._on_wind = on_station, on_input, on_wind
        self._anemometer, self._latest = wind.Anemometer(), 0.0  # the last time that a line stated
        self._recorded_lags: dict[str, LagEstimator] = {}  # by the name of the feed
        self._recorded_lag: LagEstimator | None = None  # while a line of a recording is being read
        self._fragments = Fragments(tally)
        self._groups: dict[bytes, Stamp] = {}
        self._announced: float | None = None  # by $PGHP or a tag block on a line of its own, for the next message
        self._lines = self._nesting = 0
        self._origin = self._source = ""
        self._arrival: float | None = None
        self._ambiguity = ""

    def decode(self, line: bytes, arrival: float | None = None, origin: str = "") -> Sequence[Report]:
        """The reports that a line completes. A report's time is the one that its line states, or None.

        `arrival`, on any clock, lets fragments expire. `origin` is the MQTT topic or the sender of a datagram.
        """
        tally = self._tally
        tally.lines += 1
        self._lines += 1
        self._arrival, self._origin, self._ambiguity = arrival, origin, ""
        try:
            if sentence := AIS_SENTENCE.fullmatch(line):
                reports = self._sentence(sentence, _UNSTAMPED)
            else:
                reports = self._usual_line(line)
        except RejectError as reject:
            tally.reject(reject.cause, reject.detail)
            return ()
        tally.reports += len(reports)
        if self._ambiguity and self._on_clock:
            self.ambiguous_times += [f"{tally.place}: {self._ambiguity}"] * len(reports)
        return reports

    def finish(self) -> None:
        """The stream has ended: count the fragments that are left."""
        self._fragments.finish()

    def _usual_line(self, line: bytes) -> Sequence[Report]:
        """Short cuts for what most lines are, if they are not a bare AIS sentence."""
        if (block := nmea.TAG_BLOCK.match(line)) and (sentence := AIS_SENTENCE.fullmatch(line, block.end())):
            stamp = nmea.read_tags(block[1], block[2])
            if stamp and not stamp.group:
                return self._sentence(sentence, stamp)
        elif b"VD" not in line and (other := nmea.OTHER_SENTENCE.fullmatch(line)):
            self._other_sentence(*other.groups())
            self._tally.skipped += 1
            return ()
        return self._line(line, None)

    def _line(self, line: bytes, time: float | None) -> Sequence[Report]:
        if len(line) > MAX_LINE_BYTES:
            raise RejectError(Cause.TOO_LONG)
        line = line.strip()
        if b'{"' in line or line.startswith(b"{"):
            try:
                return self._json(line, time)
            except RejectError as reject:  # unless a sentence has run into the end of a broken line
                if reject.cause is not Cause.BAD_JSON or not AIS_SENTENCE.fullmatch(line, line.rfind(b"!")):
                    raise
        if b"VD" in line and (sentence := AIS_SENTENCE.search(line)):
            return self._sentences(line, sentence, time)
        self._other_line(line)
        return ()

    def _sentences(self, line: bytes, sentence: re.Match[bytes], time: float | None) -> Sequence[Report]:
        """The reports in a line with text round its sentence, or with two sentences that have run together."""
        start, end = sentence.span()
        if end == len(line) or not AIS_SENTENCE.search(line, end):
            return self._sentence(sentence, self._stamp(line[:start], line[end:], time))
        reports: list[Report] = []
        end = 0
        for each in AIS_SENTENCE.finditer(line):
            reports += self._counting_rejects(self._sentence, each, self._stamp(line[end : each.start()], b"", time))
            end = each.end()
        return reports

    def _sentence(self, sentence: re.Match[bytes], stamp: Stamp) -> Sequence[Report]:
        body, count, number, sequence, channel, payload, fill, checksum = sentence.groups()
        time = stamp.time or self._announced
        self._announced, self._latest = None, time or self._latest
        if not checksum_holds(body, checksum):
            raise RejectError(Cause.BAD_CHECKSUM)
        if count != b"1" or number != b"1":
            if not b"1" <= number <= count:
                raise RejectError(Cause.MALFORMED)
            key = (self._source, self._origin, stamp.station, stamp.group, channel, sequence, count)
            part = Message([payload], time, self._arrival, self._lines)
            if not (message := self._fragments.add(key, int(number), int(count), part)):
                return ()
            payload, time = b"".join(message.parts), message.time or time
        if not payload:
            raise RejectError(Cause.EMPTY_PAYLOAD)
        reports = read_payload(payload, int(fill or 0), time)
        self.messages += 1
        if not reports:
            self._tally.skipped += 1
            if self._on_clock and time:
                self._on_clock(time, None)
            if (self._on_clock or self._on_station or self._recorded_lag) and (shown := station_time(payload)):
                self._station(*shown)
        return reports

    def _station(self, mmsi: int, shown: float) -> None:
        if self._recorded_lag and self._arrival:
            self._recorded_lag.observe_station(mmsi, shown, self._arrival)
        elif self._on_clock:
            self._on_clock(shown, mmsi)
        if self._on_station:
            self._on_station(mmsi, shown)

    def _stamp(self, before: bytes, after: bytes, time: float | None) -> Stamp:
        stamp = _UNSTAMPED
        if b"\\" in before:
            stamp = self._tags(before)
            if stamp.time:
                return stamp
            before = nmea.TAG_BLOCK.sub(b" ", before)
        time = self._find_time(before) or self._find_time(after) or time
        return Stamp(time, stamp.station or nmea.trailing_station(after), stamp.group)

    def _tags(self, text: bytes) -> Stamp:
        stamp = _UNSTAMPED
        for block in nmea.TAG_BLOCK.findall(text):
            if tags := nmea.read_tags(*block):
                stamp = tags if stamp is _UNSTAMPED else tags.filled_from(stamp)
            else:
                self._tally.reject(Cause.BAD_TAG_BLOCK)
        if stamp.group:  # only the first line of a group need name the time and the station
            earlier = self._groups.pop(stamp.group, _UNSTAMPED)
            self._groups[stamp.group] = stamp = stamp if stamp.opens_group else stamp.filled_from(earlier)
            if len(self._groups) > MAX_PENDING:
                del self._groups[next(iter(self._groups))]
        return stamp

    def _find_time(self, text: bytes) -> float | None:
        try:
            return find_time(text[-_MAX_SURROUNDINGS:].decode("latin-1"), self._date_order) if text else None
        except AmbiguousTimeError as error:
            self._ambiguity = str(error)
            return None

    def _other_line(self, line: bytes) -> None:
        if b"VD" in line and nmea.AIS_SENTENCE_START.search(line):
            raise RejectError(Cause.MALFORMED)
        if line.startswith(b"\\") and line.endswith(b"\\") and len(line) > 1:
            self._announced = self._tags(line).time or self._announced
        elif sentence := nmea.OTHER_SENTENCE.search(line):
            self._other_sentence(*sentence.groups())
        elif line and not (line.startswith((b"#", b"timestamp")) or _SIGNAL_K_LINE.match(line)):
            if not (self._on_clock and _TIME_ALONE.fullmatch(line) and (time := self._find_time(line))):
                raise RejectError(Cause.UNRECOGNISED)
            self._on_clock(time, None)
        self._tally.skipped += 1

    def _other_sentence(self, body: bytes, name: bytes, checksum: bytes | None) -> None:
        if (self._on_wind or self._on_input) and name[2:] in wind.SENTENCES:
            self._wind(body, name[2:], checksum)
        if name != b"PGHP" and not (self._on_clock and name.endswith((b"RMC", b"ZDA"))):
            return
        if checksum and not checksum_holds(body, checksum):
            raise RejectError(Cause.BAD_CHECKSUM)
        if name == b"PGHP":
            self._announced = nmea.gatehouse_time(body)
        elif self._on_clock and (time := nmea.satellite_time(name, body)):
            self._on_clock(time, None)
            self._latest = time

    def _wind(self, body: bytes, kind: bytes, checksum: bytes | None) -> None:
        time = self._arrival or self._latest
        if time and checksum and checksum_holds(body, checksum) and (found := self._anemometer.read(kind, body, time)):
            if self._on_wind:
                self._on_wind(found)
            elif self._on_input:
                self._on_input(Input(time, found))

    def _json(self, line: bytes, time: float | None) -> Sequence[Report]:
        """The reports in a line of JSON, before which may stand a time, or a topic as `mosquitto_sub -v` prints it."""
        start = line.index(b"{")
        try:
            document = json.loads(as_text(line[start:].rstrip(b",")))
        except (ValueError, RecursionError) as error:
            raise RejectError(Cause.BAD_JSON, getattr(error, "msg", "nested too deep, or a vast number")) from None
        if heard := read_record(document):
            return self._recorded(heard)
        time = self._find_time(line[:start]) or time
        try:
            if is_input(document):
                return self._input(document, time)
            return self._document(
                without_annotations(document), self._origin or line[:start].decode("latin-1").strip(), time
            )
        except AmbiguousTimeError as error:
            raise RejectError(Cause.BAD_VALUE, str(error)) from None

    def _document(self, document: dict[str, Any], topic: str, time: float | None) -> Sequence[Report]:
        if sentences := document.get("nmea"):  # AIS-catcher's: the sentences say all that its fields do
            time = stated_time(document) or time
            lines = [str(each).encode(errors="replace") for each in _listed(sentences)]
            return [report for line in lines for report in self._counting_rejects(self._inner_line, line, time)]
        reports = read_document(document, topic, time)
        self.messages += bool(reports) or is_ais_message(document)
        if not reports:
            self._tally.skipped += 1
            if self._on_clock and document.get("class") == "TPV" and (shown := stated_time(document)):
                self._on_clock(shown, None)
            elif station := json_reports.station_time(document):
                self._station(*station)
        return reports

    def _input(self, document: dict[str, Any], time: float | None) -> Sequence[Report]:
        """Pass an input on, unless it lies within what a feed sent."""
        if self._on_input and not self._nesting:
            match document:
                case {"input": dict(recorded), "received": int(received) | float(received)}:
                    mmsi = document.get("mmsi_of_topic")
                    time, document, mmsi = epoch_time(received), recorded, mmsi if type(mmsi) is int else None
                case _:
                    time, mmsi = stated_time(document) or time, None
            if time is None:
                raise RejectError(Cause.BAD_VALUE, 'an input needs a "time", such as "2024-05-01T12:00:00Z"')
            self._on_input(Input(time, document, mmsi))
        self._tally.inputs += 1
        self._tally.skipped += 1
        return ()

    def _recorded(self, heard: Heard) -> Sequence[Report]:
        """The reports in a line of a recording, each with the time that the daemon gave it."""
        if not (received := epoch_time(heard.time)):
            raise RejectError(Cause.BAD_VALUE, "the time received")
        self._source, self._origin, self._arrival = heard.source, heard.origin, received
        if heard.source not in self._recorded_lags and len(self._recorded_lags) >= _MAX_RECORDED_FEEDS:
            self._recorded_lags.clear()
        lag = self._recorded_lags.get(heard.source) or self._recorded_lags.setdefault(heard.source, LagEstimator())
        self._recorded_lag = lag
        try:
            reports = self._inner_line(heard.line, None)
        finally:
            self._recorded_lag = None
        for report in reports:
            report.time = lag.observe(report, received)
        return reports

    def _inner_line(self, line: bytes, time: float | None) -> Sequence[Report]:
        if self._nesting >= _MAX_NESTING:
            raise RejectError(Cause.BAD_JSON)
        self._nesting += 1
        try:
            return self._line(line, time)
        finally:
            self._nesting -= 1

    def _counting_rejects(self, read: Callable[..., Sequence[Report]], *arguments: object) -> Sequence[Report]:
        try:
            return read(*arguments)
        except RejectError as reject:
            self._tally.reject(reject.cause, reject.detail)
            return ()


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]
