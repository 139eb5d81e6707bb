"""What the declarations cannot say."""

import numpy as np

from surefoot.plugin import Instance, InvalidProblem
from surefoot_plugins.orp.negative_lengths import heights_of


def refuse_negative_cycles(instance: Instance) -> None:
    instance.derived(heights_of)


def check_sight(instance: Instance) -> None:
    params = instance.params
    if params["hops"] is None and params["radius"] is None:
        raise InvalidProblem(
            "Say how early a failure shows: give 'hops' (in edges) or 'radius' (a length).",
            "params.hops",
        )
    if params["hops"] is not None and params["radius"] is not None:
        raise InvalidProblem("Give 'hops' or 'radius', not both.", "params.radius")
    if params["sight"] == "network" and params["radius"] is not None:
        raise InvalidProblem(
            "Network sight is counted in 'hops'. A 'radius' is measured along the route only.",
            "params.sight",
        )
    if params["sight"] == "network" and params["method"] != "auto":
        raise InvalidProblem(
            "The method label-setting sees along the route only. With network sight, use auto.",
            "params.method",
        )


def check_probabilities(instance: Instance) -> None:
    chances = instance.edges["failure_probability"]
    if chances.sum() > 1 + 1e-9:
        raise InvalidProblem(
            f"The edges' 'failure_probability' values sum to {chances.sum():.10g}, past 1. "
            "Each is the chance that its edge is the one that fails, so scale them down.",
            "edges.failure_probability",
            edges=np.argsort(-chances, kind="stable")[: min(np.count_nonzero(chances), 1000)],
        )
