"""The route most likely to be open, when each road may be cut independently of the others."""

import numpy as np

from surefoot import plugin as sf

SUREFOOT_API = 1

DECLARATION = sf.Declaration(
    name="safest-path",
    title="Safest path",
    question="Which route is most likely to be open from end to end?",
    objective="The chance that the route is cut",
    parameters=[
        sf.Field("source", sf.Kind.NODE, "Where the trip starts.", required=True),
        sf.Field("target", sf.Kind.NODE, "Where it ends.", required=True),
    ],
    edge_attributes=[
        sf.Field("risk", sf.Kind.NUMBER, "The chance of a cut.", default=0, minimum=0, maximum=1),
        sf.Field("time", sf.Kind.NUMBER, "Time to drive it.", default=1, minimum=0, unit=sf.TIME),
    ],
    simulates_failures=True,
)


def solve(instance: sf.Instance, context: sf.Context) -> sf.Solution:
    """Chances of being open multiply, so their negative logarithms add up like lengths."""
    from surefoot.kernels import build_adjacency, shortest_paths

    problem, source, target = instance.problem, instance.params["source"], instance.params["target"]
    arcs = problem.sources, problem.targets, problem.edge_directed
    with np.errstate(divide="ignore"):
        lengths = -np.log1p(-instance.edges["risk"])
    tree = shortest_paths(build_adjacency(problem.node_count, *arcs), lengths, source)
    if np.isinf(tree.distance[target]):
        blame = sf.Elements(nodes=problem.ids_of([target]))
        return sf.Solution(status=sf.Status.INFEASIBLE, message="No route is open.", blame=blame)
    nodes = [target]
    while nodes[-1] != source:
        nodes.append(tree.parent[nodes[-1]])
    nodes.reverse()
    risk = -np.expm1(-tree.distance[target])
    return sf.Solution(
        status=sf.Status.OPTIMAL,
        objective=risk,
        bound=risk,
        message=f"The safest route is open {1 - risk:.1%} of the time.",
        paths=[sf.Path("plan", problem.ids_of(nodes), tree.parent_edge[nodes[1:]].tolist())],
    )


def verify(instance: sf.Instance, solution: sf.Solution) -> str | None:
    if not solution.has_plan:
        return "That no route is open was not checked."
    sf.require(solution.paths, "The solution has no path.")
    path = solution.paths[0]
    ends = instance.problem.ids_of([instance.params["source"], instance.params["target"]])
    sf.require([path.nodes[0], path.nodes[-1]] == ends, "The path must join source and target.")
    open_chance = np.prod(1 - instance.edges["risk"][list(set(path.edges))])
    sf.require_equal("The objective", solution.objective, 1 - open_chance)
    return None


def simulate(instance: sf.Instance, solution: sf.Solution, scenario: sf.Scenario) -> sf.Playback:
    problem, path, cuts = instance.problem, solution.paths[0], scenario.disruptions
    if scenario.worst_case and path.edges:
        cuts = [sf.Disruption(max(path.edges, key=lambda edge: instance.edges["risk"][edge]))]
    cut_from = {cut.edge: -np.inf if cut.time is None else cut.time for cut in cuts}
    stops, legs, now = [problem.node_index(node) for node in path.nodes], [], 0.0
    verdict = sf.Verdict(True, "The route is open.", cost=instance.edges["time"][path.edges].sum())
    for edge, here, there in zip(path.edges, stops, stops[1:], strict=False):
        if cut_from.get(edge, np.inf) <= now:
            verdict = sf.Verdict(False, f"The van is stuck: {problem.edge_name(edge)} is cut.")
            break
        arrival = now + instance.edges["time"][edge]
        legs.append((0, edge, here, there, now, arrival, 0))
        now = arrival
    return sf.Playback(
        verdict=verdict,
        start=0,
        end=now,
        styles=[sf.Style("Van", sf.Tone.PLAN), sf.Style("Cut", sf.Tone.BAD)],
        movers=["Van"],
        legs=sf.Legs.from_rows(legs),
        edge_states=sf.States(list(cut_from), list(cut_from.values()), np.inf, style=1),
        disruptions=cuts,
    )


def storm() -> sf.Problem:
    return sf.Problem.from_arrays(
        ["Depot", "Ford", "Ridge", "Pass", "Clinic"],
        sources=[0, 1, 0, 2, 3],
        targets=[1, 4, 2, 3, 4],
        directed=False,
        nodes={"x": [0, 3, 2, 4, 6], "y": [0, -1, 2, 2, 0]},
        edges={"risk": [0.3, 0.1, 0.02, 0.05, 0.02], "time": [10, 10, 15, 10, 15]},
        params={"source": "Depot", "target": "Clinic"},
        time_unit="min",
    )


@sf.hookimpl
def surefoot_solvers() -> list[sf.Solver]:
    question = "By the ford or over the pass: which way should the van take in a storm?"
    return [
        sf.Solver(
            declaration=DECLARATION,
            solve=solve,
            verify=verify,
            simulate=simulate,
            examples=[sf.Example("storm", "Supplies in a storm", question, storm)],
        )
    ]
