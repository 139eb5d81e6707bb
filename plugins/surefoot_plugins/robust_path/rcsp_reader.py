"""Reads OR-Library's resource-constrained shortest path files (Beasley and Christofides)."""

import math
from collections.abc import Iterator

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Problem, Source
from surefoot.text import count, number, quoted

_LARGEST = 1e15


def recognises(source: Source) -> bool:
    """Three whole numbers, then a line of lower limits and one of upper limits."""
    lines = [line.split() for line in source.head.splitlines() if line.strip()][:3]
    if len(lines) < 3 or len(lines[0]) != 3:
        return False
    if not all(word.isdecimal() for word in lines[0]):
        return False
    is_limits = (str(len(line)) == lines[0][2] and _are_numbers(line) for line in lines[1:])
    return all(is_limits)


def read(source: Source) -> Problem:
    """The path runs from the first vertex to the last. What a vertex uses is put on its arcs.

    The file is a stream of numbers: the counts of vertices, arcs and resources; lower limits;
    upper limits; each vertex's uses; then each arc's tail, head, cost and uses.
    """
    lines, values = _numbers(source)
    counts = values[:3]
    if len(counts) < 3 or (counts != counts.round()).any() or (counts < (1, 0, 1)).any():
        raise source.error(
            "It must start with the numbers of vertices, arcs and resources.", line=lines[0]
        )
    vertex_count, arc_count, resource_count = map(int, counts)
    first_arc = 3 + (2 + vertex_count) * resource_count
    expected = first_arc + arc_count * (3 + resource_count)
    if len(values) != expected:
        raise source.error(
            f"With {count(vertex_count, 'vertex', 'vertices')}, {count(arc_count, 'arc')} and "
            f"{count(resource_count, 'resource')} it should hold {expected} numbers, "
            f"but holds {len(values)}.",
            line=lines[min(expected, len(lines) - 1)],
        )
    lower, upper, *_ = by_resource = values[3:first_arc].reshape(-1, resource_count)
    vertex_uses = by_resource[2:]
    if (lower > 0).any():
        raise source.error("Lower limits above 0 are not supported.", line=lines[3])
    arcs = values[first_arc:].reshape(arc_count, 3 + resource_count)
    ends = arcs[:, :2]
    strays = np.argwhere((ends != ends.round()) | (ends < 1) | (ends > vertex_count))
    if len(strays):
        arc, end = strays[0]
        raise source.error(
            f"There is no vertex {number(ends[arc, end])}: they run from 1 to {vertex_count}.",
            line=lines[first_arc + arc * arcs.shape[1] + end],
        )
    tails, heads = ends.T.astype(np.int32) - 1
    uses = arcs[:, 3:] + vertex_uses[heads]
    uses[tails == 0] += vertex_uses[0]
    if vertex_uses.any():
        source.notice("What each vertex uses was added to the arcs into it.")
    names = [f"resource_{resource}" for resource in range(1, resource_count + 1)]
    return Problem.from_arrays(
        map(str, range(1, vertex_count + 1)),
        tails,
        heads,
        edges={"cost": arcs[:, 2], **dict(zip(names, uses.T, strict=True))},
        solver="robust-path",
        params={
            "source": "1",
            "target": str(vertex_count),
            "limits": dict(zip(names, upper.tolist(), strict=True)),
        },
    )


def _numbers(source: Source) -> tuple[list[int], Floats]:
    """Every number in the file, and the line of each."""
    lines, values = [], []
    for line, word in _words(source.text()):
        if not _are_numbers([word]):
            raise source.error(f"{quoted(word)} is not a number.", line=line)
        lines.append(line)
        values.append(float(word))
    return lines or [1], np.array(values)


def _words(text: str) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(text.split("\n"), 1):
        for word in content.split():
            yield line, word


def _are_numbers(words: list[str]) -> bool:
    try:
        return all(math.fabs(float(word)) < _LARGEST for word in words)
    except ValueError:
        return False
