"""Sorting, filtering and searching a sheet."""

import operator
import re

import numpy as np

from surefoot.arrays import Array, Flags
from surefoot.model.column import Column
from surefoot.model.problem import Problem
from surefoot_gui.document.cells import shown
from surefoot_gui.document.positions import AXES
from surefoot_gui.document.selection import SIDES, Selection
from surefoot_gui.document.sheets import Sheet

_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_CONDITION = re.compile(rf"(.+?)\s*({'|'.join(_COMPARISONS)})\s*(.*)")


def matching(sheet: Sheet, query: str) -> Flags:
    """The rows that meet a condition such as `length > 5`, or that contain the text."""
    query = query.strip()
    condition = _CONDITION.fullmatch(query)
    if condition and (heading := sheet.heading_called(condition[1])):
        return _meeting(sheet.column(heading), condition[2], condition[3])
    found = np.full(len(sheet), not query)
    for heading in sheet.headings if query else ():
        column = sheet.column(heading)
        if column.values.dtype == object:
            wanted = query.casefold()
            found |= np.array([wanted in text for text in _texts(column)], dtype=bool)
        elif heading.name not in AXES and _number(query) is not None:
            found |= _meeting(column, "=", query)
    return found


def sorted_rows(column: Column, descending: bool) -> Array:
    """Numbers by size, also where they are names; then text; gaps last."""
    keys = column.values
    if keys.dtype == object:
        texts = _texts(column)
        try:
            keys = np.array(texts, dtype=np.float64)
        except ValueError:
            ranks = {text: rank for rank, text in enumerate(sorted(set(texts), key=_natural))}
            keys = np.array([ranks[text] for text in texts])
    keys = keys.astype(np.float64)
    return np.lexsort((-keys if descending else keys, ~column.mask))


def search(problem: Problem, query: str) -> Selection:
    """The node or route of this name; else the nodes, or else the edges or routes, that match."""
    query = query.strip()
    if not query:
        return Selection()
    if query in problem.node_ids.positions:
        return Selection(nodes=[problem.node_ids.positions[query]])
    if named := [at for at, route in enumerate(problem.routes) if route.id == query]:
        return Selection(routes=named)
    for side in SIDES:
        rows = np.flatnonzero(matching(Sheet(problem, side), query))
        if len(rows):
            return Selection(**{side: rows})
    return Selection()


def _meeting(column: Column, sign: str, wanted: str) -> Flags:
    compare, amount = _COMPARISONS[sign], _number(wanted)
    if not wanted:
        return ~column.mask if sign == "=" else column.mask
    if amount is not None and column.values.dtype != object:
        return np.asarray(compare(column.values, amount) & column.mask)
    key = _natural(wanted.casefold())
    verdicts = {text: compare(_natural(text), key) for text in set(_texts(column))}
    return np.array([verdicts[text] for text in _texts(column)], dtype=bool) & column.mask


def _texts(column: Column) -> list[str]:
    return [(cell if type(cell) is str else shown(cell)).casefold() for cell in column.to_list()]


def _natural(text: str) -> list[str]:
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", text)]


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
