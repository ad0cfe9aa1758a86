"""What /metrics shows. Counts are read from where they are kept, when Prometheus asks."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from advisor.service.input_gate import InputGate, Verdict
from advisor.service.station import Station
from ingest.tally import Cause, Tally
from ingest.track import Outcome

SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60)


class Metrics(Collector):
    """The Prometheus registry of one station. Other parts add to `shed` and `faults`, and to the histograms."""

    def __init__(self, station: Station, tally: Tally, inputs: InputGate) -> None:
        self._station, self._tally, self._inputs = station, tally, inputs
        self.shed: dict[str, Callable[[], int]] = {
            "datagrams": lambda: tally.rejects[Cause.OVERLOAD],
            "ships": lambda: station.core.picture.evicted,
            "pairs": lambda: station.core.detector.conflicts.shed,
            "knots": lambda: advising.adviser.counts["clusters_shed"] if (advising := station.core.advising) else 0,
            "messages": lambda: station.publisher.outbox.shed if station.publisher else 0,
            "recorded_lines": lambda: station.recorder.shed if station.recorder else 0,
            "state_records": lambda: station.state.writer.shed if station.state else 0,
        }
        self.faults = Counter({"feed_lost": 0, "worker_lost": 0, "planning_failed": 0, "clock_stepped": 0})
        self.registry = CollectorRegistry()
        self.planning = self._histogram("tss_planning_seconds", "The time that one plan takes.")
        self.detection = self._histogram("tss_detection_seconds", "The time that one look at the picture takes.")
        self.delay = self._histogram(
            "tss_report_to_advice_seconds", "From the newest report that a plan was made from, to its advice."
        )
        ProcessCollector(registry=self.registry)
        self.registry.register(self)

    def collect(self) -> Iterator[Metric]:
        yield from self._health()
        yield from self._picture()
        rejects = {cause.value: self._tally.rejects[cause] for cause in Cause}
        shed = {what: count() for what, count in self.shed.items()}
        faults = {**self.faults, "state_damaged": self._station.state.writer.damaged if self._station.state else 0}
        verdicts = {verdict.value: self._inputs.verdicts[verdict] for verdict in Verdict}
        yield CounterMetricFamily("tss_lines", "Lines read.", self._tally.lines)
        yield _by("cause", CounterMetricFamily, "tss_rejects", "Lines rejected.", rejects)
        yield _by("what", CounterMetricFamily, "tss_shed", "What was dropped under overload.", shed)
        yield _by("fault", CounterMetricFamily, "tss_faults", "Faults that the advisor has met.", faults)
        yield _by("outcome", CounterMetricFamily, "tss_inputs", "Replies and commands.", verdicts)

    def _health(self) -> Iterator[Metric]:
        status = self._station.status()
        live = {feed.name: feed.live for feed in status.feeds}
        ages = {feed.name: feed.age_s for feed in status.feeds if feed.age_s is not None}
        lags = {feed.name: feed.lag_s for feed in status.feeds if feed.lag_s is not None}
        yield GaugeMetricFamily("tss_online", "1 while the status is online.", status.state == "online")
        yield GaugeMetricFamily("tss_broker_connected", "1 while the broker is reached.", bool(status.broker_connected))
        yield GaugeMetricFamily("tss_recording", "1 while the recording is being written.", bool(status.recording))
        yield _by("feed", GaugeMetricFamily, "tss_feed_up", "1 while the feed is live.", live)
        yield _by("feed", GaugeMetricFamily, "tss_feed_age_seconds", "The time since its last AIS message.", ages)
        yield _by("feed", GaugeMetricFamily, "tss_feed_lag_seconds", "How late its reports are, if they tell.", lags)
        yield GaugeMetricFamily("tss_saving_state", "1 while the state is being saved.", bool(status.saving_state))

    def _picture(self) -> Iterator[Metric]:
        core = self._station.core
        standing: Counter[str] = Counter(message.type for message in core.current())
        waiting = len(core.advising.adviser.waiting) if core.advising else 0
        outcomes = {outcome.value: core.picture.outcomes[outcome] for outcome in Outcome}
        yield GaugeMetricFamily("tss_ships", "Ships in the traffic picture.", len(core.picture))
        yield GaugeMetricFamily("tss_encounters", "Active encounters.", standing["encounter"])
        yield GaugeMetricFamily("tss_advisories", "Active advisories.", standing["advisory"])
        yield GaugeMetricFamily("tss_alerts", "Active alerts.", standing["alert"])
        yield GaugeMetricFamily("tss_knots_waiting", "Ships that wait for a plan.", waiting)
        yield _by("outcome", CounterMetricFamily, "tss_reports", "Reports offered to the picture.", outcomes)

    def _histogram(self, name: str, text: str) -> Histogram:
        return Histogram(name, text, buckets=SECONDS, registry=self.registry)


def _by(
    label: str, kind: type[CounterMetricFamily | GaugeMetricFamily], name: str, text: str, values: Mapping[str, float]
) -> Metric:
    family = kind(name, text, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
