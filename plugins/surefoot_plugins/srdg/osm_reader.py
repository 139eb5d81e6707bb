"""Reads an OpenStreetMap extract as a street network with a flood, after section 5.1."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np
import osmium

from surefoot.arrays import Floats
from surefoot.plugin import Column, InvalidProblem, Problem, Shape, Source
from surefoot.text import count, listing, quoted, suggestion
from surefoot_plugins.srdg.declaration import SRDG
from surefoot_plugins.srdg.demand import with_routes
from surefoot_plugins.srdg.flood import distances_to, driving_times, with_flood
from surefoot_plugins.srdg.osm_streets import Street, between_junctions, is_drivable, street_of

_CREDIT = "© OpenStreetMap contributors, ODbL"
_METRES_A_DEGREE = 111_195
_XML_DECLARATION = re.compile(r"<\?xml [^<>\n]*\?>")
_WATERWAYS = ("river", "canal", "stream", "tidal_channel", "drain", "ditch")


class _Waterway(NamedTuple):
    nodes: Sequence[int]
    name: str
    kind: str


@dataclass
class _Map:
    positions: dict[int, tuple[float, float]] = field(default_factory=dict)
    """Longitude and latitude."""
    streets: list[Street] = field(default_factory=list)
    waterways: list[_Waterway] = field(default_factory=list)

    def line(self, nodes: Sequence[int]) -> Floats:
        return np.array([self.positions[node] for node in nodes])


def read(source: Source) -> Problem:
    """Evacuation routes are added unless another solver is asked for. With none asked for, a
    map that allows no evacuation is read as plain streets, with a notice."""
    town = _read_map(source)
    rivers = _rivers(town, source)
    streets = _street_network(town, rivers, source)
    if source.solver not in (None, SRDG.name):
        return streets
    try:
        if not rivers:
            raise InvalidProblem(_why_no_river(town))
        positions = np.column_stack([streets.nodes[axis].values for axis in "xy"])
        centre = positions[len(positions) // 2]
        lines = [_in_metres(town.line(river.nodes), centre) for river in rivers]
        distance = distances_to(lines, _in_metres(positions, centre))
        streets = with_flood(streets, distance, source.options)
        return with_routes(streets, source.options)
    except InvalidProblem as error:
        if source.solver is not None:
            raise
        source.notice(f"Read the streets only, with no evacuation routes. {error}")
        return streets


def _read_map(source: Source) -> _Map:
    content, options = source.bytes(), source.options
    is_pbf = b"OSMHeader" in content[:32]
    town, deleted = _Map(), set()
    if not is_pbf:
        text = _XML_DECLARATION.sub("", source.decode(content), count=1)
        content, deleted = text.encode(), _deleted_ways(text)
    try:
        data = osmium.io.FileBuffer(content, "pbf" if is_pbf else "osm")
        # Ways first, since some servers list them before their nodes.
        ways = osmium.FileProcessor(data, osmium.osm.WAY)
        for way in ways.with_filter(osmium.filter.KeyFilter("highway", "waterway")):
            assert isinstance(way, osmium.osm.Way)
            tags, nodes = dict(way.tags), [node.ref for node in way.nodes]
            if not way.visible or str(way.id) in deleted:
                continue
            if is_drivable(tags, options["service_roads"]):
                town.streets.append(street_of(nodes, tags, options["narrow"]))
            if tags.get("waterway") in _WATERWAYS:
                town.waterways.append(_Waterway(nodes, tags.get("name", ""), tags["waterway"]))
        town.positions = _positions(data, town)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise source.error(f"This is not sound OpenStreetMap data: {error}.") from None

    if cut := sum(any(node not in town.positions for node in s.nodes) for s in town.streets):
        source.notice(f"Kept only the part inside the extract of {count(cut, 'street')}.")
    town.streets = [s._replace(nodes=part) for s in town.streets for part in _inside(s.nodes, town)]
    town.waterways = [
        way._replace(nodes=part) for way in town.waterways for part in _inside(way.nodes, town)
    ]
    return town


def _deleted_ways(text: str) -> set[str]:
    """The ids of ways that were deleted in an editor, which keeps them in the file."""
    tags = re.findall(r"<way\s[^<>]*\baction=.delete\b[^<>]*", text)
    return {way for tag in tags for way in re.findall(r"\sid=.(-?\d+)", tag)}


def _positions(data: osmium.io.FileBuffer, town: _Map) -> dict[int, tuple[float, float]]:
    wanted = {node for street in town.streets for node in street.nodes}
    wanted |= {node for waterway in town.waterways for node in waterway.nodes}
    positions = {}
    for node in osmium.FileProcessor(data, osmium.osm.NODE):
        if node.id in wanted and isinstance(node, osmium.osm.Node) and node.location.valid():
            positions[node.id] = (node.lon, node.lat)
    return positions


def _inside(nodes: Sequence[int], town: _Map) -> Iterator[list[int]]:
    """The stretches of a way whose nodes the extract holds."""
    for is_inside, run in groupby(nodes, town.positions.__contains__):
        stretch = [node for node, _ in groupby(run)]
        if is_inside and len(stretch) > 1:
            yield stretch


def _rivers(town: _Map, source: Source) -> list[_Waterway]:
    asked = source.options["river"]
    if not asked:
        return [way for way in town.waterways if way.kind == "river"]
    known = {word for way in town.waterways for word in (way.name, way.kind) if word}
    words = [asked] if asked in known else [word.strip() for word in asked.split(",")]
    for word in words:
        if word.casefold() not in map(str.casefold, known):
            raise source.error(
                f"The map has no waterway {quoted(word)}.{suggestion(word, known)} "
                f"It has: {listing(sorted(known), 20)}."
            )
    wanted = set(map(str.casefold, words))
    return [way for way in town.waterways if wanted & {way.name.casefold(), way.kind}]


def _why_no_river(town: _Map) -> str:
    others = sorted({way.kind for way in town.waterways})
    remedy = f"choose what floods with -i river={others[0]}, " if others else ""
    return (
        "The map has no river (a way tagged waterway=river) to work out deadlines from. "
        f"Supply an extract that includes one, {remedy}or convert the map and give each edge a "
        "'deadline' and the problem its 'routes'."
    )


def _street_network(town: _Map, rivers: list[_Waterway], source: Source) -> Problem:
    """A two-way street is two arcs if the flood solver may read it and it is not narrow. For
    other solvers it is one undirected edge, so that it fails in both directions at once."""
    links = list(between_junctions(town.streets))
    if not links:
        raise source.error(
            "The map has no streets for cars. It needs ways tagged highway, with their nodes."
        )
    directed = [link.one_way for link in links]
    if source.solver in (None, SRDG.name):
        links = [arc for link in links for arc in _as_arcs(link)]
        directed = [not link.narrow for link in links]
    ends = np.array([(link.nodes[0], link.nodes[-1]) for link in links])
    junctions, index = np.unique(ends, return_inverse=True)
    positions = town.line(junctions.tolist())
    lengths = np.round([_length(town.line(link.nodes)) for link in links], 1)
    times = driving_times(lengths, source.options)
    names = np.array([link.name for link in links], dtype=object)
    return Problem.from_arrays(
        junctions.tolist(),
        index[:, 0],
        index[:, 1],
        directed=np.array(directed),
        nodes={"x": positions[:, 0], "y": positions[:, 1]},
        edges={
            "length": lengths,
            "time": times,
            "cost": lengths,
            "highway": [link.highway for link in links],
            "name": Column(names, names != ""),
        },
        name=source.path.name.partition(".")[0],
        time_unit="s",
        geographic=True,
        shapes=tuple(
            Shape("water", tuple(map(town.positions.__getitem__, river.nodes)), river.name)
            for river in rivers
        ),
        extras={"attribution": _CREDIT},
    )


def _as_arcs(link: Street) -> list[Street]:
    if link.one_way or link.narrow:
        return [link]
    return [link, link._replace(nodes=link.nodes[::-1])]


def _length(line: Floats) -> float:
    return float(np.hypot(*np.diff(_in_metres(line, line[0]), axis=0).T).sum())


def _in_metres(positions: Floats, centre: Floats) -> Floats:
    """East and north of `centre` on a flat map, which is exact enough for a town."""
    degrees = (positions - centre + 180) % 360 - 180
    return degrees * [_METRES_A_DEGREE * math.cos(math.radians(centre[1])), _METRES_A_DEGREE]
