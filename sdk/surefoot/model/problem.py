"""A problem: a graph with attribute columns, routes, and a solver's parameters."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from unicodedata import normalize

import numpy as np

from surefoot.arrays import Array, Flags, Indices
from surefoot.errors import InvalidProblem
from surefoot.model.column import Column
from surefoot.text import quoted, suggestion

Columns = Mapping[str, Column | Array | Sequence[Any]]
RESERVED_NAMES = {"node": ("id",), "edge": ("source", "target", "directed")}
_MOST_NODES_TO_SUGGEST_FROM = 5000


class NodeIds(tuple[str, ...]):
    """Distinct node ids in order. Copies of a problem share one, and with it its index."""

    @cached_property
    def positions(self) -> dict[str, int]:
        return dict(zip(self, range(len(self)), strict=True))


@dataclass(frozen=True)
class Route:
    """A route through `nodes`, or from `source` to `target` by a way that the solver picks.

    `edges` settles which of several parallel edges each step takes.
    """

    id: str
    nodes: tuple[str, ...] = ()
    source: str | None = None
    target: str | None = None
    edges: tuple[int, ...] = ()
    attributes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Shape:
    """A line drawn behind the graph, which no solver reads. `kind` is `water` or `guide`."""

    kind: str
    points: tuple[tuple[float, float], ...]
    name: str = ""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Problem:
    """Immutable, and structurally sound once made: indices in range, columns of full length.

    Make one with `surefoot.load`, `from_dict`, `from_igraph`, `from_networkx` or `from_arrays`.
    Edge e runs from node `sources[e]` to node `targets[e]`, one way if `edge_directed[e]`.
    The node columns `x` and `y` are positions; with `geographic`, longitude and latitude.
    """

    node_ids: NodeIds
    sources: Indices
    targets: Indices
    edge_directed: Flags
    directed: bool = True
    nodes: Mapping[str, Column] = field(default_factory=dict)
    edges: Mapping[str, Column] = field(default_factory=dict)
    routes: tuple[Route, ...] = ()
    solver: str | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""
    time_unit: str = ""
    geographic: bool = False
    shapes: tuple[Shape, ...] = ()
    extras: Mapping[str, Any] = field(default_factory=dict)
    """Top-level entries of the file that Surefoot has no use for, kept for saving."""
    notices: tuple[str, ...] = ()
    """What the reader left out or assumed. Not saved."""

    @classmethod
    def from_arrays(
        cls,
        node_ids: Iterable[str],
        sources: Array | Sequence[int],
        targets: Array | Sequence[int],
        *,
        directed: bool | Flags = True,
        nodes: Columns | None = None,
        edges: Columns | None = None,
        routes: Iterable[Route] = (),
        **fields: Any,
    ) -> "Problem":
        """From node positions. `directed` is one flag for the graph, or one for each edge."""
        one_way = np.asarray(directed, dtype=bool)
        return cls(
            node_ids=node_ids if isinstance(node_ids, NodeIds) else NodeIds(map(str, node_ids)),
            sources=_as_indices(sources),
            targets=_as_indices(targets),
            edge_directed=one_way.copy() if one_way.ndim else np.full(len(sources), one_way),
            directed=bool(2 * one_way.sum() >= one_way.size),
            nodes={name: Column.of(values) for name, values in (nodes or {}).items()},
            edges={name: Column.of(values) for name, values in (edges or {}).items()},
            routes=tuple(routes),
            **fields,
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Problem":
        """From the JSON form, a superset of networkx's node-link form."""
        from surefoot.model.node_link import problem_from_dict

        return problem_from_dict(data)

    @classmethod
    def from_igraph(cls, graph: Any) -> "Problem":
        """Node ids come from the vertex attribute `name`, else `id`, else the position."""
        from surefoot.model.graph_libraries import problem_from_igraph

        return problem_from_igraph(graph)

    @classmethod
    def from_networkx(cls, graph: Any) -> "Problem":
        """From any networkx graph. A node's `pos` becomes its `x` and `y`."""
        from surefoot.model.graph_libraries import problem_from_networkx

        return problem_from_networkx(graph)

    def to_dict(self) -> dict[str, Any]:
        from surefoot.model.node_link import problem_to_dict

        return problem_to_dict(self)

    def __post_init__(self) -> None:
        self._check_nodes()
        self._check_edges()
        self._check_columns("node", self.nodes, self.node_count)
        self._check_columns("edge", self.edges, self.edge_count)
        self._check_routes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return (
            f"<Problem: {self.node_count} nodes, {self.edge_count} edges, "
            f"{len(self.routes)} routes, solver {self.solver!r}>"
        )

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def edge_count(self) -> int:
        return len(self.sources)

    def node_index(self, node_id: str, role: str = "The node", field: str = "") -> int:
        """A node's position. `role` starts the error's sentence if there is no such node."""
        # An accent may be typed as part of its letter, or apart from it.
        for spelling in (node_id, normalize("NFC", node_id), normalize("NFD", node_id)):
            if spelling in self.node_ids.positions:
                return self.node_ids.positions[spelling]
        few = self.node_count <= _MOST_NODES_TO_SUGGEST_FROM
        hint = suggestion(node_id, self.node_ids) if few else ""
        raise InvalidProblem(f"{role} {quoted(node_id)} is not in the graph.{hint}", field)

    def ids_of(self, nodes: Iterable[int]) -> list[str]:
        """The ids of nodes given by position."""
        positions = nodes.tolist() if isinstance(nodes, np.ndarray) else nodes
        return list(map(self.node_ids.__getitem__, positions))

    def edge_name(self, edge: int) -> str:
        """An edge in a sentence, as in `a-b`."""
        return f"{self.node_ids[self.sources[edge]]}-{self.node_ids[self.targets[edge]]}"

    def describe_edge(self, edge: int) -> str:
        """An edge so that it can be found in the file, as in `edge 3 (a-b)`."""
        return f"edge {edge} ({self.edge_name(edge)})"

    def with_params(self, params: Mapping[str, Any]) -> "Problem":
        """A copy with these parameters set. None unsets one; `limits.load` sets a map's entry."""
        merged = dict(self.params)
        for name, value in params.items():
            outer, dot, key = name.partition(".")
            if dot:
                entries = merged.get(outer)
                entries = {**(entries if isinstance(entries, Mapping) else {}), key: value}
                value = {key: entry for key, entry in entries.items() if entry is not None}
            merged[outer] = value
        return replace(self, params={k: v for k, v in merged.items() if v is not None})

    def _check_nodes(self) -> None:
        if len(self.node_ids.positions) != self.node_count:
            repeated = _first_repeated(self.node_ids)
            first = self.node_ids.index(repeated)
            raise InvalidProblem(
                f"Duplicate node id {quoted(repeated)}: nodes {first} and "
                f"{self.node_ids.index(repeated, first + 1)} both have it.",
                "nodes.id",
                nodes=[repeated],
            )

    def _check_edges(self) -> None:
        if not len(self.sources) == len(self.targets) == len(self.edge_directed):
            raise InvalidProblem(
                f"The edges have {len(self.sources)} sources, {len(self.targets)} targets and "
                f"{len(self.edge_directed)} directions; these must be equally many.",
                "edges",
            )
        for end, indices in (("source", self.sources), ("target", self.targets)):
            if len(indices) and not 0 <= indices.min() <= indices.max() < self.node_count:
                edge = int(np.argmax((indices < 0) | (indices >= self.node_count)))
                raise InvalidProblem(
                    f"The {end} of edge {edge} is node number {indices[edge]}, "
                    f"but there are {self.node_count} nodes.",
                    f"edges.{end}",
                )

    @staticmethod
    def _check_columns(element: str, columns: Mapping[str, Column], length: int) -> None:
        for name, column in columns.items():
            if name in RESERVED_NAMES[element]:
                raise InvalidProblem(
                    f"The name {name!r} is reserved, so no {element} attribute can have it.",
                    f"{element}s.{name}",
                )
            if len(column) != length:
                raise InvalidProblem(
                    f"The {element} attribute {quoted(name)} has {len(column)} values "
                    f"for {length} {element}s.",
                    f"{element}s.{name}",
                )

    def _check_routes(self) -> None:
        if len({route.id for route in self.routes}) != len(self.routes):
            repeated = _first_repeated([route.id for route in self.routes])
            raise InvalidProblem(
                f"Duplicate route id {quoted(repeated)}.", "routes", routes=[repeated]
            )
        known = self.node_ids.positions
        for route in self.routes:
            stops = (*route.nodes, route.source, route.target)
            strays = [f"node {quoted(n)}" for n in stops if n is not None and n not in known]
            strays += [f"edge {edge}" for edge in route.edges if not 0 <= edge < self.edge_count]
            if strays:
                raise InvalidProblem(
                    f"Route {quoted(route.id)} names {strays[0]}, which is not in the graph.",
                    "routes",
                    routes=[route.id],
                )


def _as_indices(values: Array | Sequence[int]) -> Indices:
    # Clipping keeps an index that is far out of range from wrapping back into it.
    return np.clip(np.asarray(values, dtype=np.int64), -1, 2**31 - 1).astype(np.int32)


def _first_repeated(ids: Sequence[str]) -> str:
    return next(name for name, times in Counter(ids).items() if times > 1)
