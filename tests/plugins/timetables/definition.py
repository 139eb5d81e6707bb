"""The timetable problems worked out from their definitions, slowly, and strategies for them."""

import itertools
import math

from hypothesis import strategies as st
from ortools.linear_solver import pywraplp

import surefoot


def problem_of(edges, events=None, solver="dynamic-timetable", nodes=None, weights=None, **params):
    """`edges` are (source, target, duration), and lead from lower numbers to higher."""
    events = events or 1 + max(target for _, target, _ in edges)
    sources, targets, durations = zip(*edges, strict=True) if edges else ((), (), ())
    return surefoot.Problem.from_arrays(
        [f"e{event}" for event in range(events)],
        sources,
        targets,
        nodes=nodes,
        edges={"duration": list(durations), **({"weight": weights} if weights else {})},
        solver=solver,
        params=params,
    )


def line(events, duration=1, **keywords):
    return problem_of([(e, e + 1, duration) for e in range(events - 1)], events, **keywords)


def column(columns, name, length, default):
    return columns[name].to_list() if name in columns else [default] * length


def activities(problem):
    durations = problem.edges["duration"].to_list()
    return list(zip(problem.sources.tolist(), problem.targets.tolist(), durations, strict=True))


def lateness(problem, times, delays):
    """Move events later until every activity has its time. `delays` maps edges to amounts."""
    actual, settled = list(times), False
    while not settled:
        settled = True
        for edge, (source, target, duration) in enumerate(activities(problem)):
            ready = actual[source] + duration + delays.get(edge, 0)
            if ready > actual[target] + 1e-9:
                actual[target], settled = ready, False
    return [now - planned for now, planned in zip(actual, times, strict=True)]


def scenarios(problem):
    size = min(problem.params.get("delays", 1), problem.edge_count)
    for edges in itertools.combinations(range(problem.edge_count), size):
        yield dict.fromkeys(edges, problem.params["max_delay"])


def damage(problem, times, delays):
    late = lateness(problem, times, delays)
    return sum(late) if "max_total_delay" in problem.params else sum(d > 1e-6 for d in late)


def worst_damage(problem, times):
    return max(damage(problem, times, delays) for delays in scenarios(problem))


def limit_of(problem):
    return problem.params.get("max_total_delay", problem.params.get("max_affected"))


def objective(problem, times):
    if problem.params.get("minimize") == "activities":
        weights = column(problem.edges, "weight", problem.edge_count, 1)
        lengths = [times[target] - times[source] for source, target, _ in activities(problem)]
        return sum(w * length for w, length in zip(weights, lengths, strict=True))
    weights = column(problem.nodes, "weight", problem.node_count, 1)
    return sum(w * time for w, time in zip(weights, times, strict=True))


def optimum_by_enumeration(problem):
    """Of a forest with a whole `max_delay`: tries every whole slack on every activity."""
    best = math.inf
    for slack in itertools.product(
        range(problem.params["max_delay"] + 1), repeat=problem.edge_count
    ):
        times = column(problem.nodes, "earliest", problem.node_count, 0)
        for (source, target, duration), extra in sorted(
            zip(activities(problem), slack, strict=True)
        ):
            times[target] = times[source] + duration + extra
        cost = objective(problem, times)
        if cost < best and worst_damage(problem, times) <= limit_of(problem):
            best = cost
    return best


def optimum_by_full_model(problem):
    """Constraints (7) to (10) of the paper, with a recovered timetable for every scenario."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    solver.SetSolverSpecificParametersAsString("numerics/feastol = 1e-8")
    earliest = column(problem.nodes, "earliest", problem.node_count, 0)
    times = [solver.NumVar(first, math.inf, "") for first in earliest]
    for source, target, duration in activities(problem):
        solver.Add(times[target] - times[source] >= duration)
    for delays in scenarios(problem):
        late = [solver.NumVar(0, math.inf, "") for _ in times]
        for edge, (source, target, duration) in enumerate(activities(problem)):
            taken = times[target] + late[target] - times[source] - late[source]
            solver.Add(taken >= duration + delays.get(edge, 0))
        if "max_affected" in problem.params:
            moved = [solver.BoolVar("") for _ in times]
            for amount, moves in zip(late, moved, strict=True):
                solver.Add(amount <= sum(delays.values()) * moves)
            late = moved
        solver.Add(sum(late) <= limit_of(problem))
    solver.Minimize(objective(problem, times) + 0 * times[0])
    exactly = pywraplp.MPSolverParameters()
    exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 0)
    assert solver.Solve(exactly) == solver.OPTIMAL
    return solver.Objective().Value()


WHOLE = st.integers(0, 9)
AMOUNTS = WHOLE | st.sampled_from([0.5, 2.25, 1 / 3, math.pi, math.sqrt(2)])


def lists_of(values, length):
    return st.lists(values, min_size=length, max_size=length)


@st.composite
def forests(draw, most_events, **keywords):
    events = draw(st.integers(1, most_events))
    parents = [draw(st.integers(-1, event - 1)) for event in range(events)]
    edges = [(parent, event, draw(AMOUNTS)) for event, parent in enumerate(parents) if parent >= 0]
    nodes = {
        "weight": draw(lists_of(AMOUNTS, events)),
        "earliest": [draw(WHOLE) if parent < 0 else 0 for parent in parents],
    }
    weights = draw(lists_of(WHOLE, len(edges)))
    chosen = {name: draw(values) for name, values in keywords.items()}
    return problem_of(draw(st.permutations(edges)), events, nodes=nodes, weights=weights, **chosen)


@st.composite
def networks(draw, most_events, most_edges, limit, most_delays=3, amounts=AMOUNTS):
    """With parallel activities, zeros, fractions and earliest times."""
    events = draw(st.integers(3, most_events))
    edges = []
    for _ in range(draw(st.integers(events - 1, most_edges))):
        source = draw(st.integers(0, events - 2))
        edges.append(
            (source, draw(st.integers(source + 1, min(source + 3, events - 1))), draw(amounts))
        )
    size = st.integers(0, 4) if limit == "max_affected" else amounts.map(lambda amount: 2 * amount)
    return problem_of(
        edges,
        events,
        nodes={
            "weight": draw(lists_of(amounts, events)),
            "earliest": draw(lists_of(st.just(0) | amounts, events)),
        },
        weights=draw(lists_of(amounts, len(edges))),
        max_delay=draw(amounts.filter(bool)),
        delays=draw(st.integers(1, most_delays)),
        minimize=draw(st.sampled_from(["events", "activities"])),
        **{limit: draw(size)},
    )


def either_limit(*arguments, **keywords):
    return st.one_of(
        networks(*arguments, limit=limit, **keywords)
        for limit in ("max_affected", "max_total_delay")
    )
