import csv
import json
import signal
import subprocess
import time
from pathlib import Path

import pytest

import surefoot
from surefoot import Disruption, InvalidProblem, Problem
from surefoot.cli.arguments import disruptions
from surefoot.private_server import PrivateServer
from tests.support.commands import COMMAND, error_of, surefoot_command
from tests.support.problems import three_towns


def test_solvers_are_listed_and_described():
    listed = json.loads(surefoot_command("solvers", "--json").stdout)
    assert {"orp", "srdg", "safest-path"} <= {solver["name"] for solver in listed}
    assert "The chance of a cut." in surefoot_command("solvers", "safest-path").stdout
    assert "Did you mean 'orp'" in error_of("solvers", "orpp")


def test_formats_are_listed_and_described():
    assert ".graphml" in surefoot_command("formats").stdout
    assert "date" in surefoot_command("formats", "gtfs").stdout


def test_convert_stores_typed_parameters():
    surefoot_command("convert", "towns.json", "out.json.gz", "--solver", "toy", "-p", "value=3")
    converted = surefoot.load("out.json.gz")
    assert (converted.solver, converted.params) == ("toy", {"value": 3})
    assert converted.edges == Problem.from_dict(three_towns()).edges
    assert "which format" in error_of("convert", "towns.json", "out.xyz")


def test_generate_prints_a_problem():
    assert "storm" in surefoot_command("generate").stdout
    assert json.loads(surefoot_command("generate", "storm").stdout)["solver"] == "safest-path"


def test_edges_are_named_by_position_or_by_their_ends():
    problem = Problem.from_arrays(["a-1", "b@2", "c"], [0, 1, 1], [1, 2, 2], directed=False)
    assert disruptions(problem, ["2=0:04"], ["b@2-a-1", "a-1-b@2@7"]) == [
        Disruption(2, delay=4),
        Disruption(0),
        Disruption(0, time=7),
    ]
    with pytest.raises(InvalidProblem, match="could mean edges 1 and 2"):
        disruptions(problem, ["b@2-c=1"], [])


def test_jobs_on_a_server():
    with PrivateServer(workers=1) as server:
        Path("token").write_text(server.token + "\n")
        remote = ["--server", server.address, "--token-file", "token"]
        submit = ["solve", "toy.json", "-p", "fault=waits", "--detach"]
        job = surefoot_command(*submit, *remote).stdout.strip()
        with server.client() as client:
            next(event for event in client.job(job).events() if event.solution)
        (listed,) = json.loads(surefoot_command("jobs", "--json", *remote).stdout)
        assert (listed["id"], listed["state"]) == (job, "running")
        surefoot_command("jobs", "cancel", job, *remote)
        assert "Searching" in surefoot_command("jobs", "watch", job, *remote).stdout
        surefoot_command("jobs", "fetch", job, "-o", "best.json", *remote)
        assert "worth 1" in surefoot_command("check", "toy.json", "best.json", *remote).stdout
        surefoot_command("jobs", "delete", job, *remote)
        assert "no jobs" in surefoot_command("jobs", *remote).stdout


def test_an_interrupted_sweep_resumes():
    flags = [
        "toy.json",
        "--vary",
        "value=1:12:1",
        "-p",
        "sleep=0.2",
        "-p",
        "log=" + str(Path.cwd() / "log"),
    ]
    flags += ["--workers", "1", "-o", "runs.csv", "--plot", "runs.png"]
    journal = Path(".runs.csv.journal")
    with subprocess.Popen([*COMMAND, "sweep", *flags], stderr=subprocess.PIPE) as running:
        while not journal.exists() or journal.read_text().count("\n") < 3:
            assert running.poll() is None
            time.sleep(0.02)
        running.send_signal(signal.SIGINT)
        assert b"Repeat the command to resume" in running.communicate()[1]
    assert "of an earlier sweep" in surefoot_command("sweep", *flags).stderr
    with Path("runs.csv").open(encoding="utf-8-sig") as saved:
        assert [row["objective"] for row in csv.DictReader(saved)] == list(map(str, range(1, 13)))
    solved = Path("log").read_text().split()
    assert solved.count("1.0") == solved.count("2.0") == 1
    assert Path("runs.png").read_bytes().startswith(b"\x89PNG")
