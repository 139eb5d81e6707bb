"""Whatever is saved comes back the same."""

import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import surefoot
from surefoot.registry import registry

ENDINGS = ["json", "csv", "tsv", "xlsx", "graphml"]
TRICKY = [
    *("", " ", "007", "7", "1.50", "1,234", "1.234", "-5", "inf", "nan", "true", "n/a", "8:05"),
    *(
        "=1+1",
        "'=a",
        '="x"',
        "+",
        "@",
        "#",
        "# a",
        "a,b",
        "a;b",
        "a\tb",
        "a\nb",
        "a\r\nb",
        '"',
        "<&>",
    ),
    *(
        "source",
        "target",
        "id",
        "directed",
        "from",
        "to",
        "type",
        "oneway",
        "Total",
        "name",
        "label",
    ),
    *("Length", "length", "Time (min)", "lon", "lat", "x", "y", "X", "route", "node", "order"),
    *("stop 1", "edge", "attribute 4", "_x000D_", "e\u0301", "é", "\xa0a", "東京", "[1]", "sep=;"),
]
TEXTS = st.sampled_from(TRICKY) | st.text(
    st.characters(exclude_categories=["Cs", "Cc", "Cn"]), max_size=4
)
NUMBERS = st.integers(-(10**20), 10**20) | st.floats() | st.sampled_from([1.234, 0, 12])
VALUES = st.recursive(
    TEXTS | NUMBERS | st.booleans() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(TEXTS, inner, max_size=2),
    max_leaves=3,
)


@st.composite
def with_attributes(draw, rows, reserved):
    for name in draw(st.lists(TEXTS.filter(lambda name: name not in reserved), max_size=3)):
        kind = draw(st.sampled_from([TEXTS, NUMBERS, st.floats(), st.booleans(), VALUES]))
        for row in rows:
            row[name] = draw(kind | st.none())
    return rows


@st.composite
def problems(draw):
    ids = draw(st.lists(TEXTS, min_size=1, max_size=4, unique=True))
    node = st.sampled_from(ids)
    edge = st.fixed_dictionaries({"source": node, "target": node, "directed": st.booleans()})
    edges = draw(st.lists(edge, max_size=4))
    way = {"nodes": st.lists(node, max_size=3), "source": node, "target": node}
    if edges:
        way["edges"] = st.lists(st.integers(0, len(edges) - 1), max_size=2)
    route = st.fixed_dictionaries({"id": TEXTS}, optional=way)
    routes = draw(st.lists(route, max_size=2, unique_by=lambda route: route["id"]))
    routes = draw(with_attributes(routes, ("id", "nodes", "source", "target", "edges")))
    entries = {
        "name": TEXTS,
        "solver": TEXTS,
        "directed": st.booleans(),
        "geographic": st.booleans(),
        "params": st.dictionaries(st.sampled_from(["target", "limits"]), VALUES),
        "remark": VALUES,
        "shapes": st.just([{"kind": "water", "points": [[0.1, 2], [3, 4]]}]),
    }
    return surefoot.Problem.from_dict(
        {
            **draw(st.fixed_dictionaries({}, optional=entries)),
            "nodes": draw(with_attributes([{"id": name} for name in ids], ("id",))),
            "edges": draw(with_attributes(edges, ("source", "target", "directed"))),
            "routes": [{k: v for k, v in route.items() if v is not None} for route in routes],
        }
    )


def saved_and_loaded(problem, path):
    surefoot.save(problem, path)
    return surefoot.load(path)


@pytest.mark.parametrize("ending", ENDINGS)
@given(problem=problems())
def test_any_problem(ending, problem):
    with tempfile.TemporaryDirectory() as folder:
        again = saved_and_loaded(problem, Path(folder) / f"problem.{ending}")
    assert again.to_dict() == problem.to_dict()


@pytest.mark.parametrize("ending", [*ENDINGS, "csv.gz", "graphml.xz", "json.bz2"])
def test_every_solver_s_examples(ending, tmp_path):
    examples = [example for solver in registry().solvers.values() for example in solver.examples]
    assert examples
    for example in examples:
        problem = example.build()
        assert saved_and_loaded(problem, tmp_path / f"same-name.{ending}") == problem, example.name


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_setting_longer_than_a_cell(ending, tmp_path):
    problem = surefoot.Problem.from_arrays("ab", [0], [1], extras={"notes": ["- a "] * 20000})
    assert saved_and_loaded(problem, tmp_path / f"a.{ending}") == problem


def test_a_plain_network_is_one_plain_file(tmp_path):
    problem = surefoot.Problem.from_arrays(["-a", "b"], [0], [1], edges={"length": [2.0]})
    assert surefoot.save(problem, tmp_path / "a.csv") == []
    (path,) = tmp_path.iterdir()
    assert path.read_text() == "source,target,directed,length\n'-a,b,true,2\n"


def test_a_failed_save_replaces_none_of_the_files(samples, tmp_path):
    problem = surefoot.load(samples / "roads.csv")
    (tmp_path / "a.csv").write_text("old")
    (tmp_path / "a.settings.csv").mkdir()
    with pytest.raises(surefoot.InvalidProblem, match="Cannot write"):
        surefoot.save(replace(problem, solver="orp"), tmp_path / "a.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.settings.csv"]
    assert (tmp_path / "a.csv").read_text() == "old"
