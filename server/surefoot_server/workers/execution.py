"""One task inside a worker process: decodes the request, runs the plugin, encodes the answer."""

import threading
import traceback
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from surefoot import compile_clock, run
from surefoot.arrays import Array
from surefoot.context import COMPILING, Context
from surefoot.errors import Elements, InvalidProblem, InvalidSolution, SolverFailed, SurefootError
from surefoot.generating import example_problem
from surefoot.model.event import Event, EventKind
from surefoot.model.problem import Problem
from surefoot.offers import Lazy, Solver
from surefoot.registry import registry
from surefoot.v1 import declaration_pb2, problem_pb2, service_pb2
from surefoot.wire.declarations import encode_declaration
from surefoot.wire.failures import SolverOverran, encode_issue
from surefoot.wire.framing import nested, parse
from surefoot.wire.in_place import parse_in_place
from surefoot.wire.playbacks import decode_disruption, encode_playback
from surefoot.wire.problems import decode_graph, decode_problem, encode_problem
from surefoot.wire.solutions import decode_solution, encode_event, encode_solution
from surefoot.wire.values import decode_entries
from surefoot_server.limits import Limits
from surefoot_server.workers.messages import Heartbeat, News, Outcome, Task, Work

_NO_DATA = memoryview(bytearray())
_SECONDS_TO_LOAD = 120.0
"""For decoding the request and importing the solver, which no time limit includes."""


class HeldGraph:
    """The last graph that this worker was sent, decoded once for all the tasks that use it."""

    def __init__(self, data: memoryview = _NO_DATA) -> None:
        self._data = data
        self._parsed: tuple[problem_pb2.Graph, dict[str, Array]] | None = None
        """Kept until decoding succeeds, since parsing uses the data up."""
        self._decoded: Problem | None = None

    def decoded(self, limits: Limits) -> Problem:
        if self._decoded is None:
            message, arrays = self._parsed = self._parsed or parse_in_place(self._data)
            sources = arrays.get("sources", message.sources.values)
            limits.check_size(len(message.node_ids), len(sources))
            self._decoded = decode_graph(message, arrays)
            self._data, self._parsed = _NO_DATA, None
        return self._decoded


class _UnwatchedContext(Context):
    """Passes on notices only, so that no time goes into verifying solutions that nobody sees."""

    def progress(self, *_: Any, **__: Any) -> None:
        pass

    def improve(self, *_: Any, **__: Any) -> None:
        pass


class Execution:
    def __init__(
        self, task: Task, graph: HeldGraph, threads: int, send: Callable[[Any, object], None]
    ) -> None:
        self.task = task
        self._graph, self._send = graph, send
        self._context = Context(threads=threads)
        """Holds a stop or a share of the cores until the solve's own context replaces it."""
        self._clock: Context | compile_clock.Stopwatch | None = None
        self._allowed = _SECONDS_TO_LOAD
        self._lock = threading.RLock()
        self._gave_up = self._announced = False

    def stop(self) -> None:
        with self._lock:
            self._context.stop()

    def set_threads(self, count: int) -> None:
        with self._lock:
            self._context.threads = count

    def beat(self) -> None:
        with self._lock:
            if self._clock is None:
                return
            seconds_left = self._allowed - self._clock.seconds
            if seconds_left < 0 and self.task.trial_seconds is not None:
                self._gave_up = True
                self.stop()
            self._send(self, Heartbeat(seconds_left))

    def perform(self) -> Outcome:
        self._clock = compile_clock.Stopwatch()
        self.beat()
        try:
            outcome = self._answer()
        except SurefootError as error:
            accident = isinstance(error, SolverFailed)
            if isinstance(error.__cause__, MemoryError):
                error = SolverOverran(str(error))
            outcome = Outcome.failed(error, traceback.format_exc() if accident else "")
        except MemoryError:
            outcome = Outcome.failed(SolverOverran("The worker ran out of memory."))
        except BaseException as error:
            failed = SolverFailed(f"The solver failed: {type(error).__name__}: {error}")
            outcome = Outcome.failed(failed, traceback.format_exc())
        return Outcome() if self._gave_up else outcome

    def _answer(self) -> Outcome:
        if self.task.work is Work.SOLVE:
            return self._solve()
        checks = {
            Work.LIST_SOLVERS: _list_solvers,
            Work.VALIDATE: self._validate,
            Work.VERIFY: self._verify,
            Work.SIMULATE: self._simulate,
        }
        return Outcome(checks[self.task.work]())

    def _solve(self) -> Outcome:
        request = parse(service_pb2.SolveRequest, self.task.request)
        problem = self._load(request, request.solver)
        kind = Context if self.task.streams else _UnwatchedContext
        with self._lock:
            early = self._context
            self._clock = self._context = kind(self.task.time_limit, self._tell, early.threads)
            if early.stopped:
                self.stop()
        params = decode_entries(request.params)
        solution = run.run_solver(problem, request.solver, params, self._context)
        if request.figures_only:
            solution = replace(solution, nodes={}, edges={}, paths=(), tables={}, blame=Elements())
        return Outcome.solved(solution)

    def _validate(self) -> bytes:
        request = parse(service_pb2.ValidateRequest, self.task.request)
        try:
            problem = self._load(request, request.solver)
            issues = run.validate(problem, request.solver, **_keywords(request))
        except InvalidProblem as error:
            issues = list(error.issues)
        return service_pb2.ValidateResponse(issues=map(encode_issue, issues)).SerializeToString()

    def _verify(self) -> bytes:
        request = parse(service_pb2.VerifyRequest, self.task.request)
        solution = decode_solution(request.solution)
        problem = self._load(request, solution.solver)
        try:
            valid, message = True, run.verify(problem, solution, **_keywords(request))
        except InvalidSolution as error:
            valid, message = False, str(error)
        return service_pb2.VerifyResponse(valid=valid, message=message).SerializeToString()

    def _simulate(self) -> bytes:
        request = parse(service_pb2.SimulateRequest, self.task.request)
        solution = decode_solution(request.solution)
        playback = run.simulate(
            self._load(request, solution.solver),
            solution,
            list(map(decode_disruption, request.disruptions)),
            worst_case=request.worst_case,
            nominal=request.nominal,
            **_keywords(request, "disruptions", "worst_case", "nominal"),
        )
        field = service_pb2.SimulateResponse.PLAYBACK_FIELD_NUMBER
        return b"".join(nested(field, encode_playback(playback)))

    def _load(self, request: Any, solver_name: str) -> Problem:
        """Decode the problem and import its solver; then start the task's clock."""
        problem = decode_problem(request.problem, self._graph.decoded(self.task.limits))
        solver = registry().solver(solver_name or problem.solver)
        needed: list[object] = [solver.validate]
        if self.task.work is Work.SOLVE:
            needed += [solver.solve, solver.verify]
        for function in needed:
            if isinstance(function, Lazy):
                function.load()
        stopwatch = compile_clock.Stopwatch()
        compile_clock.current.stopwatch = stopwatch
        compile_clock.current.announce = self._announce_compiling
        with self._lock:
            self._clock = stopwatch
            self._allowed = self.task.trial_seconds or self.task.time_limit
            self.beat()
        return problem

    def _announce_compiling(self) -> None:
        if not self._announced:
            self._announced = True
            self._tell(Event(EventKind.NOTICE, message=COMPILING))

    def _tell(self, event: Event) -> None:
        solution = None if event.solution is None else b"".join(encode_solution(event.solution))
        self._send(self, News(encode_event(event), solution))


def _keywords(request: Any, *also_reserved: str) -> dict[str, Any]:
    """The request's parameters, none of which may pose as an argument of the call."""
    params = decode_entries(request.params)
    for name in params.keys() & {"problem", "solution", "solver", *also_reserved}:
        raise InvalidProblem(f"Unknown parameter {name!r}.", f"params.{name}")
    return params


def _list_solvers() -> bytes:
    response = service_pb2.ListSolversResponse(skipped=registry().failures)
    for solver in registry().solvers.values():
        try:
            declaration = encode_declaration(solver.declaration)
        except Exception as error:
            response.skipped.append(f"Skipped the solver {solver.name!r}: {error}")
            continue
        examples = _examples(solver, response.skipped.append)
        response.solvers.add(declaration=declaration, examples=examples)
    return response.SerializeToString()


def _examples(solver: Solver, report: Callable[[str], None]) -> list[declaration_pb2.Example]:
    messages = []
    for example in solver.examples:
        try:
            problem = b"".join(encode_problem(example_problem(solver.name, example)))
        except Exception as error:
            report(f"Skipped the example {example.name!r}: {type(error).__name__}: {error}")
            continue
        message = declaration_pb2.Example(
            name=example.name, title=example.title, question=example.question
        )
        message.problem.ParseFromString(problem)
        messages.append(message)
    return messages


def preloading_steps() -> list[Callable[[], object]]:
    """Imports that make first solves quick. None compiles a solver's kernels."""
    functions = [
        function
        for solver in registry().solvers.values()
        for function in (solver.validate, solver.solve, solver.verify, solver.simulate)
    ]
    return [_start_numba, *(function.load for function in functions if isinstance(function, Lazy))]


def _start_numba() -> None:
    """A process's first call of any kernel sets numba up, which takes far longer than the rest."""
    from surefoot.kernels import should_stop

    should_stop(Context().stop_flag)
