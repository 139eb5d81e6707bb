"""Takes the graph out of a request, and holds recent graphs so that each need travel once."""

import asyncio
import hashlib
from collections.abc import AsyncIterator
from dataclasses import dataclass

from surefoot.errors import InvalidProblem, ServerError
from surefoot.v1 import problem_pb2, service_pb2
from surefoot.wire.failures import OverLimit
from surefoot.wire.framing import Buffer, Parsed, nested, parse, split
from surefoot_server import store
from surefoot_server.database import Database
from surefoot_server.limits import MIB, Limits
from surefoot_server.workers.messages import Graph

PROBLEM_FIELD = service_pb2.SolveRequest.PROBLEM_FIELD_NUMBER
"""The same in every request that has a problem."""
_MOST_BYTES = 512 * MIB
_MOST_GRAPHS = 256
_SMALLEST_WORTH_HOLDING = 4096
_MOST_BYTES_TO_PARSE = 4 * MIB


@dataclass(frozen=True)
class Request:
    """A request in two parts. The server parses neither graphs nor solutions: workers do."""

    rest: bytes
    graph: Graph

    async def load_graph(self) -> Graph:
        return self.graph


class Graphs:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._recent: dict[str, Graph] = {}
        self._bytes = 0

    async def take_apart(self, request: bytes) -> Request:
        problem, others = split(request, PROBLEM_FIELD)
        if problem is None:
            raise InvalidProblem("The request has no problem.", "problem")
        data, remainder = split(problem, problem_pb2.Problem.GRAPH_FIELD_NUMBER)
        head = parse_small(problem_pb2.Problem, remainder)
        if data is not None:
            graph = await _identify(data)
            if len(data) >= _SMALLEST_WORTH_HOLDING:
                self._hold(graph)
        elif head.graph_id:
            graph = await self.get(head.graph_id)
        else:
            raise InvalidProblem("The problem has no graph.", "graph")
        head.ClearField("graph_id")
        return Request(
            b"".join([*nested(PROBLEM_FIELD, [head.SerializeToString()]), others]), graph
        )

    async def put(self, parts: AsyncIterator[bytes], limits: Limits) -> str:
        data, digest = bytearray(), hashlib.sha256()
        async for part in parts:
            limits.check_message(len(data) + len(part))
            data += part
            digest.update(part)
        if not data:
            raise InvalidProblem("The request has no graph.", "graph")
        return self._hold(Graph(digest.hexdigest(), memoryview(data).toreadonly())).id

    async def get(self, graph_id: str) -> Graph:
        graph = self._recent.get(graph_id) or await self._database.run(
            lambda db: store.read_graph(db, graph_id)
        )
        if graph is None:
            raise ServerError(
                "The server does not hold a graph of that id. Send the graph.",
                "FAILED_PRECONDITION",
            )
        return self._hold(graph)

    def _hold(self, graph: Graph) -> Graph:
        if self._recent.pop(graph.id, None) is None:
            self._bytes += len(graph.data)
        while self._recent and (self._bytes > _MOST_BYTES or len(self._recent) >= _MOST_GRAPHS):
            self._bytes -= len(self._recent.pop(next(iter(self._recent))).data)
        self._recent[graph.id] = graph
        return graph


def parse_small(kind: type[Parsed], data: bytes) -> Parsed:
    """Parsing can take many times a message's size, so the server does it only to small ones."""
    if len(data) > _MOST_BYTES_TO_PARSE:
        raise OverLimit(
            f"Apart from its graph and solution, a request may have {_MOST_BYTES_TO_PARSE // MIB} "
            "MiB at most."
        )
    return parse(kind, data)


async def _identify(data: Buffer) -> Graph:
    def digest() -> Graph:
        return Graph(hashlib.sha256(data).hexdigest(), data)

    return digest() if len(data) < MIB else await asyncio.to_thread(digest)
