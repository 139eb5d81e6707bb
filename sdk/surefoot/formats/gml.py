"""GML, as the Internet Topology Zoo, networkx, igraph and yEd write it."""

import html
import re
from typing import Any

from surefoot.files.limits import MOST_NESTING, TOO_DEEP
from surefoot.files.source import Source
from surefoot.formats.graph_records import Record, problem_from_records
from surefoot.model.problem import Problem
from surefoot.text import quoted

_ENTRY = re.compile(
    r"""\s*+(?:
        (?P<key>[^\W\d][\w.-]*+) \s*+ (?:
            (?P<whole>-?(?:0|[1-9][0-9]{0,17}))(?=[\s\]])
            | (?P<open>\[) | "(?P<text>[^"]*+)" | (?P<word>[^\s\[\]"]++)
        )
        | (?P<close>\]) | (?P<comment>\#.*) | (?P<stray>\S++) | \Z
    )""",
    re.VERBOSE,
)
_REAL = re.compile(r"[+-]?(?:(?:\d++\.\d*+|\.\d++|\d++(?=e))(?:e[+-]?\d++)?|inf|nan)", re.I | re.A)
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_problem(source: Source) -> Problem:
    document = _parse(source, source.text())
    graphs = _blocks(source, document, "graph")
    if not graphs:
        raise source.error("It has no 'graph [ ... ]', so it is not a GML graph.")
    if len(graphs) > 1:
        source.notice(f"The file has {len(graphs)} graphs; only the first was read.")
    graph = graphs[0]
    nodes, edges = _blocks(source, graph, "node"), _blocks(source, graph, "edge")
    directed = _flag(source, graph.pop("directed", 0))
    graph.pop("multigraph", None)
    downward = "yfiles" in str(document.get("Creator")).lower()
    for records, key in ((nodes, "id"), (edges, "source"), (edges, "target")):
        for record in records:
            if isinstance(record.get(key), list):
                raise source.error(f"One {key!r} is given several times: {quoted(record[key])}.")
    for node in nodes:
        if "graphics" in node or "pos" in node:
            _place(node, downward)
    for edge in edges:
        if "directed" in edge:
            edge["directed"] = _flag(source, edge["directed"])
    return problem_from_records(nodes, edges, graph, directed)


def _parse(source: Source, text: str) -> Record:
    """Nested records. A key that is repeated has the list of its values."""
    record: Record = {}
    parents: list[Record] = []
    value: Any
    for entry in _ENTRY.finditer(text):
        kind = entry.lastgroup
        if kind == "whole":
            value = int(entry[kind])
        elif kind == "close" and parents:
            record = parents.pop()
            continue
        elif kind == "open" and len(parents) < MOST_NESTING:
            value = {}
        elif kind == "word":
            value = float(entry[kind]) if _REAL.fullmatch(entry[kind]) else entry[kind]
        elif kind == "text":
            value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), entry[kind])
        elif kind in ("comment", None):
            continue
        else:
            line = text.count("\n", 0, entry.end()) + 1
            raise source.error(_complaint(entry), line=line)
        key = entry["key"]
        if key not in record:
            record[key] = value
        elif isinstance(record[key], list):
            record[key].append(value)
        else:
            record[key] = [record[key], value]
        if kind == "open":
            parents.append(record)
            record = value
    if parents:
        raise source.error("A '[' is never closed; the file looks truncated.")
    return record


def _complaint(entry: re.Match[str]) -> str:
    if entry.lastgroup == "open":
        return TOO_DEEP
    if "]" not in entry.string[entry.start() :]:
        return f"It ends within {quoted(entry[0].strip())}; the file looks truncated."
    return f"Expected a name and its value, but found {quoted(entry[0].strip())}."


def _blocks(source: Source, record: Record, key: str) -> list[Record]:
    found = record.pop(key, [])
    blocks = found if isinstance(found, list) else [found]
    for block in blocks:
        if not isinstance(block, dict):
            raise source.error(f"Expected '{key} [ ... ]', but found {key} {quoted(block)}.")
    return blocks


def _flag(source: Source, value: Any) -> bool:
    word = str(value).lower()
    if word not in ("0", "1", "false", "true"):
        raise source.error(f"'directed' must be 0 or 1, not {quoted(value)}.")
    return word in ("1", "true")


def _place(node: Record, downward: bool) -> None:
    """Take the position from an editor's `graphics`, or from networkx's `pos`."""
    drawn = node.get("graphics")
    point = [drawn.get("x"), drawn.get("y")] if isinstance(drawn, dict) else node.get("pos")
    if isinstance(point, list) and len(point) == 2 and set(map(type, point)) <= {int, float}:
        node.setdefault("x", point[0])
        node.setdefault("y", -point[1] if downward else point[1])
