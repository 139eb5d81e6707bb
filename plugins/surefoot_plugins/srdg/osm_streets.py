"""What OpenStreetMap's tags say about a street, and how its ways become edges."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

_MAJOR = {"motorway", "trunk", "primary", "secondary", "tertiary"}
_MAJOR |= {f"{kind}_link" for kind in _MAJOR}
_MINOR = {"unclassified", "residential", "living_street", "road"}
_SERVICE = {"service", "track"}
# From the most specific to the most general.
_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
_YES = ("yes", "true", "1")


class Street(NamedTuple):
    """`nodes` run in the direction of travel if it is `one_way`."""

    nodes: Sequence[int]
    name: str
    highway: str
    one_way: bool
    narrow: bool


def is_drivable(tags: Mapping[str, str], service_roads: bool) -> bool:
    """Private roads count: they are opened in an emergency."""
    kind = tags.get("highway")
    if kind not in _MAJOR and kind not in _MINOR and not (service_roads and kind in _SERVICE):
        return False
    access = next((tags[key] for key in _ACCESS_KEYS if key in tags), "yes")
    return access != "no" and tags.get("area") != "yes"


def street_of(nodes: Sequence[int], tags: Mapping[str, str], narrow: str) -> Street:
    """`narrow` is the reader's option of that name."""
    kind, direction = tags["highway"], tags.get("oneway")
    implied = kind == "motorway" or tags.get("junction") in ("roundabout", "circular")
    backward = direction in ("-1", "reverse")
    one_way = backward or direction in _YES or (implied and direction is None)
    lanes = tags.get("lanes")
    tagged = lanes == "1" or tags.get("narrow") in _YES
    tagged |= direction in ("alternating", "reversible")
    presumed = narrow == "minor" and lanes is None and kind not in _MAJOR
    return Street(
        nodes=nodes[::-1] if backward else nodes,
        name=tags.get("name") or tags.get("ref", ""),
        highway=kind,
        one_way=one_way,
        narrow=not one_way and narrow != "none" and (tagged or presumed),
    )


def between_junctions(streets: Sequence[Street]) -> Iterator[Street]:
    """The streets cut wherever they meet one another or themselves. A loop that returns to its
    junction leads nowhere, and is left out."""
    uses = Counter(node for street in streets for node in street.nodes)
    for street in streets:
        start = 0
        for at, node in enumerate(street.nodes[1:], 1):
            if uses[node] > 1 or at == len(street.nodes) - 1:
                if node != street.nodes[start]:
                    yield street._replace(nodes=street.nodes[start : at + 1])
                start = at
