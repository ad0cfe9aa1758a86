import os
from contextlib import ExitStack

import pytest

from tests.programs import Mosquitto
from tests.service.rig import Advisor, AisFeed, Subscriber, overtaking


class Harbour:
    """Starts the parts of a test, and stops them after it."""

    def __init__(self, folder, stack):
        self.folder, self._stack = folder, stack

    def broker(self, *settings, started=True):
        broker = Mosquitto(self.folder, *settings)
        self._stack.callback(lambda: hasattr(broker, "process") and broker.process.kill())
        return broker.start() if started else broker

    def feed(self, ships=None, **options):
        feed = AisFeed(overtaking() if ships is None else ships, **options).start()
        self._stack.callback(feed.stop)
        return feed

    def subscriber(self, *arguments, **options):
        subscriber = Subscriber(*arguments, **options)
        self._stack.callback(subscriber.close)
        return subscriber

    def command(self, *arguments, **options):
        advisor = Advisor(self.folder, *arguments, **options)
        self._stack.callback(lambda: (advisor.process.kill(), advisor.process.wait(), print(advisor.log)))
        return advisor

    def run(self, feed, broker_url, *arguments, chart="gdansk", **options):
        return self.command(
            "run", "--source", feed.url, "--chart", chart, "--broker", broker_url, *arguments, **options
        )

    def watch(self, *arguments, feed=None, **options):
        """A daemon between an overtaking and Mosquitto, and a subscriber who holds its first advisory."""
        feed, broker = feed or self.feed(), self.broker()
        subscriber = self.subscriber(broker.port)
        advisor = self.run(feed, broker.url, *arguments, **options)
        subscriber.await_advice()
        return feed, broker, advisor, subscriber


@pytest.fixture
def harbour(tmp_path):
    with ExitStack() as stack:
        yield Harbour(tmp_path, stack)


@pytest.fixture(autouse=True)
def no_settings_from_outside(monkeypatch):
    for name in [name for name in os.environ if name.startswith("TSS_")]:
        monkeypatch.delenv(name)
