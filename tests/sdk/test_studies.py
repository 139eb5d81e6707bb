import csv
import threading

import pytest

import surefoot
from surefoot import InvalidProblem
from surefoot.private_server import PrivateServer
from surefoot.studies.grid import values_of
from surefoot.studies.plotting import plot_runs
from tests.support.problems import TOY_PLUGINS, toy_problem


@pytest.fixture(scope="module")
def client():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SUREFOOT_PLUGIN_PATH", str(TOY_PLUGINS))
        with PrivateServer(workers=2) as server, server.client() as connected:
            yield connected


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.5:1:0.1", [0.5, 0.6, 0.7, 0.8, 0.9, 1]),
        ("3:1:-1", [3, 2, 1]),
        ("0:5:2, 9", [0, 2, 4, 9]),
        ("007,auto,1.5", ["007", "auto", 1.5]),
        ("8:05,8:30", ["8:05", "8:30"]),
    ],
)
def test_values(text, values):
    assert values_of("x", text) == values


@pytest.mark.parametrize("text", ["", "0:10", "0:1:0", "2:1:1", "a:b:c", "0:1e9:1", "0:inf:1", 3])
def test_bad_values(text):
    with pytest.raises(InvalidProblem, match="'x'"):
        values_of("x", text)


def test_every_combination_in_order_and_a_failure_is_a_row(client, tmp_path):
    def unreadable():
        raise InvalidProblem("The file is empty.")

    problems = {"=good": toy_problem(), "bad": unreadable}
    vary = {"fault": ["none", "crashes"], "value": "4,-1"}
    runs = surefoot.sweep(problems, vary, client=client, output=tmp_path / "runs.csv", times=3)
    assert [run.objective for run in runs] == [12] + [None] * 7
    assert [run.status for run in runs] == ["optimal"] + ["error"] * 7
    assert "must not be negative" in runs[1].error
    with (tmp_path / "runs.csv").open(encoding="utf-8-sig") as saved:
        rows = list(csv.DictReader(saved))
    assert ",".join(rows[0]).startswith("file,fault,value,status,objective,bound,seconds,half")
    assert (rows[0]["value"], rows[0]["half"], rows[7]["error"]) == ("4", "6", "The file is empty.")
    assert not rows[0]["file"].startswith("=")
    assert client.jobs() == []


def test_a_slip_in_a_name_stops_the_sweep_before_it_starts(client):
    with pytest.raises(InvalidProblem, match="Did you mean 'value'"):
        surefoot.sweep(toy_problem(), {"valeu": [1]}, client=client)


def test_resuming_repeats_no_finished_run(client, tmp_path):
    log, cancel = tmp_path / "log", threading.Event()
    settings = {"client": client, "workers": 1, "output": tmp_path / "runs.csv", "log": str(log)}
    vary = {"value": "1:6:1"}

    def stop_at_three(run):
        if run.objective == 3:
            cancel.set()

    first = surefoot.sweep(toy_problem(), vary, on_run=stop_at_three, cancel=cancel, **settings)
    assert len(first) == 3
    with (tmp_path / ".runs.csv.journal").open("a") as journal:
        journal.write('\n{"key": "cut short')
    runs = surefoot.sweep(toy_problem(), vary, **settings)
    assert [(run.objective, run.resumed) for run in runs] == [(n, n <= 3) for n in range(1, 7)]
    assert len(log.read_text().split()) == 6
    changed = surefoot.sweep(toy_problem(times=2), vary, **settings)
    assert [run.objective for run in changed] == [2, 4, 6, 8, 10, 12]


def test_a_plot_shows_users_text_as_text(tmp_path):
    runs = [
        surefoot.Run(file, {"gamma": gamma}, "optimal", gamma * 2.0)
        for file in ("_$x^$<b>", "plain")
        for gamma in (0, 1)
    ]
    plot_runs(runs, tmp_path / "plot.svg")
    assert "_$x^$&lt;b&gt;" in (tmp_path / "plot.svg").read_text()
