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
        return index.as_dict if index.has_repeats else index

    def __reduce__(self) -> tuple[Any, ...]:
        # Hashes of text differ between processes.
        return indexed_ids, (list(self),)


class _HashIndex(Mapping[str, int]):
    """Finds an id by binary search. A key is an id's hash with its position in the low bits."""

    def __init__(self, ids: tuple[str, ...]) -> None:
        self._ids, self._low = ids, (1 << len(ids).bit_length()) - 1
        keys = np.fromiter(map(hash, ids), np.int64, len(ids))
        keys &= ~self._low
        keys |= np.arange(len(ids))
        keys.sort()
        self._keys = keys.data
        alike = np.flatnonzero((keys[1:] ^ keys[:-1]) & ~self._low == 0)
        suspects = (keys[np.union1d(alike, alike + 1)] & self._low).tolist()
        self.has_repeats = len({ids[position] for position in suspects}) < len(suspects)
        self._lookups_left = len(ids) // _IDS_PER_SLOW_LOOKUP

    @cached_property
    def as_dict(self) -> dict[str, int]:
        return NodeIds(self._ids).positions

    def __getitem__(self, node_id: str) -> int:
        if self._lookups_left <= 0:
            return self.as_dict[node_id]
        self._lookups_left -= 1
        first = hash(node_id) & ~self._low
        for key in self._keys[bisect_left(self._keys, first) :]:
            if key > first | self._low:
                break
            if self._ids[key & self._low] == node_id:
                return key & self._low
        raise KeyError(node_id)

    def __iter__(self) -> Iterator[str]:
        return iter(self._ids)

    def __len__(self) -> int:
        return len(self._ids)
