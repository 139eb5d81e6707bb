import pytest

import surefoot
from tests.support.reference import assert_optimum, reference_path
from tests.support.samples.timetables import LINTIM_ACTIVITIES, write_samples


@pytest.fixture
def folder(tmp_path):
    write_samples(tmp_path)
    return tmp_path


def change(path, old, new):
    path.write_text(path.read_text().replace(old, new))
    return path


@pytest.mark.parametrize("name", ["Events-expanded.giv", "Activities-expanded.giv", "."])
def test_lintim_opens_from_either_file_or_the_folder(folder, name):
    problem = surefoot.load(folder / name)
    assert problem.nodes["published"].to_list() == [480, 485, 486, 491, 489, 495]
    assert problem.nodes["trip"].to_list() == ["1", "1", "1", "1", "2", "2"]
    assert problem.nodes["weight"].to_list() == [0, 20, 0, 35.5, 0, 12]
    assert problem.edges["duration"].to_list() == [4, 1, 5, 3, 5.5]
    assert problem.edges["kind"][3] == "transfer"
    assert problem.edges["weight"][0] == 60


def test_of_two_opposite_headways_the_published_order_stays(folder):
    pair = '6; 6; "headway"; 5; 3; 120; 900; 0\n7; 6; "headway"; 3; 5; 120; 900; 0\n'
    (folder / "Activities-expanded.giv").write_text(LINTIM_ACTIVITIES + pair)
    problem = surefoot.load(folder)
    assert (problem.edge_count, problem.edge_name(5)) == (6, "3-5")


def test_periodic_files_are_refused_by_their_content(folder):
    (folder / "Events-expanded.giv").write_text('1; "departure"; 2; 2; 0; >; 1\n')
    with pytest.raises(surefoot.InvalidProblem, match="periodic network"):
        surefoot.load(folder)


def test_a_missing_lintim_file_is_named(folder):
    (folder / "Activities-expanded.giv").unlink()
    with pytest.raises(surefoot.InvalidProblem, match=r"needs Activities-expanded\.giv"):
        surefoot.load(folder / "Events-expanded.giv")


def test_an_activity_of_an_unknown_event_is_refused(folder):
    path = change(folder / "Activities-expanded.giv", "; 5; 6;", "; 5; 9;")
    with pytest.raises(surefoot.InvalidProblem, match="line 6: The event '9' is not among"):
        surefoot.load(path)


def test_a_projects_events_are_its_jobs_starts(folder):
    problem = surefoot.load((folder / "project.sm").rename(folder / "project.txt"))
    solution = surefoot.solve(problem, max_delay=0, max_affected=0)
    assert solution.nodes["time"].tolist() == [0, 0, 0, 3, 5, 7]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3        1          1", "3        3          1", "Job 3 has 3 modes"),
        ("4   5\n", "4\n", "line 11: Job 2 should have 2 successors, but lists 1"),
        ("4   5\n", "4   9\n", "The successor 9 is not a job"),
        ("):  6", "):  7", "announces 7 jobs, but has 6"),
        ("REQUESTS", "", "no section REQUESTS/DURATIONS"),
        ("1     3       2", "1     -3       2", "line 21: '-3' is not a whole number"),
    ],
)
def test_psplib_refusals(folder, old, new, message):
    with pytest.raises(surefoot.InvalidProblem, match=message):
        surefoot.load(change(folder / "project.sm", old, new))


@pytest.mark.parametrize(("name", "objective"), [("j301_1", 921), ("j1201_1", 6780)])
def test_real_projects(name, objective):
    problem = surefoot.load(reference_path(f"data/psplib/{name}.sm"))
    assert_optimum(surefoot.solve(problem, max_delay=4, max_affected=0), objective)


def test_real_lintim_files():
    problem = surefoot.load(reference_path("data/lintim/toy"))
    assert (problem.node_count, problem.edge_count) == (652, 578)
    for name in ("Events", "Activities"):
        with pytest.raises(surefoot.InvalidProblem, match="periodic network"):
            surefoot.load(reference_path(f"data/lintim/toy/{name}-periodic.giv"))
