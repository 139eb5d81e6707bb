"""The conformance check that every solver should pass.

In a test of your plugin::

    from surefoot.testing import check_solver

    def test_conforms():
        check_solver("my-solver")
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from surefoot import run
from surefoot.context import Context
from surefoot.declaration import ChartKind, Declaration, Kind
from surefoot.errors import InvalidSolution
from surefoot.generating import example_problem
from surefoot.model.playback import Disruption, Playback
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.model.table import Table
from surefoot.registry import registry
from surefoot.values import convert

__all__ = ["check_problem", "check_solver"]

_REQUIRED_ROLES = {
    ChartKind.TIME_DISTANCE: {"series", "time", "distance"},
    ChartKind.GANTT: {"row", "start", "end"},
    ChartKind.WINDOWS: {"row", "start", "end", "opens", "closes"},
    ChartKind.FRONT: {"x", "y"},
    ChartKind.BARS: {"label", "value"},
    ChartKind.CURVE: {"x", "y"},
}
_EDGES_TO_DISRUPT = 4


def check_solver(name: str) -> None:
    """Check an installed solver's declaration, and `check_problem` on each of its examples.

    Raises `AssertionError`, naming the rule that was broken.
    """
    plugins = registry()
    _expect(name in plugins.solvers, f"No solver is called {name!r}. {' '.join(plugins.failures)}")
    solver = plugins.solvers[name]
    _check_declaration(solver.declaration)
    _expect(solver.examples, "A solver needs an example, for the gallery and for this check.")
    for example in solver.examples:
        problem = example_problem(name, example)
        _expect(example.title and example.question, f"{example.name} needs a title and a question.")
        _expect({"x", "y"} <= set(problem.nodes), f"{example.name} needs positions (x and y).")
        try:
            check_problem(problem)
        except AssertionError as error:
            raise AssertionError(f"Example {example.name}: {error}") from error


def check_problem(problem: Problem) -> Solution:
    """Check how the problem's solver solves, stops, verifies and simulates. Returns the answer."""
    declaration = registry().solver(problem.solver).declaration
    saved = json.dumps(problem.to_dict())
    solution = run.solve(problem, on_event=lambda _event: None)
    _expect(json.dumps(problem.to_dict()) == saved, "Solving must not change the problem.")
    _expect(solution.message, "An answer needs a message that says it in words.")
    _check_results_are_declared(declaration, solution)
    reloaded = Solution.from_dict(json.loads(json.dumps(solution.to_dict(), allow_nan=False)))
    run.verify(Problem.from_dict(json.loads(saved)), reloaded)
    _check_stopping(problem)
    if solution.has_plan:
        for change, altered in _alterations(reloaded):
            _expect(not _verifies(problem, altered), f"verify accepts a solution {change}.")
        for playback in _playbacks(declaration, problem, reloaded):
            _check_playback(problem, playback)
            _check_charts(declaration, {**solution.tables, **playback.tables})
    return solution


def _expect(condition: object, message: str) -> None:
    if not condition:
        raise AssertionError(message)


def _check_declaration(declaration: Declaration) -> None:
    _expect(
        declaration.title and declaration.question and declaration.objective,
        "The declaration needs a title, a question and an objective.",
    )
    inputs = (declaration.parameters, declaration.node_attributes, declaration.edge_attributes)
    for fields in (
        *inputs,
        declaration.metrics,
        declaration.node_results,
        declaration.edge_results,
    ):
        _expect(len({f.name for f in fields}) == len(fields), "Two fields have the same name.")
        for field in fields:
            _expect(field.help, f"{field.name} needs help.")
            if fields in inputs and field.kind is Kind.CHOICE:
                _expect(field.choices, f"{field.name} is a choice, and needs choices.")
            if field.default is not None:
                _expect(not field.required, f"{field.name} is required, yet has a default.")
                try:
                    convert(field, field.default)
                except ValueError as error:
                    raise AssertionError(f"The default of {field.name} {error}.") from None
    for chart in declaration.charts:
        missing = _REQUIRED_ROLES[chart.kind] - set(chart.columns)
        _expect(not missing, f"The chart {chart.title!r} lacks the roles {sorted(missing)}.")


def _check_results_are_declared(declaration: Declaration, solution: Solution) -> None:
    for what, given, declared in (
        ("metrics", solution.metrics, [field.name for field in declaration.metrics]),
        ("node columns", solution.nodes, [field.name for field in declaration.node_results]),
        ("edge columns", solution.edges, [field.name for field in declaration.edge_results]),
        ("tables", solution.tables, declaration.tables),
    ):
        undeclared = sorted(set(given) - set(declared))
        _expect(not undeclared, f"The {what} {undeclared} are not declared.")


def _check_stopping(problem: Problem) -> None:
    """Stopped before it starts, a solver still returns an answer that verifies."""
    context = Context(on_event=lambda _event: None)
    context.stop()
    run.run_solver(problem, None, {}, context)


def _alterations(solution: Solution) -> Iterator[tuple[str, Solution]]:
    if solution.objective is not None:
        for sign, word in ((1, "raised"), (-1, "lowered")):
            claim = solution.objective + sign * max(1.0, abs(solution.objective) / 10)
            yield f"whose objective was {word}", replace(solution, objective=claim, bound=claim)
        yield "with no objective", replace(solution, objective=None, bound=None)
    yield "with no plan", replace(solution, paths=(), nodes={}, edges={}, tables={})
    if solution.paths and solution.paths[0].edges:
        main, *others = solution.paths
        shortened = replace(main, nodes=main.nodes[:-1], edges=main.edges[:-1])
        yield "whose main path stops short", replace(solution, paths=[shortened, *others])


def _verifies(problem: Problem, solution: Solution) -> bool:
    try:
        run.verify(problem, solution)
    except InvalidSolution:
        return False
    return True


def _playbacks(
    declaration: Declaration, problem: Problem, solution: Solution
) -> Iterator[Playback]:
    calm = run.simulate(problem, solution)
    _expect(not calm.disruptions, "With no disruption given, none may be applied.")
    yield calm
    travelled = calm.legs.edge[calm.legs.edge >= 0].tolist()
    edges = list(dict.fromkeys([*travelled, *range(problem.edge_count)]))[:_EDGES_TO_DISRUPT]
    middle = (calm.start + calm.end) // 2
    disruptions = []
    if declaration.simulates_delays:
        disruptions += [Disruption(edge, delay=1) for edge in edges]
    if declaration.simulates_failures:
        disruptions += [Disruption(edge, time=time) for edge in edges for time in (None, middle)]
    for nominal in (False, True) if declaration.has_nominal_plan else (False,):
        worst = run.simulate(problem, solution, worst_case=True, nominal=nominal)
        replayed = run.simulate(problem, solution, worst.disruptions, nominal=nominal)
        _expect(
            (replayed.verdict.held, replayed.verdict.cost)
            == (worst.verdict.held, worst.verdict.cost),
            "The disruptions that a worst case lists must give the same verdict when replayed.",
        )
        yield worst
        for disruption in disruptions:
            yield run.simulate(problem, solution, [disruption], nominal=nominal)


def _check_playback(problem: Problem, playback: Playback) -> None:
    _expect(playback.verdict.message, "A verdict needs a message.")
    json.dumps(playback.to_dict(), allow_nan=False)
    legs, slack = playback.legs, 1e-9 * max(1.0, abs(playback.end))
    _expect((legs.start <= legs.end + slack).all(), "A leg ends before it starts.")
    inside = (legs.start >= playback.start - slack) & (legs.end <= playback.end + slack)
    _expect(inside.all(), "A leg lies outside the playback's start and end.")
    order = np.argsort(legs.mover, kind="stable")
    earlier, later = order[:-1], order[1:]
    overlapping = legs.end[earlier] > legs.start[later] + slack
    _expect(
        not (overlapping & (legs.mover[earlier] == legs.mover[later])).any(),
        "A mover's legs must be in order of time and not overlap.",
    )
    moving = legs.edge >= 0
    ends = np.sort([problem.sources[legs.edge[moving]], problem.targets[legs.edge[moving]]], axis=0)
    _expect(
        np.array_equal(ends, np.sort([legs.source[moving], legs.target[moving]], axis=0)),
        "A leg's source and target must be the ends of its edge.",
    )


def _check_charts(declaration: Declaration, tables: Mapping[str, Table]) -> None:
    for chart in declaration.charts:
        if table := tables.get(chart.table):
            missing = sorted(set(chart.columns.values()) - set(table.columns))
            _expect(not missing, f"The table {chart.table!r} lacks its chart's columns {missing}.")
