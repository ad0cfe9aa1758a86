"""A closed-loop run for a person: in words, and ready to be drawn."""

from dataclasses import replace

from advisor.export.sailed_plot import Sailed
from advisor.messages.published import AdvisoryMessage
from advisor.planning.plan import Passage
from advisor.sea.trajectory import Trajectory
from advisor.simulation.closed_loop import START, Run, Voyage
from advisor.simulation.listener import Listener
from advisor.simulation.outcome import Outcome


def story_of(run: Run, outcome: Outcome) -> list[str]:
    """The verdict, each new advisory, and what the advice cost, as lines of text."""
    lines = [f"{outcome.name}: {_verdict(outcome)}"]
    lines += [f"  {advisory.time:%H:%M:%S} to {voyage.ship.id}: {advisory.text}" for voyage, advisory in _news(run)]
    counts = f"advisories {outcome.advisories}, revisions {outcome.revisions}"
    return [*lines, f"  Way lost {outcome.way_loss:.1%}, time lost {outcome.time_loss:.1%}, {counts}."]


def as_sailed(run: Run) -> Sailed:
    """The tracks and the advice of a run, as `plot_sailed` takes them."""
    advice = [
        (voyage.motions[second].position, advisory)
        for voyage, advisory in _news(run)
        if (second := round(advisory.time.timestamp() - START)) < len(voyage.motions)
    ]
    return Sailed(run.scenario.name, run.scenario.waters, [_passage(voyage) for voyage in run.voyages], advice)


def _verdict(outcome: Outcome) -> str:
    if outcome.closest is None or outcome.least_approach_factor is None:
        return "no ships to keep apart"
    entered = "a domain was ENTERED" if outcome.least_approach_factor < 1 else "no domain was entered"
    least = f"least approach factor {outcome.least_approach_factor:.2f}, between {' and '.join(outcome.closest)}"
    return f"{'COLLISION' if outcome.collision else entered} ({least})"


def _news(run: Run) -> list[tuple[Voyage, AdvisoryMessage]]:
    """The advisories without their renewals."""
    voyages = {voyage.mmsi: voyage for voyage in run.voyages}
    first: dict[object, AdvisoryMessage] = {}
    for message in run.messages:
        if isinstance(message, AdvisoryMessage):
            first.setdefault((message.id, message.revision, message.urgency, message.state), message)
    return [(voyages[advisory.mmsi], advisory) for advisory in first.values()]


def _passage(voyage: Voyage) -> Passage:
    ship, track = replace(voyage.ship, cooperative=isinstance(voyage.vessel.crew, Listener)), voyage.track()
    ends = replace(track, waypoint_times=track.waypoint_times[[0, -1]])
    return Passage(ship, Trajectory.at_speed(track.points[[0, -1]], ship.speed), ends, 0.0)
