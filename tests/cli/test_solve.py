import json
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from tests.support.commands import COMMAND, error_of, surefoot_command
from tests.support.problems import three_towns


def write_towns(change):
    data = three_towns()
    change(data)
    Path("towns.json").write_text(json.dumps(data))


def test_solve_check_simulate_with_the_flags_remembered():
    solved = surefoot_command("solve", "towns.json", "--map", "length=2", "-o", "plan.json")
    assert "optimal, objective 2" in solved.stdout
    checked = surefoot_command("check", "towns.json", "plan.json")
    assert "valid, and worth 2" in checked.stdout
    assert "--map length=2" in checked.stderr
    played = surefoot_command("simulate", "towns.json", "plan.json", "--fail", "a-b", "--json")
    assert json.loads(played.stdout)["verdict"]["cost"] == 2
    wrong = surefoot_command("check", "towns.json", "plan.json", "--map", "length=3", status=1)
    assert wrong.stdout.startswith("Not valid")


def test_json_lines_follow_the_files_and_a_bad_file_stops_no_other():
    done = surefoot_command("solve", "towns.json", "absent.json", "toy.json", "--json", status=2)
    assert [json.loads(line)["objective"] for line in done.stdout.splitlines()] == [10, 1]
    assert "absent.json: There is no such file" in done.stderr


def test_several_solutions_go_into_a_folder():
    assert "must name a folder" in error_of("solve", "toy.json", "toy.json", "-o", "out.json")
    Path("out").mkdir()
    surefoot_command("solve", "toy.json", "-o", "out")
    assert json.loads(Path("out/toy.solution.json").read_text())["objective"] == 1


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda data: data["edges"][1].pop("length"), "Edge 1 (b-c) has no 'length'"),
        (lambda data: data["edges"][1].update(length=float("nan")), "NaN"),
        (lambda data: data["edges"][1].update(target="z"), "edge 1 is 'z'"),
        (lambda data: data["params"].update(target="z"), "target node 'z'"),
        (lambda data: data["nodes"].append({"id": "b"}), "Duplicate node id 'b'"),
        (lambda data: data["edges"][2].update(length=-6), "cycle"),
        (lambda data: data.update(format=2), "format 2"),
        (lambda data: data.pop("solver"), "names no solver"),
    ],
)
def test_bad_content_gets_one_message(change, complaint):
    write_towns(change)
    error = error_of("solve", "towns.json")
    assert complaint in error
    assert error.count("towns.json") == 1


@pytest.mark.parametrize(("kept", "complaint"), [(0, "empty"), (90, "truncated")])
def test_a_cut_file_gets_one_message(kept, complaint):
    Path("towns.json").write_text(Path("towns.json").read_text()[:kept])
    assert complaint in error_of("solve", "towns.json")


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["-p", "value"], "NAME=VALUE"),
        (["-p", "valeu=1"], "Did you mean 'value'"),
        (["-p", "time_limit=1"], "--time-limit"),
        (["--time-limit", "0"], "above 0"),
        (["--from", "jsno"], "Did you mean 'json'"),
        (["-o", "toy.json"], "That is the input"),
        (["-o", "nowhere/out.json"], "no folder"),
        (["--tls"], "go with --server"),
    ],
)
def test_bad_flags_get_one_message(flags, complaint):
    assert complaint in error_of("solve", "toy.json", *flags)


def test_a_failing_solver_exits_with_1():
    assert "toy failed" in error_of("solve", "toy.json", "-p", "fault=raises", status=1)


def test_a_server_that_is_not_there_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        assert address in error_of("solve", "toy.json", "--server", address, status=1)


def test_ctrl_c_keeps_the_best_answer():
    command = [*COMMAND, "solve", "toy.json", "-p", "fault=waits", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        assert b"Waiting" in running.stderr.readline()
        running.send_signal(signal.SIGINT)
        solution = json.loads(running.communicate()[0])
    assert (solution["objective"], solution["stopped"], running.returncode) == (1, "cancelled", 130)


def test_users_text_stays_text_on_the_terminal():
    odd = "[bold]\x1b[2J:smile:"
    data = {
        "nodes": [{"id": odd}],
        "solver": "safest-path",
        "params": {"source": odd, "target": odd},
    }
    Path("odd.json").write_text(json.dumps(data))
    assert r"[bold]\x1b[2J:smile:" in surefoot_command("solve", "odd.json").stdout
