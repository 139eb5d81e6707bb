"""Reads GraphML, as OSMnx, networkx, igraph, Gephi and yEd write it."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from surefoot.errors import InvalidProblem
from surefoot.files.limits import check_table
from surefoot.files.source import Source
from surefoot.formats.graph_records import Record, problem_from_records
from surefoot.formats.json_files import parse_json
from surefoot.formats.xml_events import CHUNK, XmlReader
from surefoot.model.graph_libraries import unreserved
from surefoot.model.problem import RESERVED_NAMES, Problem
from surefoot.text import count, quoted

OWN_KEY = "surefoot"
"""The graph attribute in which Surefoot keeps, as JSON, what GraphML has no place for."""
JSON_MARK = "JSON"
"""The description of a key whose values are JSON."""

_LATE_DECLARATION = re.compile(r"\A(\s+)(<\?xml[^>]*>)")
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
_PARSERS: dict[str, Any] = {
    "int": int,
    "integer": int,
    "long": int,
    "float": float,
    "double": float,
    "boolean": lambda text: _FLAGS[text.strip().lower()],
}


@dataclass
class _Key:
    name: str
    domain: str = "all"
    parser: Any = None
    default: Any = None

    def value(self, text: str) -> Any:
        """Text that belies its declared type stays text, for validation to name if it matters."""
        if self.parser is None:
            return text
        try:
            return self.parser(text)
        except (ValueError, KeyError):
            return text.strip() or None


class _GraphmlReader(XmlReader):
    def __init__(self) -> None:
        self.keys: dict[str, _Key] = {}
        self.nodes: list[Record] = []
        self.edges: list[Record] = []
        self.graph: Record = {}
        self.directed = False
        self.seen: Counter[str] = Counter()
        self._open: list[tuple[str, Record]] = []
        self._edge_defaults: list[bool] = []
        self._key = _Key("")
        self._in_data = self._has_markup = self._in_label = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._in_data:
            self._has_markup = True
            self._take_label("".join(self.pending))
            self._in_label = tag in ("NodeLabel", "EdgeLabel")
            if tag == "Geometry" and self._open[-1][0] == "node":
                _place(self._open[-1][1], attributes)
        elif not self._open:
            if tag != "graphml":
                raise InvalidProblem(f"This is not GraphML: it starts with the tag {quoted(tag)}.")
            self._open.append((tag, self.graph))
        elif tag == "data":
            key = attributes.get("key", "")
            self._key = self.keys.get(key) or _Key(key)
            self._in_data, self._has_markup = True, False
        elif tag == "edge":
            self._start_edge(attributes)
        elif tag == "node":
            self._start_element(tag, {"id": attributes.get("id")}, self.nodes)
        elif tag == "graph":
            self._start_graph(attributes)
        elif tag == "key":
            key = attributes.get("id", "")
            parser = _PARSERS.get(attributes.get("attr.type", "").lower())
            self._key = _Key(attributes.get("attr.name", key), attributes.get("for", "all"), parser)
            self.keys[key] = self._key
        elif tag in ("hyperedge", "port"):
            self.seen[tag] += 1
            self._open.append((tag, {}))

    def end(self, tag: str, text: str) -> None:
        if tag == "data":
            if self._in_data and not self._has_markup:
                self._set(*self._open[-1], self._key.name, self._key.value(text))
            self._in_data = False
        elif self._in_data:
            self._take_label(text)
        elif tag == self._open[-1][0] and tag != "graphml":
            self._open.pop()
            if tag == "graph":
                self._edge_defaults.pop()
        elif tag == "default" and text.strip():
            self._key.default = self._key.value(text)
        elif tag == "desc" and text == JSON_MARK and len(self._open) == 1:
            self._key.parser = parse_json

    def apply_defaults(self) -> None:
        for element, records in (("node", self.nodes), ("edge", self.edges)):
            defaults = {
                key.name: key.default
                for key in self.keys.values()
                if key.domain in (element, "all") and key.default is not None
            }
            check_table(len(records), len(defaults), f"{element}s")
            for name, value in defaults.items():
                for record in records:
                    if record.get(name) is None:
                        self._set(element, record, name, value)

    def _take_label(self, text: str) -> None:
        """yEd's label is the text before the first tag within its element."""
        if self._in_label and text.strip():
            self._open[-1][1].setdefault("label", text.strip())
        self._in_label = False

    def _start_graph(self, attributes: dict[str, str]) -> None:
        default = attributes.get("edgedefault", "undirected").strip().lower()
        if default not in ("directed", "undirected"):
            raise InvalidProblem(
                f"'edgedefault' must be directed or undirected, not {quoted(default)}."
            )
        self.seen["nested graph" if self._edge_defaults else "graph"] += 1
        is_main = not self._edge_defaults and self.seen["graph"] == 1
        if is_main:
            self.directed = default == "directed"
            self.seen["edgedefault"] = "edgedefault" in attributes
        self._edge_defaults.append(default == "directed")
        self._open.append(("graph", self.graph if is_main else {}))

    def _start_edge(self, attributes: dict[str, str]) -> None:
        edge: Record = {"source": attributes.get("source"), "target": attributes.get("target")}
        self._start_element("edge", edge, self.edges)
        if "id" in attributes:
            edge["id"] = attributes["id"]
        if "directed" in attributes:
            self._set("edge", edge, "directed", attributes["directed"])
        elif self._edge_defaults[-1] != self.directed:
            edge["directed"] = self._edge_defaults[-1]

    def _start_element(self, tag: str, record: Record, records: list[Record]) -> None:
        if not self._edge_defaults:
            raise InvalidProblem(f"This <{tag}> is outside any <graph>.")
        if None in record.values():
            missing = next(name for name, value in record.items() if value is None)
            raise InvalidProblem(f"This <{tag}> has no {missing!r}.")
        if self.seen["graph"] == 1:
            records.append(record)
        self._open.append((tag, record))

    @staticmethod
    def _set(element: str, record: Record, name: str, value: Any) -> None:
        if name not in RESERVED_NAMES.get(element, ()):
            record[name] = value
        elif name == "directed":
            record[name] = _FLAGS.get(str(value).strip().lower(), value)
        elif str(value) != record[name]:
            record[unreserved(element, name)] = value


def _place(node: Record, box: dict[str, str]) -> None:
    """The middle of yEd's box, whose y runs downward."""
    try:
        x, y, width, height = (float(box.get(name, 0)) for name in ("x", "y", "width", "height"))
    except ValueError:
        return
    node.setdefault("x", x + width / 2)
    node.setdefault("y", -y - height / 2)


def read_problem(source: Source) -> Problem:
    # XML allows nothing before its declaration. Moving the blanks keeps the lines' numbers.
    text = _LATE_DECLARATION.sub(r"\2\1", source.text(), count=1)
    reader = _GraphmlReader()
    reader.read(source, (text[at : at + CHUNK] for at in range(0, len(text), CHUNK)))
    del text
    if not reader.seen["graph"]:
        raise source.error("It has no <graph>.")
    reader.apply_defaults()
    _report(source, reader.seen)
    own = reader.graph.get(OWN_KEY)
    if isinstance(own, str):  # networkx and igraph drop a key's description.
        own = _Key(OWN_KEY, parser=parse_json).value(own)
    if isinstance(own, dict):
        return Problem.from_dict(
            {**own, "directed": reader.directed, "nodes": reader.nodes, "edges": reader.edges}
        )
    return problem_from_records(reader.nodes, reader.edges, reader.graph, reader.directed)


def _report(source: Source, seen: Counter[str]) -> None:
    if seen["graph"] > 1:
        source.notice(f"The file has {seen['graph']} graphs; only the first was read.")
    if not seen["edgedefault"]:
        source.notice("The graph has no 'edgedefault', so its edges are taken as two-way.")
    if seen["nested graph"]:
        source.notice(f"Merged {count(seen['nested graph'], 'nested graph')} into the main one.")
    if seen["hyperedge"]:
        source.notice(f"Left out {count(seen['hyperedge'], 'hyperedge')}.")
