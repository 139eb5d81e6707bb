"""Which edges of a table run one way."""

import numpy as np

from surefoot.arrays import Flags, Indices
from surefoot.formats.sheets.headers import role_word
from surefoot.formats.sheets.settings import Settings
from surefoot.formats.sheets.sheet import SheetTable
from surefoot.text import quoted
from surefoot.values import FALSE_WORDS, TRUE_WORDS

_KINDS = {"directed": True, "undirected": False}
_FLAGS = dict.fromkeys(TRUE_WORDS, True) | dict.fromkeys(FALSE_WORDS, False) | _KINDS


def take_directions(
    table: SheetTable, sources: Indices, targets: Indices, settings: Settings
) -> tuple[Flags, bool]:
    """Each edge's direction and the graph's. The column that tells them gets the role."""
    stated = table.sheet.source.options.get("directed")
    if stated is None:
        stated = settings.values.get("directed")
    default = stated is not False
    column = _direction_column(table, sources, targets)
    if column is None:
        if stated is None:
            table.notice("each row is a one-way edge. For two-way edges: -i directed=false.")
        return np.full(len(sources), default), default
    table.roles["directed"] = column
    one_way = _flags(table, column, default)
    if stated is None:
        return one_way, bool(2 * one_way.sum() >= len(one_way))
    if table.sheet.source.options.get("directed") is not None and (one_way != stated).any():
        table.notice(f"{table.describe(column)} overrides the option 'directed'.")
    return one_way, default


def _direction_column(table: SheetTable, sources: Indices, targets: Indices) -> int | None:
    words = [role_word(header) for header in table.header]
    if "directed" in words:
        return words.index("directed")
    if "type" in words:  # Gephi's name for it.
        kinds = _words_in(table, words.index("type"))
        if kinds and kinds <= _KINDS.keys():
            return words.index("type")
    if "oneway" in words and _words_in(table, words.index("oneway")) <= _FLAGS.keys():
        column = words.index("oneway")
        two_way = ~_flags(table, column, True)
        tails, heads = sources[two_way].astype(np.int64), targets[two_way].astype(np.int64)
        # OSMnx lists a two-way street once for each direction, and those rows are one way each.
        if not np.isin(heads << 32 | tails, tails << 32 | heads).all():
            table.notice(f"{table.describe(column)} tells which edges run one way.")
            return column
    return None


def _words_in(table: SheetTable, column: int) -> set[str]:
    return {str(cell).casefold() for cell in set(table.columns[column])} - {""}


def _flags(table: SheetTable, column: int, default: bool) -> Flags:
    cells = table.columns[column]
    flags = {"": default}
    for cell in dict.fromkeys(cells):
        if cell != "":
            if str(cell).casefold() not in _FLAGS:
                message = f"Expected true or false, but found {quoted(cell)}."
                raise table.error(message, cells.index(cell), column)
            flags[cell] = _FLAGS[str(cell).casefold()]
    return np.fromiter(map(flags.__getitem__, cells), bool, len(cells))
