"""`tss-advisor demo`: simulated traffic through the real daemon, with its page."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from advisor.chart.model import Chart
from advisor.cli import watch
from advisor.cli.output import JsonFlag, tell
from advisor.cli.printing import printing_in_background
from advisor.messages.summary import Said
from advisor.service.config.settings import Settings
from advisor.service.daemon import Daemon
from advisor.service.listening import Address
from advisor.service.tasks import run_stoppable, until_one_ends
from advisor.simulation.demo.shore_station import DemoStation

AREA = "demo"  # never a real area's name by default: the broker may be a real one
FOR_EVER_S = 1e9


def demo(
    duration: Annotated[
        float | None,
        typer.Option("--duration", metavar="S", min=0, help="Stop after this long. Default: run until Ctrl-C."),
    ] = None,
    area: Annotated[str, typer.Option("--area", metavar="NAME", help="The topics are tss/NAME/...")] = AREA,
    broker: watch.BrokerFlag = None,
    embedded_broker: watch.EmbeddedBrokerFlag = None,
    http: watch.HttpFlag = None,
    record: watch.RecordFlag = None,
    config: watch.ConfigFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Simulated traffic in the Gulf of Gdańsk, as NMEA, through the real daemon. It needs no set-up.

    Example: tss-advisor demo --duration 60
    """
    settings, chart = watch.prepare(
        config, chart=["gdansk"], area=area, broker=broker, embedded_broker=embedded_broker, http=http, record=record
    )
    with TemporaryDirectory(prefix="tss-demo-") as state:  # never a real area's, whatever the settings say
        own = settings.model_copy(update={"state": Path(state)})
        run_stoppable(lambda stop: _demo(own, chart, FOR_EVER_S if duration is None else duration, as_json, stop))


async def _demo(settings: Settings, chart: Chart, duration_s: float, as_json: bool, stop: asyncio.Event) -> None:
    loop, station = asyncio.get_running_loop(), DemoStation(chart.plane)
    settings = settings.model_copy(update={"source": (station.url,), "feed_timeout_s": FOR_EVER_S})

    with printing_in_background(as_json, lambda: loop.call_soon_threadsafe(stop.set)) as out:

        def on_messages(messages: list[Said]) -> None:
            out.put(messages)
            station.hear(messages)

        async def sail() -> None:
            await daemon.ready.wait()  # the ships and the duration wait for the planner
            await until_one_ends(station.transmit(daemon.utc, daemon.inputs.from_ship), asyncio.sleep(duration_s))

        daemon = Daemon(settings, chart, on_messages, any_broker_port=True)
        _welcome(daemon, settings)
        await daemon.run(lambda: until_one_ends(stop.wait(), sail()))


def _welcome(daemon: Daemon, settings: Settings) -> None:
    tell("Simulated ships in the Gulf of Gdańsk, in real time. Most of them follow their advice. Ctrl-C stops.")
    if daemon.http:
        tell(f"  The desk:   http://{Address.to_reach(daemon.http)}/")
        tell("              Open it now: an alarm is coming, and then one every ten minutes.")
    broker = daemon.broker
    tell(f"  The advice: mosquitto_sub -h {broker.host} -p {broker.port} -t '{settings.topic_prefix}advisories/#' -v")
