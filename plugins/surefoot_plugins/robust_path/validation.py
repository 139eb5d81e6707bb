"""What the declaration cannot say about a valid problem."""

import numpy as np

from surefoot.model.column import matching_name
from surefoot.plugin import Instance, InvalidProblem
from surefoot.text import count, listing, number, quoted, suggestion
from surefoot_plugins.robust_path.budget import EVEN_ODDS, UNPROTECTED_RISK
from surefoot_plugins.robust_path.resources import is_plain_sum, limited_resources, read_resources


def validate(instance: Instance) -> None:
    _check_budget(instance)
    _check_attributes(instance)
    _check_windows(instance)
    if instance.params["method"] == "decomposition":
        _check_decomposable(instance)


def _check_budget(instance: Instance) -> None:
    params = instance.params
    for name in ("gamma", "gamma_per_edge"):
        if params["risk"] is not None and params[name]:
            raise InvalidProblem(
                f"The parameters 'risk' and {name!r} conflict: each sets the budget. "
                f"Remove one, or set {name} to 0.",
                "params.risk",
            )
    if params["budget"] == "fixed" and params["gamma_per_edge"]:
        raise InvalidProblem(
            "The parameters 'budget' and 'gamma_per_edge' conflict: a fixed budget cannot grow "
            "along the path. Remove one.",
            "params.budget",
        )
    if params["risk"] is not None and EVEN_ODDS < params["risk"] < UNPROTECTED_RISK:
        raise InvalidProblem(
            f"A risk of {number(params['risk'])} would protect short paths but not long ones. "
            f"Choose a risk of at most {EVEN_ODDS}.",
            "params.risk",
        )


def _check_attributes(instance: Instance) -> None:
    columns = instance.problem.edges
    present = [name for name, column in columns.items() if column.mask.any()]
    wanted = [(name, "limit on", "limits") for name in instance.params["limits"] or {}]
    if instance.params["deadline"] is not None:
        wanted.append(("time", "deadline, which needs", "deadline"))
    for name, what, parameter in wanted:
        if matching_name(name, present) is None and instance.problem.edge_count:
            raise InvalidProblem(
                f"There is a {what} {quoted(name)}, but no edge has that attribute."
                f"{suggestion(name, present)} The edges have: {listing(present, most=20)}.",
                f"params.{parameter}",
            )


def _check_windows(instance: Instance) -> None:
    time = instance.derived(read_resources)[0]
    backward = np.flatnonzero(time.opens > time.closes)
    if not len(backward):
        return
    node = int(backward[0])
    is_deadline = node == instance.params["target"] and instance.params["deadline"] is not None
    others = f" (and {count(len(backward) - 1, 'more node')})" if len(backward) > 1 else ""
    raise InvalidProblem(
        f"Node {quoted(instance.problem.node_ids[node])} has its 'earliest', "
        f"{number(time.opens[node])}, after {'the deadline' if is_deadline else 'its latest'}, "
        f"{number(time.closes[node])}{others}.",
        "params.deadline" if is_deadline else "nodes.earliest",
        nodes=instance.problem.ids_of(backward),
    )


def _check_decomposable(instance: Instance) -> None:
    resources, params = limited_resources(instance), instance.params
    if not all(
        is_plain_sum(r.opens, r.closes, params["source"], params["target"]) for r in resources
    ):
        obstacle = "time windows"
    elif len(resources) > 1:
        obstacle = f"limits on {listing(resource.name for resource in resources)}"
    else:
        return
    raise InvalidProblem(
        f"The method 'decomposition' takes one capacity, but this problem has {obstacle}. "
        "Use 'auto' or 'label-setting'.",
        "params.method",
    )
