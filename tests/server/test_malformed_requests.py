"""Whatever is wrong with a request, the answer is INVALID_ARGUMENT, and no solver sees it."""

import math

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_status import rpc_status
from hypothesis import given
from hypothesis import strategies as st

import surefoot
from surefoot.generating import example_problem
from surefoot.registry import registry
from surefoot.v1 import job_pb2, problem_pb2, solution_pb2
from surefoot.v1 import service_pb2 as pb
from surefoot.wire.framing import SERVICE, serialize
from surefoot.wire.problems import encode_problem
from surefoot.wire.solutions import encode_solution
from tests.server.problems import chain, summing_server

SOLVERS = [solver for solver in registry().solvers.values() if solver.examples]
OUT_OF_RANGE = st.integers(10_000, 2**31 - 1) | st.integers(-(2**31), -1)


def message_of(problem):
    return problem_pb2.Problem.FromString(serialize(encode_problem(problem)))


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    """Makes a call as a stranger's client would, and checks at the end that nothing crashed."""
    folder = tmp_path_factory.mktemp("malformed")
    with summing_server(folder) as server, grpc.insecure_channel(server.address) as channel:

        def make(method, request):
            data = request if isinstance(request, bytes) else request.SerializeToString()
            return list(channel.unary_stream(f"/{SERVICE.full_name}/{method}")(data))

        workers = set(server.workers())
        yield make
        assert workers <= set(server.workers())
        for event in ("worker_lost", "internal_error", "plugin_failed", "job_submitted"):
            assert server.log(event) == []


def refusal(call, method, request):
    with pytest.raises(grpc.RpcError) as error:
        call(method, request)
    assert error.value.code() is grpc.StatusCode.INVALID_ARGUMENT, error.value.details()
    return error.value


def ends(problem, draw):
    return draw(st.sampled_from([problem.graph.sources.values, problem.graph.targets.values]))


def column(problem, draw):
    return draw(st.sampled_from([*problem.graph.edges, *problem.graph.nodes]))


def declared_numbers(problem):
    declaration = registry().solvers[problem.solver].declaration
    return [
        found
        for fields, columns in (
            (declaration.edge_attributes, problem.graph.edges),
            (declaration.node_attributes, problem.graph.nodes),
        )
        for field in fields
        for found in columns
        if found.name == field.name and field.kind in ("number", "whole")
    ]


def index_out_of_range(problem, draw):
    values = ends(problem, draw)
    just_past = st.just(len(problem.graph.node_ids))
    values[draw(st.integers(0, len(values) - 1))] = draw(just_past | OUT_OF_RANGE)


def ends_of_wrong_length(problem, draw):
    ends(problem, draw).extend([0] * draw(st.integers(1, 100_000)))


def directions_of_wrong_length(problem, draw):
    length = len(problem.graph.sources.values) + draw(st.sampled_from([-1, 1, 100_000]))
    problem.graph.edge_directed.values[:] = [True] * length


def column_of_wrong_length(problem, draw):
    chosen = column(problem, draw)
    chosen.numbers.values[:] = [1.0] * draw(st.sampled_from([0, 1, 100_000]))


def gaps_of_wrong_length(problem, draw):
    column(problem, draw).present.values[:] = [False] * draw(st.sampled_from([1, 100_000]))


def column_without_values(problem, draw):
    chosen = column(problem, draw)
    chosen.ClearField("values")
    if draw(st.booleans()):
        chosen.json = draw(st.sampled_from(["{}", "[1,", "7", "[" * 100_000]))


def impossible_number(problem, draw):
    chosen = draw(st.sampled_from(declared_numbers(problem)))
    length = len(getattr(chosen, chosen.WhichOneof("values")).values)
    chosen.numbers.values[:] = [draw(st.sampled_from([math.nan, -math.inf, 1e300]))] * length
    chosen.ClearField("present")


def impossible_parameter(problem, draw):
    parameters = registry().solvers[problem.solver].declaration.parameters
    name = draw(st.sampled_from([field.name for field in parameters if field.kind != "text"]))
    problem.params.add(name=name).value.number = draw(st.sampled_from([math.nan, -1e300, 1e300]))


def unknown_parameter(problem, draw):
    names = st.sampled_from(["solver", "problem", "solution", "nominal", "?" * 20_000])
    problem.params.add(name=draw(names)).value.whole = 1


def repeated_node(problem, _draw):
    problem.graph.node_ids[1] = problem.graph.node_ids[0]


def stray_route(problem, draw):
    route = problem.graph.routes.add(id="stray")
    if draw(st.booleans()):
        route.edges.append(draw(OUT_OF_RANGE | st.just(2**63 - 1)))
    else:
        route.nodes.append("nowhere at all")


def missing_part(problem, draw):
    part = draw(st.sampled_from(["graph", "node_ids", "sources", "targets"]))
    (problem if part == "graph" else problem.graph).ClearField(part)


DAMAGE = [
    index_out_of_range,
    ends_of_wrong_length,
    directions_of_wrong_length,
    column_of_wrong_length,
    gaps_of_wrong_length,
    column_without_values,
    impossible_number,
    impossible_parameter,
    unknown_parameter,
    repeated_node,
    stray_route,
    missing_part,
]


@pytest.fixture(scope="module")
def solved():
    """Each built-in solver's first example, with its solution."""
    problems = [example_problem(solver.name, solver.examples[0]) for solver in SOLVERS]
    return [(problem, serialize(encode_solution(surefoot.solve(problem)))) for problem in problems]


@pytest.mark.parametrize("damage", DAMAGE)
@given(data=st.data())
def test_a_damaged_problem_is_refused(call, solved, damage, data):
    problem, solution = data.draw(st.sampled_from(solved))
    message = message_of(problem)
    damage(message, data.draw)
    method = data.draw(st.sampled_from(["Solve", "SubmitJob", "Verify", "Simulate"]))
    request = getattr(pb, f"{method}Request")(problem=message)
    if method in ("Verify", "Simulate"):
        request.solution.ParseFromString(solution)
    refusal(call, method, request)


@given(data=st.data())
def test_a_damaged_solution_or_disruption_is_refused(call, solved, data):
    problem, encoded = data.draw(st.sampled_from(solved))
    solution = solution_pb2.Solution.FromString(encoded)
    request = pb.SimulateRequest(problem=message_of(problem), solution=solution)
    stray = data.draw(OUT_OF_RANGE)
    match data.draw(st.integers(0, 6)):
        case 0:
            request.solution.paths.add(id="stray", nodes=problem.node_ids[:2], edges=[stray])
        case 1:
            request.solution.edges.add(name="short").numbers.values.append(1)
        case 2:
            request.solution.status = data.draw(st.sampled_from([0, 99]))
        case 3:
            request.solution.blame.edges.append(stray)
        case 4:
            request.solution.overrides.add(name="params").value.whole = stray
        case 5:
            request.disruptions.add(edge=stray, delay=data.draw(st.none() | st.just(1)))
        case 6:
            request.disruptions.add(edge=0, delay=data.draw(st.sampled_from([math.nan, -1])))
    refusal(call, "Simulate", request)


@given(data=st.data())
def test_a_request_that_is_cut_short_or_claims_a_huge_length_is_refused(call, data):
    whole = pb.SolveRequest(problem=message_of(chain())).SerializeToString()
    cut = st.integers(0, len(whole) - 1).map(lambda length: whole[:length])
    huge = st.integers(1, 12).map(lambda digits: b"\x0a" + b"\xff" * digits + b"\x01" + whole)
    method = data.draw(st.sampled_from(["Solve", "SubmitJob", "Validate", "Verify"]))
    refusal(call, method, data.draw(cut | huge))


@pytest.mark.parametrize("method", [method.name for method in SERVICE.methods][1:])
def test_bytes_that_are_no_message_are_refused(call, method):
    refusal(call, method, b"\xff" * 20)


@pytest.mark.parametrize("time_limit", [math.nan, 0, -math.inf])
def test_an_impossible_time_limit_is_refused(call, time_limit):
    for method in ("Solve", "SubmitJob"):
        refusal(call, method, pb.SolveRequest(problem=message_of(chain()), time_limit=time_limit))


def test_a_refusal_names_its_fields_within_the_usual_size_of_metadata(call):
    problem = message_of(chain().with_params({f"π{number}": 1 for number in range(500)}))
    status = rpc_status.from_call(refusal(call, "SubmitJob", pb.SubmitJobRequest(problem=problem)))
    failure, violations = job_pb2.Failure(), error_details_pb2.BadRequest()
    assert status.details[0].Unpack(failure)
    assert status.details[1].Unpack(violations)
    assert violations.field_violations[0].field == failure.issues[0].field == "params.π0"
