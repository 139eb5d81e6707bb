"""A server answers as this process does."""

import math
from dataclasses import replace

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import surefoot
from surefoot.generating import example_problem, examples
from surefoot.registry import PLUGIN_PATH_VARIABLE, registry
from tests.server.problems import PLUGINS, chain, summing_server


@pytest.fixture(autouse=True)
def same_plugins_here(monkeypatch):
    monkeypatch.setenv(PLUGIN_PATH_VARIABLE, str(PLUGINS))


def test_lists_every_declaration_and_example(client):
    listed = client.solvers()
    assert [info.declaration for info in listed] == [
        solver.declaration for solver in registry().solvers.values()
    ]
    assert {example.name: example.problem for info in listed for example in info.examples} == {
        name: example_problem(*example) for name, example in examples().items()
    }


@pytest.mark.parametrize("solver", [s for s in registry().solvers.values() if s.examples])
def test_a_built_in_solver_verifies_and_plays_alike_on_both_sides(client, solver):
    problem = example_problem(solver.name, solver.examples[0])
    here, there = surefoot.solve(problem), client.solve(problem)
    assert (there.status, there.objective) == (here.status, pytest.approx(here.objective))
    assert client.verify(problem, here) == surefoot.verify(problem, there)
    played = client.simulate(problem, here, worst_case=True)
    assert played.to_dict() == surefoot.simulate(problem, here, worst_case=True).to_dict()


def test_gives_the_same_solution(client):
    here, there = (side.solve(chain(), "summing", factor=0.5) for side in (surefoot, client))
    assert there.objective == 1.5
    assert replace(there, seconds=0) == replace(here, seconds=0)


@pytest.mark.parametrize(
    "arguments",
    [
        {"factor": 13},
        {"factor": -1, "fcator": 1},
        {"factor": math.nan},
        {"factor": [1, {"a": None}]},
        {"solver": "sunning"},
        {"time_limit": 0},
        {"time_limit": "soon"},
    ],
)
@pytest.mark.parametrize("call", ["solve", "submit"])
def test_refuses_bad_input_with_the_same_issues(client, call, arguments):
    with pytest.raises(surefoot.InvalidProblem) as here:
        surefoot.solve(chain(), **arguments)
    with pytest.raises(surefoot.InvalidProblem) as there:
        getattr(client, call)(chain(), **arguments)
    assert there.value.issues == here.value.issues
    assert client.jobs() == []


def test_long_lists_of_elements_arrive_whole(client):
    problem = replace(chain(3000), edges={})
    with pytest.raises(surefoot.InvalidProblem) as refusal:
        client.solve(problem)
    assert list(refusal.value.issues) == surefoot.validate(problem) == client.validate(problem)
    assert len(refusal.value.issues[0].elements.edges) == 1000


def test_a_valid_problem_has_no_issues(client):
    assert client.validate(chain()) == []


def test_rejects_an_altered_solution(client):
    altered = replace(client.solve(chain()), objective=4)
    for call in (client.verify, client.simulate):
        with pytest.raises(surefoot.InvalidSolution, match="given as 4, but is 3"):
            call(chain(), altered)


def test_plays_disruptions_with_the_recorded_parameters(client):
    solution = client.solve(chain(), factor=2)
    playback = client.simulate(chain(), solution, [surefoot.Disruption(1, delay=4)])
    assert (playback.verdict.held, playback.verdict.cost) == (False, 10)
    with pytest.raises(surefoot.InvalidProblem, match="no edge 9"):
        client.simulate(chain(), solution, [surefoot.Disruption(9, delay=4)])


def test_stops_at_the_time_limit_with_the_best_answer(client):
    solution = client.solve(chain(), act="search", time_limit=0.1)
    assert (solution.status, solution.stopped) == ("feasible", "time_limit")


def test_solving_streams_events_and_leaves_no_job(client):
    events = []
    client.solve(chain(), act="notice", on_event=events.append)
    assert [event.kind for event in events] == ["solution", "notice"]
    assert events[0].solution.objective == 3
    assert client.jobs() == []


def test_without_a_listener_notices_are_logged(client, caplog):
    client.solve(chain(), act="notice")
    assert caplog.messages == ["Mind the gap."]


def test_health_and_reflection(server):
    name = "surefoot.v1.SolverService"
    with grpc.insecure_channel(server.address) as channel:
        for service in ("", name):
            request = health_pb2.HealthCheckRequest(service=service)
            health = health_pb2_grpc.HealthStub(channel).Check(request)
            assert health.status == health.SERVING
        reflected = ProtoReflectionDescriptorDatabase(channel)
        assert name in reflected.get_services()
        assert reflected.FindFileContainingSymbol(name).service[0].name == "SolverService"


def test_broken_plugins_are_reported_and_the_rest_work(tmp_path, caplog):
    source = (PLUGINS / "summing.py").read_text()
    (tmp_path / "broken.py").write_text("import no_such_module")
    (tmp_path / "future.py").write_text("SUREFOOT_API = 99")
    (tmp_path / "twin.py").write_text(source)
    (tmp_path / "exampleless.py").write_text(
        source.replace('name="summing"', 'name="other"').replace('"abc"', '"aaa"')
    )
    with summing_server(tmp_path, "--plugin-dir", tmp_path) as server, server.client() as client:
        assert {"summing", "other"} <= {info.declaration.name for info in client.solvers()}
        assert client.solve(chain()).objective == 3
        logged = " ".join(entry["message"] for entry in server.log("plugin_skipped"))
    for cause in ("no_such_module", "API version 99", "already taken", "Duplicate node id"):
        assert cause in logged
        assert cause in caplog.text
