"""Shortest-path networks of the 9th DIMACS Implementation Challenge: `.gr`, with `.co`."""

import re
from collections.abc import Iterator
from pathlib import PurePath

import numpy as np

from surefoot.arrays import Array
from surefoot.files.source import Source
from surefoot.formats.plain_text import narrowed
from surefoot.formats.positions import fit_the_globe, position_columns
from surefoot.model.column import Column
from surefoot.model.problem import Problem
from surefoot.text import count, number, quoted

MOST_UNUSED_NODES = 10**6
_HEADER = re.compile(r"^[ \t]*p[ \t]+sp[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*$", re.MULTILINE)
_RECORD = np.dtype([("tag", "U2"), ("values", np.float64, 3)])
_SHAPES = {"a": "a FROM TO LENGTH", "v": "v NODE X Y"}
_MICRODEGREES = 1e6


def read_problem(source: Source) -> Problem:
    name = PurePath(source.name)
    if name.suffix.lower() == ".co":
        network = source.sibling(f"{name.stem}.gr")
        if network is None:
            raise source.error(f"It holds coordinates only. Open their network, {name.stem}.gr.")
        source.notice(f"{name} holds coordinates, so their network {network.name} was opened.")
        source = network
    text = source.text()
    header = _HEADER.search(text)
    if header is None:
        raise source.error("It lacks the line 'p sp NODES ARCS' of a DIMACS shortest-path file.")
    node_count, arc_count = int(header[1]), int(header[2])
    arcs = _records(source, text, "a", arc_count)
    _check_ends(source, text, arcs[:, :2], node_count)
    if node_count > 2 * arc_count + MOST_UNUSED_NODES:
        raise source.error(
            f"It declares {node_count} nodes for {count(arc_count, 'arc')}; the limit is "
            f"{MOST_UNUSED_NODES:,} nodes that no arc could touch."
        )
    positions, geographic = _positions(source, node_count)
    return Problem.from_arrays(
        map(str, range(1, node_count + 1)),
        arcs[:, 0] - 1,
        arcs[:, 1] - 1,
        nodes=positions,
        edges={"length": narrowed(arcs[:, 2])},
        geographic=geographic,
    )


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank, comments or the problem line."""
    for line_number, line in enumerate(text.split("\n"), 1):
        if line.lstrip()[:1] not in "cp":
            yield line_number, line


def _records(source: Source, text: str, tag: str, declared: int | None = None) -> Array:
    """The three numbers of each line, all of which start with `tag`."""
    lines = [line for _, line in _lines(text)]
    if declared is not None and len(lines) < declared:
        raise source.error(
            f"It declares {count(declared, 'arc')} but has {len(lines)}; the file looks truncated."
        )
    values = _parsed(lines, tag)
    if values is None:
        line_number, line = list(_lines(text))[_first_unreadable(lines, tag)]
        message = f"Expected '{_SHAPES[tag]}', with numbers, but found {quoted(line.strip())}."
        raise source.error(message, line=line_number)
    if declared is not None and len(lines) > declared:
        source.notice(f"The file declares {count(declared, 'arc')}; all {len(lines)} were read.")
    return values


def _parsed(lines: list[str], tag: str) -> Array | None:
    if not lines:
        return np.empty((0, 3))
    try:
        records = np.loadtxt(lines, dtype=_RECORD, comments=None, ndmin=1)
    except ValueError:
        return None
    return records["values"] if (records["tag"] == tag).all() else None


def _first_unreadable(lines: list[str], tag: str) -> int:
    low, high = 0, len(lines)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if _parsed(lines[low:middle], tag) is None else (middle, high)
    return low


def _check_ends(source: Source, text: str, ends: Array, node_count: int) -> None:
    wrong = ~((ends >= 1) & (ends <= node_count) & (ends == np.floor(ends)))
    if wrong.any():
        arc, end = np.argwhere(wrong)[0]
        raise source.error(
            f"The arc names node {number(ends[arc, end])}, but the nodes are 1 to {node_count}.",
            line=list(_lines(text))[arc][0],
        )


def _positions(source: Source, node_count: int) -> tuple[dict[str, Column], bool]:
    stem = PurePath(source.name).stem
    # The Challenge's travel-time networks share the coordinates of their distance networks.
    companion = source.sibling(f"{stem}.co", f"{stem.replace('-t.', '-d.')}.co")
    if companion is None:
        return {}, False
    listed, x, y = _records(companion, companion.text(), "v").T
    # The Challenge gives millionths of a degree. Map grids in metres stay below ten million.
    geographic = bool((np.abs([x, y]) > 1e7).any()) and fit_the_globe(
        x / _MICRODEGREES, y / _MICRODEGREES
    )
    scale = _MICRODEGREES if geographic else 1
    columns = position_columns(np.arange(1, node_count + 1), listed, x / scale, y / scale)
    return columns, geographic and bool(columns)
