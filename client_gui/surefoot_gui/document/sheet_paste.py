"""Pastes a block of cells from a spreadsheet. It goes in whole or not at all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surefoot.arrays import Array
from surefoot.errors import InvalidProblem
from surefoot.model.problem import NodeIds, Problem
from surefoot.text import count
from surefoot_gui.document.columns import appended
from surefoot_gui.document.layout import positioned
from surefoot_gui.document.positions import AXES
from surefoot_gui.document.sheets import Heading, Sheet

Cells = dict[Heading, list[str]]


def pasted_cells(sheet: Sheet, grid: Sequence[Sequence[str]], rows: Array, column: int) -> Problem:
    """`grid` typed into `rows`, from the heading at `column` rightward.

    A first row of headings, with the elements' names or ends among them, decides instead where
    each cell goes. Rows that name new nodes or edges add them.
    """
    width = max(map(len, grid), default=0)
    padded = [[*row, *[""] * (width - len(row))] for row in grid]
    if len(padded) > 1 and any(sheet.heading_called(cell) for cell in padded[0]):
        headings = [sheet.heading_called(cell) or Heading(cell.strip()) for cell in padded.pop(0)]
    else:
        headings = sheet.headings[column : column + width]
        if len(headings) < width:
            raise InvalidProblem(f"The pasted cells need {count(width, 'column')} from here on.")
        if len(padded) <= len(rows):
            return _typed(sheet, _by_heading(headings, padded), rows[: len(padded)])
    cells = {
        heading: texts
        for heading, texts in _by_heading(headings, padded).items()
        if heading.name and not heading.is_result
    }
    own = {heading.name: texts for heading, texts in cells.items() if heading.is_own}
    if sheet.side == "nodes" and "id" in own:
        problem = _with_nodes(sheet.problem, own["id"])
        rows = np.array([problem.node_ids.positions[name] for name in own["id"]])
    elif sheet.side == "edges" and {"source", "target"} <= own.keys():
        problem, rows = _with_edges(sheet.problem, own["source"], own["target"])
    elif len(padded) <= len(rows):
        return _typed(sheet, cells, rows[: len(padded)])
    else:
        raise InvalidProblem(
            f"The clipboard has {count(len(padded), 'row')}, and there is room for {len(rows)}."
        )
    attributes = {h: texts for h, texts in cells.items() if not h.identifies}
    return positioned(_typed(replace(sheet, problem=problem), attributes, rows))


def _by_heading(headings: Sequence[Heading], grid: Sequence[Sequence[str]]) -> Cells:
    return {heading: [row[at].strip() for row in grid] for at, heading in enumerate(headings)}


def _typed(sheet: Sheet, cells: Cells, rows: Array) -> Problem:
    for heading, texts in cells.items():
        if sheet.side == "nodes" and heading.name in AXES and not any(texts):
            continue
        sheet = replace(sheet, problem=sheet.edited(heading, rows, texts))
    return sheet.problem


def _with_nodes(problem: Problem, names: Sequence[str]) -> Problem:
    if not all(names):
        raise InvalidProblem("A pasted row has no name for its node.")
    new = [name for name in dict.fromkeys(names) if name not in problem.node_ids.positions]
    return replace(
        problem,
        node_ids=NodeIds((*problem.node_ids, *new)),
        nodes=appended(problem.nodes, problem.node_count, {}, len(new)),
    )


def _with_edges(problem: Problem, tails: list[str], heads: list[str]) -> tuple[Problem, Array]:
    """The problem with an edge for each row, and their positions. The second row between two
    nodes means their second edge."""
    problem = _with_nodes(problem, [end for ends in zip(tails, heads, strict=True) for end in ends])
    unclaimed: dict[tuple[int, int], list[int]] = {}
    for edge, ends in enumerate(
        zip(problem.sources.tolist(), problem.targets.tolist(), strict=True)
    ):
        unclaimed.setdefault(ends, []).append(edge)
    known, rows = problem.node_ids.positions, []
    new: list[tuple[int, int]] = []
    for tail, head in zip(tails, heads, strict=True):
        if edges := unclaimed.get((known[tail], known[head])):
            rows.append(edges.pop(0))
        else:
            rows.append(problem.edge_count + len(new))
            new.append((known[tail], known[head]))
    sources, targets = np.array(new, dtype=np.int32).reshape(-1, 2).T
    grown = replace(
        problem,
        sources=np.concatenate([problem.sources, sources]),
        targets=np.concatenate([problem.targets, targets]),
        edge_directed=np.append(problem.edge_directed, np.full(len(new), problem.directed)),
        edges=appended(problem.edges, problem.edge_count, {}, len(new)),
    )
    return grown, np.array(rows)
