"""Road-like networks of any size."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surefoot.plugin import Problem


def grid(options: Mapping[str, Any]) -> Problem:
    """A square grid with whole random lengths, and a trip across it."""
    side, random = options["side"], np.random.default_rng(options["seed"])
    nodes = np.arange(side * side).reshape(side, side)
    sources = np.append(nodes[:, :-1], nodes[:-1, :])
    targets = np.append(nodes[:, 1:], nodes[1:, :])
    if options["directed"]:
        sources, targets = np.append(sources, targets), np.append(targets, sources)
    edges = {"length": random.integers(1, options["max_length"], len(sources), endpoint=True)}
    if options["failure_probability"]:
        shares = random.random(len(sources))
        edges["failure_probability"] = options["failure_probability"] * shares / shares.sum()
    # One step in from the corners, which two failures would cut off.
    inset = int(side > 3)
    return Problem.from_arrays(
        map(str, range(side * side)),
        sources,
        targets,
        directed=options["directed"],
        nodes={"x": nodes.ravel() % side, "y": nodes.ravel() // side},
        edges=edges,
        solver="orp",
        params={"source": str(nodes[inset, inset]), "target": str(nodes[-1 - inset, -1 - inset])},
        name=f"Grid of {side} by {side}",
    )
