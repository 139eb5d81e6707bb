"""Node ids that are quick to index.

For a large graph, filling a dict of its ids takes longer than all the rest of decoding, and most
solves then look up only a few of them.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from surefoot.model.problem import NodeIds

_FEWEST_WORTH_SORTING = 50_000
_IDS_PER_SLOW_LOOKUP = 20
"""After one lookup for every this many ids, a dict is worth building."""


def indexed_ids(ids: list[str]) -> NodeIds:
    return NodeIds(ids) if len(ids) < _FEWEST_WORTH_SORTING else _SortedIds(ids)


class _SortedIds(NodeIds):
    @cached_property
    def positions(self) -> Any:
        index = _HashIndex(tuple(self))
        return index.as_dict if index.has_collisions else index

    def __reduce__(self) -> tuple[Any, ...]:
        # Hashes of text differ between processes.
        return indexed_ids, (list(self),)


class _HashIndex(Mapping[str, int]):
    """Finds an id by binary search among the sorted hashes of all."""

    def __init__(self, ids: tuple[str, ...]) -> None:
        hashes = np.fromiter(map(hash, ids), np.int64, len(ids))
        order = np.argsort(hashes)
        hashes = hashes[order]
        self.has_collisions = bool((hashes[1:] == hashes[:-1]).any())
        self._ids, self._hashes, self._order = ids, hashes.data, order.data
        self._lookups_left = len(ids) // _IDS_PER_SLOW_LOOKUP

    @cached_property
    def as_dict(self) -> dict[str, int]:
        return NodeIds(self._ids).positions

    def __getitem__(self, node_id: str) -> int:
        if self._lookups_left <= 0:
            return self.as_dict[node_id]
        self._lookups_left -= 1
        position = self._order[bisect_left(self._hashes, hash(node_id), hi=len(self) - 1)]
        if self._ids[position] != node_id:
            raise KeyError(node_id)
        return position

    def __iter__(self) -> Iterator[str]:
        return iter(self._ids)

    def __len__(self) -> int:
        return len(self._ids)
