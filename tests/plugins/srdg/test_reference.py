import pytest

import surefoot
from tests.support.reference import assert_optimum, large_case, reference_path, small_cases


@pytest.mark.parametrize("method", ["auto", "cp-sat", "ilp", "path-dp", "star-search"])
def test_small_cases(method):
    solved = 0
    for number, (problem, expected) in enumerate(small_cases("srdg")):
        issues = surefoot.validate(problem, method=method)
        if not any("needs a graph that is a" in issue.message for issue in issues):
            assert_optimum(surefoot.solve(problem, method=method), expected["objective"], number)
            solved += 1
    assert solved > 30


def test_the_relaxation_never_exceeds_the_optimum():
    for problem, expected in small_cases("srdg"):
        assert surefoot.solve(problem, method="relaxation").bound <= expected["objective"]


@pytest.mark.parametrize(
    "name",
    [
        "flood-krems-293",
        "flood-bayreuth-355",
        "flood-campo-167",
        "flood-campo-1673",
        "crowded-star-16",
        "crowded-path-16-a",
        "crowded-path-16-b",
    ],
)
def test_large_cases(name):
    problem, expected = large_case(name)
    assert_optimum(surefoot.solve(problem, time_limit=300), expected["objective"])


def test_the_jammed_town_is_proved_at_the_top_of_its_known_range():
    problem, expected = large_case("flood-krems-1465-jammed")
    assert_optimum(surefoot.solve(problem), expected["at_most"])


@pytest.mark.parametrize("name", ["krems", "north-bayreuth", "campo-grande"])
def test_real_maps_solve_from_the_raw_file(name):
    town = surefoot.load(reference_path(f"data/osm/{name}.osm.gz"), solver="srdg")
    assert town.shapes
    assert surefoot.solve(town).status == "optimal"
