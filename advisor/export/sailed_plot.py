"""Closed-loop runs as a picture: each ship's route, what she truly sailed, and where she was advised to manoeuvre."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from advisor.chart.waters import Waters
from advisor.export.chart_plot import literal, save_figure
from advisor.export.plan_plot import DANGER, INK, draw_passages, panels
from advisor.messages.published import Action, AdvisoryMessage, Urgency
from advisor.planning.plan import Passage

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Sailed(NamedTuple):
    """One run, as it is drawn."""

    name: str
    waters: Waters
    passages: list[Passage]  # each with the track that she sailed
    advice: list[tuple[complex, AdvisoryMessage]]  # each revision and each end, and where she was when it came


def plot_sailed(runs: Sequence[Sailed], path: Path) -> None:
    """Draw the runs side by side, in the format of the file's suffix."""
    figure, each = panels(len(runs), "as sailed")
    for axes, run in zip(each, runs, strict=True):
        least = draw_passages(axes, run.waters, run.passages)
        for place, advisory in run.advice:
            _mark(axes, place, advisory)
        if marks := dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True)):
            axes.legend(marks.values(), marks.keys(), loc="best", fontsize=8)
        title = literal(run.name[:50]) + ("" if least is None else f"\nleast approach factor {least:.2f}")
        axes.set_title(title, color=DANGER if least is not None and least < 1 else "black")
    save_figure(figure, path)


def _mark(axes: "Axes", place: complex, advisory: AdvisoryMessage) -> None:
    if advisory.action is not Action.STAND_ON:
        kind = "advice ends" if advisory.ended else f"{advisory.urgency} advice"
        colour = DANGER if advisory.urgency is Urgency.URGENT and not advisory.ended else INK
        axes.plot(place.real, place.imag, "s" if advisory.ended else "D", color=colour, mfc="w", ms=5, label=kind)
