"""The log, on standard error: lines for a person on a terminal, JSON for a collector."""

import logging
import sys

import structlog
from structlog.typing import EventDict, Processor, WrappedLogger


def _spare_a_person(logger: WrappedLogger, method: str, event: EventDict) -> EventDict:
    """Drop the log of an advisory's phases, which one who reads the advice on this same terminal does not need."""
    if "advisory" in event:
        raise structlog.DropEvent
    return event


def start_logging(level: str) -> None:
    """Send the log to standard error, from this level up."""
    on_terminal = sys.stderr.isatty()
    renderer: Processor = (
        structlog.dev.ConsoleRenderer(repr_native_str=True, sort_keys=False, pad_event_to=0)  # repr tames escapes
        if on_terminal
        else structlog.processors.JSONRenderer()
    )
    structlog.configure(
        processors=[
            *([_spare_a_person] if on_terminal and sys.stdout.isatty() and level != "debug" else []),
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper("%H:%M:%S" if on_terminal else "iso", utc=True, key="timestamp"),
            renderer,
        ],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda: structlog.PrintLogger(sys.stderr),  # looked up each time: a progress bar redirects it
    )
    for library in ("amqtt", "mqtt", "aiohttp.server"):  # they log each client's mishap with a traceback
        logging.getLogger(library).setLevel(logging.CRITICAL)
