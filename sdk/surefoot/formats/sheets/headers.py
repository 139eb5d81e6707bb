"""What the words in a table's header mean."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from surefoot.files.limits import MOST_ATTRIBUTES
from surefoot.model.column import attribute_name

Kind = Literal["edges", "nodes", "routes", "settings"]
Roles = dict[str, int]
"""The position of the column that plays each role."""

MOST_TITLE_ROWS = 100
_LONGEST_HEADER = 200
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("tail", "head"),
    ("origin", "destination"),
    ("src", "dst"),
    ("orig", "dest"),
    ("predecessor", "successor"),
    ("parent", "child"),
    ("von", "nach"),
    ("init", "term"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("anode", "bnode"),
    ("u", "v"),
    ("start", "end"),
)
_AROUND_AN_END = re.compile(
    r"(?:node)?(.+?)(?:node|vertex|stop|station|event|city|place|point|junction)?(?:id|name)?"
)
NODE_IDS = (
    *("id", "nodeid", "node", "vertex", "stopid", "eventid", "osmid", "knoten", "name", "nodename"),
    *("stop", "station", "event", "junction", "city", "town", "place", "label", "code"),
)
ROUTE_ROLES = {
    "id": ("route", "routeid", "id", "name"),
    "nodes": ("nodes", "stops", "path"),
    "node": ("node", "nodeid", "stop", "stopid", "station"),
    "order": ("order", "sequence", "stopsequence", "seq", "step", "position"),
    "edges": ("edges", "edge"),
}
_NUMBERED_STOP = re.compile(r"(?:stop|node)([0-9]{1,6})")
_UNIT = re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]]")


def name_and_unit(header: Any) -> tuple[str, str]:
    """
    >>> name_and_unit(" Travel Time (min)"), name_and_unit("LENGTH")
    (('travel_time', 'min'), ('length', ''))
    """
    text = unicodedata.normalize("NFKC", str(header)[:_LONGEST_HEADER]).strip()
    parts = _UNIT.fullmatch(text)
    return (attribute_name(parts[1]), parts[2].strip()) if parts else (attribute_name(text), "")


def find_roles(kind: Kind, row: Sequence[Any], options: Mapping[str, Any]) -> Roles | None:
    """The roles of the columns, if `row` is the header of a table of this kind."""
    words = [role_word(cell) for cell in row[:MOST_ATTRIBUTES]]
    if kind == "edges":
        return _ends(words, options.get("source_column"), options.get("target_column"))
    if kind == "nodes":
        return _all_of(words, {"id": NODE_IDS})
    if kind == "settings":
        return _all_of(words, {"setting": ("setting",), "value": ("value",)})
    roles = _ends(words) or {}
    for role, names in ROUTE_ROLES.items():
        roles |= _all_of(words, {role: names}) or {}
    stops = {
        int(stop[1]): at for at, w in enumerate(words) if (stop := _NUMBERED_STOP.fullmatch(w))
    }
    if stops and not roles.keys() & {"node", "nodes"}:
        roles = {role: at for role, at in roles.items() if at not in stops.values()}
        return roles | {f"stop {number}": stops[number] for number in sorted(stops)}
    return roles if roles.keys() & {"source", "nodes"} or {"id", "node"} <= roles.keys() else None


def find_header(
    kind: Kind, rows: Sequence[Sequence[Any]], options: Mapping[str, Any]
) -> tuple[int, Roles] | None:
    """The position of the header among `rows`, below any title, and its roles."""
    for position, row in enumerate(rows[:MOST_TITLE_ROWS]):
        roles = find_roles(kind, row, options)
        if roles is not None:
            return position, roles
    return None


def role_word(header: Any) -> str:
    return re.sub(r"[_.#]", "", name_and_unit(header)[0]) if header != "" else ""


def _all_of(words: list[str], choices: Mapping[str, Sequence[str]]) -> Roles | None:
    found = {
        role: next((words.index(name) for name in names if name in words), -1)
        for role, names in choices.items()
    }
    return None if -1 in found.values() or len(set(found.values())) < len(found) else found


def _ends(words: list[str], source: str | None = None, target: str | None = None) -> Roles | None:
    """A matching pair comes first, so that a `source` of the data beside `from`, `to` is no end."""
    sources, targets = zip(*_ENDS, strict=True)
    cores = [core[1] if (core := _AROUND_AN_END.fullmatch(word)) else word for word in words]
    if not source and {*words, *cores}.isdisjoint(sources):
        return None
    pairs = [*(((tail,), (head,)) for tail, head in _ENDS), (sources, targets)]
    for tails, heads in pairs:
        choices = {
            "source": (role_word(source),) if source else tails,
            "target": (role_word(target),) if target else heads,
        }
        roles = _all_of(words, choices) or _all_of(cores, choices)
        if roles:
            return roles
    return None
