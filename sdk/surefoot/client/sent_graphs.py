"""Remembers which large graphs a server already has, so that each is encoded and sent once."""

import threading
import weakref
import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

import numpy as np

from surefoot.arrays import Array
from surefoot.model.problem import Problem

_LARGE = 2000
"""Nodes, edges and routes from which a graph is worth a call of its own."""
_MOST_REMEMBERED = 16


@dataclass
class _Sent:
    parts: tuple[object, ...]
    """What the key knows by identity. While it is held here, no other object gets its id."""
    witness: weakref.ref[Array]
    graph_id: str = ""
    lock: threading.Lock = field(default_factory=threading.Lock)


class SentGraphs:
    def __init__(self, send: Callable[[Problem], str]) -> None:
        self._send = send
        self._sent: dict[Hashable, _Sent] = {}
        self._lock = threading.RLock()

    def id_of(self, problem: Problem) -> str | None:
        """The server's id for the graph, which is sent first if need be. None for a small one."""
        if problem.node_count + problem.edge_count + len(problem.routes) < _LARGE:
            return None
        key, parts = _recognise(problem)
        with self._lock:
            sent = self._sent.pop(key, None) or _Sent(parts, self._witness(problem, key))
            self._sent[key] = sent
            for oldest in list(self._sent)[:-_MOST_REMEMBERED]:
                self._sent.pop(oldest, None)
        with sent.lock:
            sent.graph_id = sent.graph_id or self._send(problem)
            return sent.graph_id

    def _witness(self, problem: Problem, key: Hashable) -> weakref.ref[Array]:
        """Forgets the graph, and lets go of its parts, once its owner has dropped it."""
        return weakref.ref(problem.sources, lambda _: self._sent.pop(key, None))


def _recognise(problem: Problem) -> tuple[Hashable, tuple[object, ...]]:
    """A key that copies with other parameters share, and the objects it knows by identity.

    Arrays count by checksum, since nothing stops their owner from changing them in place.
    """
    columns = [*problem.nodes.values(), *problem.edges.values()]
    arrays = [problem.sources, problem.targets, problem.edge_directed]
    arrays += [column.values for column in columns]
    arrays += [column.present for column in columns if column.present is not None]
    parts = (problem.node_ids, problem.routes, problem.shapes, problem.extras, *columns)
    names = (tuple(problem.nodes), tuple(problem.edges))
    checksums = tuple(zlib.crc32(np.ascontiguousarray(array).data) for array in arrays)
    return (tuple(map(id, parts)), names, checksums, problem.directed, problem.geographic), parts
