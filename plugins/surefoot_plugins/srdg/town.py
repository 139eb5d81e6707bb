"""A made-up town on a river."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Problem, Shape
from surefoot_plugins.srdg.flood import distances_to, driving_times, with_flood

_MAIN_STREET_EVERY = 4


def flooded_town(options: Mapping[str, Any]) -> Problem:
    """A crooked grid on both banks of a winding river. Main streets have two lanes and bridges;
    the others are narrow and end at the water."""
    columns, rows, block = options["columns"], options["rows"], options["block"]
    chance = np.random.default_rng(options["seed"])
    phase = chance.uniform(0, 2 * np.pi)

    def bend(x: Floats) -> Floats:
        return np.asarray(0.7 * np.sin(phase + x / 2))

    row, column = np.divmod(np.arange(rows * columns), columns)
    x = column + chance.uniform(-0.2, 0.2, len(row))
    south_rows = rows // 2 if options["south_rows"] is None else options["south_rows"]
    bank_row = row - south_rows + 0.5
    y = bank_row + chance.uniform(-0.2, 0.2, len(row)) + bend(x) / (1 + np.abs(bank_row) / 4)
    positions = np.round(block * np.column_stack([x, y]), 1)
    course = np.arange(-1, columns + 0.1, 0.25)
    river = np.round(block * np.column_stack([course, bend(course)]), 1)

    along, across = np.flatnonzero(column < columns - 1), np.flatnonzero(row < rows - 1)
    tails, heads = np.concatenate([along, across]), np.concatenate([along + 1, across + columns])
    is_main = np.concatenate([row[along], column[across]]) % _MAIN_STREET_EVERY == 1
    is_narrow = ~is_main & (bank_row[tails] * bank_row[heads] > 0)
    sources = np.concatenate([tails[is_main], heads[is_main], tails[is_narrow]])
    targets = np.concatenate([heads[is_main], tails[is_main], heads[is_narrow]])
    lengths = np.round(np.linalg.norm(positions[sources] - positions[targets], axis=1), 1)
    streets = Problem.from_arrays(
        map(_square, column.tolist(), row.tolist()),
        sources,
        targets,
        directed=np.arange(len(sources)) < 2 * is_main.sum(),
        nodes={"x": positions[:, 0], "y": positions[:, 1]},
        edges={"length": lengths, "time": driving_times(lengths, options)},
        name="River town",
        time_unit="s",
        shapes=(Shape("water", tuple(map(tuple, river.tolist())), "River"),),
    )
    return with_flood(streets, distances_to([river], positions), options)


def _square(column: int, row: int) -> str:
    """A junction's name, as on a street map.

    >>> _square(0, 0), _square(27, 4)
    ('A1', 'AB5')
    """
    lap, letter = divmod(column, len(ascii_uppercase))
    return f"{ascii_uppercase[lap - 1] if lap else ''}{ascii_uppercase[letter]}{row + 1}"
