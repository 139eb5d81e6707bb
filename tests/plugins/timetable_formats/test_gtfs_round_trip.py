"""From a feed through both solvers, and back into a feed."""

import zipfile

import numpy as np
import pytest

import surefoot
from surefoot.files.writing import export
from surefoot.plugin import Result
from tests.plugins.timetable_formats.feeds import FREQUENCIES, STOP_TIMES, feed, load, published
from tests.support.reference import reference_path

SOLVERS = ["tree-slack", "dynamic-timetable"]
REAL_FEEDS = ["amtrak-2021", "bart", "caltrain-2023", "nyc_subway_gtfs", "poa_gtfs", "wkd"]


def solve_and_export(path, out, solver="tree-slack", max_delay=2.5, **options):
    problem = surefoot.load(path, solver=solver, options=options)
    solution = surefoot.solve(problem, max_delay=max_delay, max_affected=2)
    export(Result(problem, solution, path), out)
    return dict(zip(problem.node_ids, solution.nodes["time"].tolist(), strict=True))


def table(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name).decode()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("frequencies", [None, FREQUENCIES + "S1-2,9:00:00,10:00:00,1200\n"])
def test_the_written_feed_has_the_new_times(tmp_path, solver, frequencies):
    path, out = feed(tmp_path, frequencies=frequencies), tmp_path / "new.zip"
    times = solve_and_export(path, out, solver)
    assert times != published(load(path))
    assert published(load(out)) == pytest.approx(times)
    assert table(out, "stops.txt") == table(path, "stops.txt")


def test_runs_and_trips_that_were_filtered_out_keep_their_times(tmp_path):
    path = feed(tmp_path, frequencies=FREQUENCIES + "S1-2,9:00:00,10:00:00,1200\n")
    times = solve_and_export(path, tmp_path / "new.zip", start="9:10", end="9:30")
    assert len(times) == 6
    assert published(load(tmp_path / "new.zip")) == pytest.approx(published(load(path)) | times)


def test_without_delay_the_feed_is_copied(tmp_path):
    path = feed(tmp_path)
    solve_and_export(path, tmp_path / "new.zip", max_delay=0)
    assert table(tmp_path / "new.zip", "stop_times.txt") == table(path, "stop_times.txt")


def test_estimated_times_are_marked_and_hours_run_past_24(tmp_path):
    rows = "S1-1,23:40:00,23:41:00,s0,1\nS1-1,,,s1,2\nS1-1,23:59:00,23:59:30,s2,3\n"
    solve_and_export(feed(tmp_path, stop_times=STOP_TIMES + rows), tmp_path / "new.zip")
    _, first, blank, last = table(tmp_path / "new.zip", "stop_times.txt").splitlines()
    assert (first, last) == ("S1-1,23:40:00,23:41:00,s0,1,1", "S1-1,24:01:30,24:02:00,s2,3,1")
    assert blank.startswith("S1-1,23:5") and blank.endswith(",s1,2,0")


def test_refusals_leave_the_files_alone(tmp_path):
    path, out = feed(tmp_path), tmp_path / "new.zip"
    problem, original = load(path, model="tree"), path.read_bytes()
    solution = surefoot.solve(problem, max_delay=2, max_affected=1)
    with pytest.raises(surefoot.InvalidProblem, match="only from the feed itself"):
        export(Result(problem, solution), out)
    with pytest.raises(surefoot.InvalidProblem, match="would replace the published feed"):
        export(Result(problem, solution, path), path)
    assert path.read_bytes() == original
    feed(tmp_path, stop_times=STOP_TIMES)
    with pytest.raises(surefoot.InvalidProblem, match="has no trip 'S1-1'"):
        export(Result(problem, solution, path), out)
    assert not out.exists()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", ["sample", *REAL_FEEDS])
def test_without_delay_the_answer_is_the_published_timetable(tmp_path, name, solver):
    path = feed(tmp_path) if name == "sample" else reference_path(f"data/gtfs/{name}.zip")
    problem = surefoot.load(path, solver=solver)
    solution = surefoot.solve(problem, max_delay=0, max_affected=0)
    assert solution.status == "optimal"
    np.testing.assert_allclose(solution.nodes["time"], problem.nodes["published"].values, atol=1e-6)


@pytest.mark.parametrize("name", ["caltrain-2023", "poa_gtfs"])
def test_real_feeds_round_trip(tmp_path, name):
    times = solve_and_export(reference_path(f"data/gtfs/{name}.zip"), tmp_path / "new.zip")
    assert published(load(tmp_path / "new.zip")) == pytest.approx(times)
