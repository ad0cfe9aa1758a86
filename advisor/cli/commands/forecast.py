"""`tss-advisor forecast`: where each ship in a log may go."""

from advisor.cli import watch
from advisor.cli.logs import DateOrderFlag, LogsArgument, StartFlag, open_logs
from advisor.cli.output import JsonFlag, for_a_person, print_lines, tell
from advisor.messages.published import ForecastMessage
from advisor.watch.forecasting import Forecasting

SHOWN_AHEAD_S = 600


def forecast(
    logs: LogsArgument,
    chart: watch.ChartFlag = None,
    bbox: watch.BboxFlag = None,
    safety_depth: watch.SafetyDepthFlag = None,
    date_order: DateOrderFlag = None,
    start: StartFlag = None,
    config: watch.ConfigFlag = None,
    no_advice: watch.IgnoredNoAdviceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Print each ship's futures at every whole minute, with the radius that holds her nine times in ten.

    Example: tss-advisor forecast traffic.nmea.gz --chart gdansk
    """
    settings, waters = watch.prepare(config, chart=chart, bbox=bbox, safety_depth=safety_depth, no_advice=True)
    in_words = for_a_person(as_json)
    with open_logs(logs, date_order, start) as reports:
        waters, reports = watch.on_the_day_of(reports, settings, waters)
        forecasting = Forecasting(settings.core(waters))
        for message in forecasting.play(reports):
            if in_words:
                print_lines(_in_words(message))
            else:
                print(message.to_json())
        scale = forecasting.calibrations[SHOWN_AHEAD_S].scale
        tell(f"In this traffic the radii ten minutes ahead came to {scale:.2f} times those of the fitted model.")


def _in_words(message: ForecastMessage) -> str:
    futures = (
        f"{future.kind} {future.weight:.0%}: {point.lat:.4f}, {point.lon:.4f} within {point.radius_m:.0f} m"
        for future in message.futures
        for point in future.points
        if point.ahead_s == SHOWN_AHEAD_S
    )
    return f"{message.time:%H:%M}  {message.mmsi:09}  in 10 min  {'; '.join(futures)}"
