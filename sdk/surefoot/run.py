"""Solves, validates, verifies and simulates in this process. The server's workers do the same."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from surefoot.checks import check_playback, check_shape
from surefoot.context import Context
from surefoot.declaration import Declaration, Kind
from surefoot.errors import InvalidProblem, InvalidSolution, Issue, SolverFailed, SurefootError
from surefoot.instance import Instance, bind
from surefoot.model.event import Event
from surefoot.model.json_values import plain
from surefoot.model.playback import Disruption, Playback, Scenario
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution, Status, Stop
from surefoot.offers import Lazy, Solver
from surefoot.registry import registry
from surefoot.text import number
from surefoot.values import LARGEST


def solve(
    problem: Problem,
    solver: str | None = None,
    *,
    time_limit: float | None = None,
    on_event: Callable[[Event], None] | None = None,
    **params: Any,
) -> Solution:
    """Solve and verify. `solver` and `params` override the problem's own.

    The search stops after `time_limit` seconds (default 60; `math.inf` for never) with its best
    answer so far. `on_event` hears of progress, possibly from another thread; without it,
    notices go to the `surefoot` logger. Raises `InvalidProblem` or `SolverFailed`.
    """
    return run_solver(problem, solver, params, Context(time_limit, on_event))


def validate(problem: Problem, solver: str | None = None, **params: Any) -> list[Issue]:
    """Everything that would make `solve` refuse the problem; empty if it would not."""
    try:
        _validated(*prepare(problem, solver, params))
    except InvalidProblem as error:
        return list(error.issues)
    return []


def verify(problem: Problem, solution: Solution, **params: Any) -> str:
    """Check that a plan is valid and worth what it claims; this does not prove it best.

    Returns a sentence on what was established, or raises `InvalidSolution`. The parameters are
    the problem's, then those that the solution records, then `params`.
    """
    solver, instance = _instance_of(problem, solution, params)
    return _verified(solver, instance, solution)


def simulate(
    problem: Problem,
    solution: Solution,
    disruptions: Sequence[Disruption] = (),
    *,
    worst_case: bool = False,
    nominal: bool = False,
    **params: Any,
) -> Playback:
    """Play a solution under `disruptions`, or under the `worst_case` that its solver picks.

    With `nominal`, play the plan that ignores disruption in its place.
    """
    solver, instance = _instance_of(problem, solution, params)
    scenario = Scenario(tuple(disruptions), worst_case, nominal)
    _check_scenario(instance.problem, solver.declaration, scenario)
    if not solution.has_plan:
        raise InvalidProblem(f"There is no plan to play: the answer is {solution.status}.")
    _verified(solver, instance, solution)
    with _blaming(solver):
        playback = solver.simulate(instance, solution, scenario)
        check_playback(instance.problem, playback)
        return playback


def prepare(
    problem: Problem, solver_name: str | None, params: Mapping[str, Any]
) -> tuple[Solver, Instance]:
    """Check a request against the solver's declaration. Runs none of the solver's code."""
    if not isinstance(problem, Problem):
        raise InvalidProblem(
            f"Expected a Problem, not {type(problem).__name__}: "
            "make one with surefoot.load or Problem.from_dict."
        )
    solver = registry().solver(solver_name or problem.solver)
    problem = with_solver(problem, solver.name)
    return solver, bind(problem.with_params(params) if params else problem, solver.declaration)


def with_solver(problem: Problem, name: str) -> Problem:
    """The problem for this solver, less the parameters that only its former solver takes."""
    if problem.solver == name:
        return problem
    solvers = registry().solvers
    own = {field.name: field for field in solvers[name].declaration.parameters}
    former = solvers.get(problem.solver or "")
    foreign = {field.name for field in former.declaration.parameters} if former else set()

    def carries_over(key: str, value: Any) -> bool:
        if key not in foreign:
            return True
        return key in own and (not own[key].choices or value in own[key].choices)

    kept = {key: value for key, value in problem.params.items() if carries_over(key, value)}
    return replace(problem, solver=name, params=kept)


def run_solver(
    problem: Problem, solver_name: str | None, params: Mapping[str, Any], context: Context
) -> Solution:
    """`solve`, for callers that hold the context in order to stop it."""
    solver, instance = prepare(problem, solver_name, params)
    with _blaming(solver):
        # Importing is not solving, so it comes before the clock starts.
        for function in (solver.validate, solver.solve, solver.verify):
            if isinstance(function, Lazy):
                function.load()

    def accept(solution: Solution) -> Solution:
        try:
            _verified(solver, instance, solution)
        except InvalidSolution as error:
            raise SolverFailed(
                f"The solver {solver.name} gave an answer that failed verification: {error}"
            ) from error
        overrides = {"params": _recorded(params)} if params else {}
        return replace(solution, solver=solver.name, seconds=context.seconds, overrides=overrides)

    with _blaming(solver), context._running(accept):
        _validated(solver, instance)
        solution = solver.solve(instance, context)
        if not isinstance(solution, Solution):
            raise TypeError(f"solve returned {type(solution).__name__}, not a Solution")
        return accept(explain_stop(solution, context.stop_reason, context.time_limit))


def explain_stop(solution: Solution, reason: Stop | None, time_limit: float) -> Solution:
    """Record on an unproved answer what ended the search."""
    if reason is None or solution.stopped or solution.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return solution
    if reason is Stop.TIME_LIMIT:
        cause = f"Stopped at the time limit of {number(time_limit)} s."
    else:
        cause = "Cancelled."
    return replace(solution, stopped=reason, message=f"{solution.message} {cause}".strip())


def _recorded(params: Mapping[str, Any]) -> dict[str, Any]:
    # JSON has no infinity, and null would unset the parameter.
    return {
        name: str(value) if isinstance(value, float) and math.isinf(value) else plain(value)
        for name, value in params.items()
    }


def _validated(solver: Solver, instance: Instance) -> tuple[Solver, Instance]:
    if solver.validate is not None:
        with _blaming(solver):
            solver.validate(instance)
    return solver, instance


def _instance_of(
    problem: Problem, solution: Solution, params: Mapping[str, Any]
) -> tuple[Solver, Instance]:
    recorded = solution.overrides.get("params") or {}
    return _validated(*prepare(problem, solution.solver, {**recorded, **params}))


def _verified(solver: Solver, instance: Instance, solution: Solution) -> str:
    check_shape(instance.problem, solution, solver.declaration.maximizes)
    if solution.status is Status.UNKNOWN:
        return "The answer holds no plan, so there is nothing to verify."
    with _blaming(solver):
        try:
            remark = solver.verify(instance, solution)
        except SurefootError:
            raise
        except (LookupError, TypeError, ValueError) as error:
            raise InvalidSolution(
                f"The solution lacks the form that {solver.name} gives its answers "
                f"({type(error).__name__}: {error})."
            ) from error
    if not solution.has_plan:
        return remark or "The problem is infeasible."
    worth = "" if solution.objective is None else f", and worth {number(solution.objective)}"
    return f"The plan is valid{worth}. {remark or ''}".strip()


def _check_scenario(problem: Problem, declaration: Declaration, scenario: Scenario) -> None:
    if scenario.worst_case and scenario.disruptions:
        raise InvalidProblem("Ask for the worst case or give disruptions, not both.", "disruptions")
    if scenario.nominal and not declaration.has_nominal_plan:
        raise InvalidProblem(f"{declaration.name} has no nominal plan to compare with.", "nominal")
    for disruption in scenario.disruptions:
        if complaint := _complaint_about(disruption, problem, declaration):
            raise InvalidProblem(complaint, "disruptions")


def _complaint_about(disruption: Disruption, problem: Problem, declaration: Declaration) -> str:
    edge, largest = disruption.edge, LARGEST[Kind.WHOLE]
    if not 0 <= edge < problem.edge_count:
        return f"There is no edge {edge}: the {problem.edge_count} edges are numbered from 0."
    if disruption.delay is None:
        if not declaration.simulates_failures:
            return f"{declaration.name} does not simulate failures."
        if disruption.time is not None and not abs(disruption.time) < largest:
            return f"The time at which {problem.describe_edge(edge)} fails must be a finite number."
    elif not declaration.simulates_delays:
        return f"{declaration.name} does not simulate delays."
    elif not 0 <= disruption.delay < largest:
        return f"The delay of {problem.describe_edge(edge)} must be finite and not negative."
    elif disruption.time is not None:
        return "Only a failure can be given a time."
    return ""


@contextmanager
def _blaming(solver: Solver) -> Iterator[None]:
    """Turn whatever a plugin raises by accident into `SolverFailed`."""
    try:
        yield
    except SurefootError:
        raise
    except MemoryError as error:
        raise SolverFailed(f"The solver {solver.name} ran out of memory.") from error
    except (Exception, SystemExit) as error:
        raise SolverFailed(
            f"The solver {solver.name} failed: {type(error).__name__}: {error}"
        ) from error
