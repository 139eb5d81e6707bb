"""Draws a study: the objective against the varied parameters."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import replacing
from surefoot.studies.run import Run

_MOST_LINES = 8
_STYLE = {
    # Users' text is not TeX, and stays text in an SVG.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def check_plot_name(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InvalidProblem(f"{path}: A plot's name must end with .png, .svg or .pdf.")


def plot_runs(runs: Sequence[Run], path: Path) -> None:
    """A panel for each varied parameter, with a line for each setting of everything else.

    Where that makes too many lines, it shows the mean and range: over the files, or over all.
    """
    import matplotlib.style
    from matplotlib.figure import Figure

    names = list(runs[0].params) or ["file"]
    with matplotlib.style.context(["tableau-colorblind10", _STYLE]):
        figure = Figure(figsize=(6 * len(names), 4.2), dpi=130, layout="constrained")
        for axes, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names, strict=True):
            _draw_panel(axes, runs, name)
        with replacing(path) as draft:
            figure.savefig(draft)


def _draw_panel(axes: Any, runs: Sequence[Run], name: str) -> None:
    xs = _axis_values([run.params.get(name, run.file) for run in runs])
    lines, averaged = _lines(runs, name)
    for label, members in lines.items():
        objectives: dict[Any, list[float]] = defaultdict(list)
        for member in members:
            if (objective := runs[member].objective) is not None:
                objectives[xs[member]].append(objective)
        points = list(objectives) if isinstance(xs[0], str) else sorted(objectives)
        groups = [objectives[x] for x in points]
        (line,) = axes.plot(points, list(map(fmean, groups)), marker="o", ms=4, label=f" {label}")
        if averaged:
            lows, highs = list(map(min, groups)), list(map(max, groups))
            axes.fill_between(points, lows, highs, color=line.get_color(), alpha=0.15, linewidth=0)
    axes.set(xlabel=name, ylabel="objective (mean and range)" if averaged else "objective")
    axes.grid(alpha=0.25)
    if missing := sum(run.objective is None for run in runs):
        axes.set_title(f"{missing} of {len(runs)} runs have no objective", fontsize=9, loc="right")
    if len(lines) > 1:
        axes.legend(fontsize=8, frameon=False)


def _lines(runs: Sequence[Run], name: str) -> tuple[dict[str, list[int]], bool]:
    """The runs of each line by position, and whether a line's points are means."""
    by_file = name != "file" and len({run.file for run in runs}) > 1
    for with_files in (by_file, False):
        lines = defaultdict(list)
        for position, run in enumerate(runs):
            others = [f"{other}={value}" for other, value in run.params.items() if other != name]
            lines[", ".join([run.file] * with_files + others)].append(position)
        if len(lines) <= _MOST_LINES:
            return lines, by_file and not with_files
    return {"": list(range(len(runs)))}, True


def _axis_values(values: Sequence[Any]) -> list[Any]:
    try:
        return [float(value) for value in values]
    except (TypeError, ValueError):
        return [str(value) for value in values]
