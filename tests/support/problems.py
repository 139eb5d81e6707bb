"""Problems small enough to check by hand."""

from pathlib import Path

from surefoot import Problem

ROOT = Path(__file__).resolve().parents[2]
TOY_PLUGINS = ROOT / "tests" / "support" / "toy_plugins"
EXAMPLE_PLUGIN = ROOT / "plugins" / "example"


def three_towns():
    """By b the trip is 4, and 9 or 10 if an edge fails; the safe road is always 10."""
    return {
        "format": 1,
        "solver": "orp",
        "params": {"source": "a", "target": "c"},
        "directed": True,
        "nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b"}, {"id": "c"}],
        "edges": [
            {"source": "a", "target": "b", "length": 3},
            {"source": "b", "target": "c", "length": 1, "directed": False},
            {"source": "b", "target": "c", "length": 6},
            {"source": "a", "target": "c", "length": 10, "safe": True},
        ],
    }


def toy_problem(**params):
    return Problem.from_arrays("ab", [0], [1], solver="toy", params=params)
