"""Writes GraphML that other programs read, and from which Surefoot gets the same problem back."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import write_atomically
from surefoot.formats.graphml_reader import JSON_MARK, OWN_KEY
from surefoot.formats.json_files import json_text
from surefoot.model.column import Column, object_array
from surefoot.model.node_link import graph_entries
from surefoot.model.problem import Problem
from surefoot.text import quoted

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_SPECIAL = re.compile('[&<>"\t\n\r]')
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_TYPES = {"f": "double", "i": "long", "b": "boolean"}
# GraphML's numbers are Java's.
_NOT_FINITE = {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}


def write_problem(problem: Problem, path: Path) -> list[str]:
    for name in chain(problem.node_ids, problem.nodes, problem.edges):
        if _NOT_IN_XML.search(name):
            raise InvalidProblem(
                f"{path}: XML cannot hold the control character in {quoted(name)}. "
                "Change that name, or save the problem as JSON.",
                "file",
            )
    write_atomically(path, "".join(_document(problem)).encode())
    return []


def _document(problem: Problem) -> Iterator[str]:
    ids = object_array(list(map(_escaped, problem.node_ids)))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield _key(OWN_KEY, "graph", OWN_KEY, JSON_MARK)
    keys: list[str] = []
    node_data = _data("node", problem.nodes, keys)
    edge_data = _data("edge", problem.edges, keys)
    yield from keys
    yield f'<graph edgedefault="{"directed" if problem.directed else "undirected"}">\n'
    yield f'<data key="{OWN_KEY}">{_escaped(_json(graph_entries(problem)))}</data>\n'
    for node, data in zip(ids, node_data, strict=False):
        yield f'<node id="{node}">{data}</node>\n'
    exception = f' directed="{_json(not problem.directed)}"'
    is_exception = (problem.edge_directed != problem.directed).tolist()
    for source, target, differs, data in zip(
        ids[problem.sources], ids[problem.targets], is_exception, edge_data, strict=False
    ):
        direction = exception if differs else ""
        yield f'<edge source="{source}" target="{target}"{direction}>{data}</edge>\n'
    yield "</graph>\n</graphml>\n"


def _data(element: str, columns: Mapping[str, Column], keys: list[str]) -> Iterable[str]:
    """Each element's <data>. The declarations that they need are added to `keys`."""
    cells = []
    for name, column in columns.items():
        key, kind = f"d{len(keys)}", _type(column)
        keys.append(_key(key, element, name, kind))
        cells.append(_cells(key, kind, column))
    return map("".join, zip(*cells, strict=True)) if cells else repeat("")


def _type(column: Column) -> str:
    if column.values.dtype != object:
        return _TYPES[column.values.dtype.kind]
    given = column.values[column.mask]
    is_text = set(map(type, given)) <= {str} and not _NOT_IN_XML.search("".join(given))
    return "string" if is_text else JSON_MARK


def _key(key: str, element: str, name: str, kind: str) -> str:
    start = f'<key id="{key}" for="{element}" attr.name="{_escaped(name)}"'
    if kind == JSON_MARK:
        return f'{start} attr.type="string"><desc>{JSON_MARK}</desc></key>\n'
    return f'{start} attr.type="{kind}"/>\n'


def _cells(key: str, kind: str, column: Column) -> Iterator[str]:
    spell: Any = {
        "string": _escaped,
        "long": str,
        "double": lambda value: _NOT_FINITE.get(text := repr(value), text),
    }.get(kind, lambda value: _escaped(_json(value)))
    for value in column.to_list():
        yield "" if value is None else f'<data key="{key}">{spell(value)}</data>'


def _json(value: Any) -> str:
    return _NOT_IN_XML.sub(lambda odd: f"\\u{ord(odd[0]):04x}", json_text(value))


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda odd: _ENTITIES.get(odd[0]) or f"&#{ord(odd[0])};", text)
