"""The runs of a study as lines: one varied parameter across, a line for each value of another."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from surefoot.arrays import Array
from surefoot.cli.summary import shown
from surefoot.model.playback import Tone
from surefoot.studies.run import Run
from surefoot_gui.charts.axes import NameAxis
from surefoot_gui.charts.plot import Plot
from surefoot_gui.document.cells import title_of
from surefoot_gui.theme import Theme

OWN_FIGURES = ("objective", "bound", "seconds")


def figures_of(runs: Sequence[Run]) -> list[str]:
    """What can be plotted: every run's own figures, then the metrics that are numbers."""
    metrics = (
        name
        for run in runs
        for name, value in run.metrics.items()
        if isinstance(value, int | float)
    )
    return list(dict.fromkeys([*OWN_FIGURES, *metrics]))


def settings_text(run: Run) -> str:
    return ", ".join(f"{name} = {shown(value)}" for name, value in run.params.items())


def describe(run: Run) -> str:
    figures = {"status": run.status, "objective": run.objective, "bound": run.bound}
    lines = [f"{name}: {shown(value)}" for name, value in figures.items() if value is not None]
    return "\n".join(filter(None, [settings_text(run), *lines, run.error]))


def draw_study(
    runs: Sequence[Run], grid: Sequence[dict[str, Any]], figure: str, theme: Theme
) -> Plot:
    """The plot's rows are `runs`; `grid` holds every combination, run yet or not.

    Runs without the figure are crosses along the top.
    """
    across, *others = grid[0]
    plot = Plot(theme)
    plot.setAccessibleName("Results of the study")
    plot.describe = lambda row: describe(runs[row])
    values = list(dict.fromkeys(params[across] for params in grid))
    positions, axis = _positions(values)
    plot.set_axes(title_of(across), title_of(figure), bottom=axis)
    place = dict(zip(values, positions.tolist(), strict=True))
    x = np.array([place[run.params[across]] for run in runs])
    y = np.array([_figure(run, figure) for run in runs], dtype=float)

    def line_of(params: Any) -> str:
        return ", ".join(f"{name} = {shown(params[name])}" for name in others)

    lines = list(dict.fromkeys(map(line_of, grid)))
    line_of_run = np.array([line_of(run.params) for run in runs], dtype=object)
    for shade, line in enumerate(lines):
        rows = np.flatnonzero(line_of_run == line)
        rows, color = rows[np.argsort(x[rows], kind="stable")], theme.series_color(shade)
        if axis is None and np.isfinite(y[rows]).any():
            plot.add_lines(x[rows], y[rows], color)
        # Earlier lines have larger points, which stay in sight where two runs tie.
        plot.add_points(x[rows], y[rows], color, size=10 + 4 * min(len(lines) - 1 - shade, 2))
        if line and len(lines) <= len(theme.series):
            plot.explain("●", color, line)
    missing = ~np.isfinite(y)
    if missing.any():
        known = y[~missing] if not missing.all() else np.zeros(1)
        y[missing] = known.max() + 0.12 * (np.ptp(known) or 1)
        plot.add_points(x[missing], y[missing], theme.tone(Tone.BAD), size=13, symbol="x")
        plot.explain("✕", theme.tone(Tone.BAD), "infeasible, failed or none")
    plot.set_rows(x, x, y)
    return plot


def _positions(values: Sequence[Any]) -> tuple[Array, NameAxis | None]:
    """Numbers stand at their value, anything else in order under its name."""
    try:
        numbers = np.array(values, dtype=float)
    except ValueError:
        numbers = np.array([np.nan])
    if np.isfinite(numbers).all():
        return numbers, None
    order = np.arange(len(values), dtype=float)
    return order, NameAxis("bottom", order, [shown(value) for value in values])


def _figure(run: Run, name: str) -> float | None:
    value = getattr(run, name) if name in OWN_FIGURES else run.metrics.get(name)
    return value if isinstance(value, int | float) else None
