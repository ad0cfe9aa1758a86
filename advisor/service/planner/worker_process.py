"""The planner's process, from within: pickled jobs come on standard input, and answers leave on standard output."""

import os
import pickle
import queue
import struct
import sys
import threading
import traceback
from typing import Any, BinaryIO

from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.planning.live.jobs import Answer, Job, solve, warm_up
from advisor.planning.situation import Settings

LENGTH = struct.Struct("!Q")


def framed(content: object) -> bytes:
    """An object pickled for the pipe, with its length before it."""
    data = pickle.dumps(content)
    return LENGTH.pack(len(data)) + data


def _read_questions(pipe: BinaryIO, questions: "queue.SimpleQueue[Any]") -> None:
    """The pipe closes however the daemon ends, and then we end at once, even in the middle of a plan."""
    try:
        while header := pipe.read(LENGTH.size):
            questions.put(pickle.loads(pipe.read(*LENGTH.unpack(header))))
    finally:
        os._exit(0)


def _attempt(job: Job, waters: Waters) -> Answer | str:
    try:
        return solve(job, waters)
    except Exception:  # one situation that the planner cannot take must not cost the others their advice
        return traceback.format_exc()


def main() -> None:
    """Take the chart, and then answer jobs until the pipe closes."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that no library's print lands among the answers
    questions: queue.SimpleQueue[Any] = queue.SimpleQueue()
    pipe = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    threading.Thread(target=_read_questions, args=(pipe, questions), daemon=True).start()
    waters = Waters(*questions.get())
    outlines_of(waters, Settings().clearance_m)  # prepares the land, which must not count against a plan's time
    warm_up()
    job = None  # asks only for a sign of life
    while True:
        answers.write(framed(job and _attempt(job, waters)))
        answers.flush()
        job = questions.get()


if __name__ == "__main__":
    main()
