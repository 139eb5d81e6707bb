"""Small networks, each showing why one would want one of the solvers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from surefoot.plugin import Problem, Shape

Road = tuple[str, str, float] | tuple[str, str, float, dict[str, Any]]


def _network(
    places: Mapping[str, tuple[float, float]], roads: Sequence[Road], **params: Any
) -> Problem:
    """Two-way roads with times in minutes. The trip is from the first place to the last."""
    names = list(places)
    return Problem.from_dict(
        {
            "directed": False,
            "time_unit": "min",
            "params": {"source": names[0], "target": names[-1], **params},
            "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in places.items()],
            "edges": [
                {"source": source, "target": target, "length": length, **dict(*more)}
                for source, target, length, *more in roads
            ],
        }
    )


def transplant() -> Problem:
    """The pass is quickest, but if its far side is closed the only way on is all the way back."""
    places = {
        "Donor": (0, 0),
        "Foothill": (2.5, 1.8),
        "Pass": (5, 2.6),
        "Tunnel": (7.5, 1.8),
        "Mill": (2.5, -1),
        "Market": (5, -1),
        "Bridge": (7.5, -1),
        "Farm": (3.7, -2.8),
        "Ferry": (6.3, -2.8),
        "Harbour": (9.2, -2.4),
        "Clinic": (10, 0),
    }
    roads: list[Road] = [
        ("Donor", "Foothill", 9),
        ("Foothill", "Pass", 10),
        ("Pass", "Tunnel", 9),
        ("Tunnel", "Clinic", 8),
        ("Donor", "Mill", 10),
        ("Mill", "Market", 10),
        ("Market", "Bridge", 10),
        ("Bridge", "Clinic", 10),
        ("Mill", "Farm", 8),
        ("Farm", "Market", 8),
        ("Farm", "Ferry", 10),
        ("Market", "Ferry", 8),
        ("Ferry", "Bridge", 8),
        ("Ferry", "Harbour", 11),
        ("Bridge", "Harbour", 8),
        ("Harbour", "Clinic", 9),
    ]
    river = Shape("water", ((2, 0.3), (4, 0.9), (6, 0.5), (7.6, 0.6), (8.4, 0.2)), "Gorge")
    return replace(_network(places, roads), shapes=(river,))


def four_ways() -> Problem:
    """The quicker a road, the longer its stretches between junctions, and so its ways round."""
    places = {
        "Home": (0, 0),
        "Motorway": (6.8, 4.6),
        "Ring West": (4, 1.3),
        "Ring East": (8.6, 1.3),
        "Park": (3.2, -0.9),
        "Arena": (6, -0.9),
        "Depot": (9, -0.9),
        "School": (2.4, -3.1),
        "Square": (5, -3.4),
        "Docks": (7.6, -3.4),
        "Hangars": (10.6, -2.9),
        "Airport": (12, 0),
    }
    roads: list[Road] = [
        ("Home", "Motorway", 21),
        ("Motorway", "Airport", 9),
        ("Home", "Ring West", 10),
        ("Ring West", "Ring East", 15),
        ("Ring East", "Airport", 8),
        ("Home", "Park", 10),
        ("Park", "Arena", 9),
        ("Arena", "Depot", 9),
        ("Depot", "Airport", 9),
        ("Home", "School", 10),
        ("School", "Square", 8),
        ("Square", "Docks", 8),
        ("Docks", "Hangars", 8),
        ("Hangars", "Airport", 7, {"safe": True}),
        ("Ring West", "Park", 7),
        ("Ring East", "Arena", 16),
        ("Park", "School", 6),
        ("Arena", "Square", 7),
        ("Depot", "Docks", 7),
        ("Depot", "Hangars", 16),
    ]
    return _network(places, roads)


def airport_run() -> Problem:
    return four_ways().with_params({"max_robust_length": 60})


def storm_night() -> Problem:
    """The forest road has one good way round each failure, but not round two."""
    places = {
        "Station": (0, 0),
        "Lodge": (3.5, 2.8),
        "Sawmill": (7.5, 2.8),
        "Quarry": (5.5, 4.4),
        "Church": (3, 0),
        "Green": (7.5, 0),
        "School": (3, -2.4),
        "Dairy": (7.5, -2.4),
        "Hospital": (11, 0),
    }
    roads: list[Road] = [
        ("Station", "Lodge", 6),
        ("Lodge", "Sawmill", 6),
        ("Sawmill", "Hospital", 6),
        ("Lodge", "Quarry", 5),
        ("Quarry", "Sawmill", 5),
        ("Lodge", "Church", 12),
        ("Sawmill", "Green", 12),
        ("Station", "Church", 6),
        ("Church", "Green", 8),
        ("Green", "Hospital", 7),
        ("Station", "School", 8),
        ("School", "Dairy", 8),
        ("Dairy", "Hospital", 8),
        ("Church", "School", 3),
        ("Green", "Dairy", 3),
        ("School", "Green", 9),
    ]
    return _network(places, roads, failures=2)


def warning_signs() -> Problem:
    """Signs rescue the coast road, whose junctions are close enough; not the ridge road."""
    places = {
        "Town": (0, 0),
        "Ascent": (2.4, 2.4),
        "Summit": (4.8, 3.2),
        "Lake": (7.2, 3.2),
        "Descent": (9.6, 2.4),
        "Fork": (3, -0.6),
        "Cliff": (6, 0.4),
        "Cove": (9, 0.4),
        "Inland": (5.2, -2.8),
        "Village": (9, -2.6),
        "Port": (12, 0),
    }
    roads: list[Road] = [
        ("Town", "Ascent", 7),
        ("Ascent", "Summit", 7),
        ("Summit", "Lake", 6),
        ("Lake", "Descent", 6),
        ("Descent", "Port", 6),
        ("Town", "Fork", 9),
        ("Fork", "Cliff", 9),
        ("Cliff", "Cove", 9),
        ("Cove", "Port", 8),
        ("Fork", "Inland", 10),
        ("Inland", "Village", 12),
        ("Village", "Port", 11),
    ]
    return _network(places, roads, hops=2)


def roadworks() -> Problem:
    """Every street has a way round close by, except the bridge."""
    places = {
        "Suburb": (0, 0),
        "Library": (2.4, 0.2),
        "Baths": (2.2, -2),
        "West Bank": (4.8, 0),
        "East Bank": (7.2, 0),
        "Museum": (9.6, 0.2),
        "Station": (9.6, -2),
        "Weir": (4.4, 3.2),
        "Brewery": (7.8, 3.2),
        "Offices": (12, 0),
    }
    roads: list[Road] = [
        ("Suburb", "Library", 4),
        ("Library", "West Bank", 4),
        ("West Bank", "East Bank", 3),
        ("East Bank", "Museum", 4),
        ("Museum", "Offices", 4),
        ("Suburb", "Baths", 5),
        ("Baths", "Library", 3),
        ("Baths", "West Bank", 5),
        ("East Bank", "Station", 5),
        ("Station", "Museum", 3),
        ("Station", "Offices", 6),
        ("Library", "Weir", 9),
        ("Weir", "Brewery", 6),
        ("Brewery", "Museum", 9),
    ]
    river = Shape("water", ((6.3, 4.4), (5.8, 2.2), (6.1, 0), (5.7, -1.6), (6.1, -3)), "River")
    return replace(_network(places, roads), shapes=(river,))


def cash_van() -> Problem:
    """Any one route can be blocked at its far end. A mix of three is rarely caught."""
    places = {
        "Bank": (0, 0),
        "Uptown": (3.5, 2.6),
        "North Gate": (8.5, 2.6),
        "Centre": (4, 0),
        "Arcade": (8, 0),
        "Canal": (3.5, -2.6),
        "South Gate": (8.5, -2.6),
        "Vault": (12, 0),
    }
    roads: list[Road] = [
        ("Bank", "Uptown", 7),
        ("Uptown", "North Gate", 8),
        ("North Gate", "Vault", 7),
        ("Bank", "Centre", 7),
        ("Centre", "Arcade", 7),
        ("Arcade", "Vault", 6),
        ("Bank", "Canal", 8),
        ("Canal", "South Gate", 8),
        ("South Gate", "Vault", 7),
        ("Uptown", "Centre", 5),
        ("Centre", "Canal", 5),
    ]
    return _network(places, roads)


def winter_post() -> Problem:
    """The roads of `transplant`: the pass saves 4 minutes, and is closed one day in four."""
    problem = transplant()
    names = {"Donor": "Depot", "Clinic": "Village"}
    chances = [0.02, 0.08, 0.12, 0.05, 0.01, 0.02, 0.03, 0.02, *[0.01] * 8]
    return Problem.from_arrays(
        [names.get(name, name) for name in problem.node_ids],
        problem.sources,
        problem.targets,
        directed=False,
        nodes=problem.nodes,
        edges={**problem.edges, "failure_probability": chances},
        params={"source": "Depot", "target": "Village"},
        time_unit="min",
        shapes=problem.shapes,
    )
