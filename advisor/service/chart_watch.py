"""Notices the day on which a dated chart changes under a running daemon, and reads it again."""

import asyncio
from datetime import date

import structlog

from advisor.chart.model import Chart
from advisor.files.errors import InputError
from advisor.messages.published import utc
from advisor.service.config.settings import Settings
from advisor.service.station import Station

LOOKS_EVERY_S = 1.0  # at the date, rather than sleeping until midnight, as the system's clock may step
RETRY_S = 60.0  # after its files could not be read

log = structlog.get_logger()


async def next_chart(station: Station, settings: Settings) -> Chart:
    """Wait for a day on which other things are in force than the station's chart has, and give that day's chart.

    The status is degraded while the chart in use is not right for the day.
    """
    chart = station.core.waters.chart
    while (today := _today(station)) in chart.unchanged:
        expired = f"the chart was made for the days {chart.valid}: make it again from its source, and restart"
        station.failing["chart"] = None if today in chart.valid else expired
        await asyncio.sleep(LOOKS_EVERY_S)
    while True:
        try:
            chart = await asyncio.to_thread(settings.read_chart, _today(station))
        except InputError as error:
            station.failing["chart"] = f"the chart is out of date, and cannot be read again: {error}"
            await asyncio.sleep(RETRY_S)
        else:
            log.warning("the chart has changed with the date, and has been read again", doubts=list(chart.doubts))
            return chart


def _today(station: Station) -> date:
    return utc(station.utc_now()).date()
