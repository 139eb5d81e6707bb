import datetime
import json
import math

import networkx as nx
import numpy as np
import pytest

import surefoot
from surefoot.formats.json_files import dump_json
from tests.sdk.formats.helpers import ends, notices, values


def with_note(note):
    return f'{{"nodes": [{{"id": "a", "note": {note}}}]}}'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_encodings(samples, read, encoding):
    path = samples / "rhineland.json"
    assert read("a.json", path.read_text("utf-8").encode(encoding)) == surefoot.load(path)


@pytest.mark.parametrize("key", ["links", "edges"])
def test_a_grid_of_networkx(read, key):
    graph = nx.grid_2d_graph(1, 2)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    problem = read("a.json", json.dumps(nx.node_link_data(graph, edges=key)))
    assert ends(problem) == ends(surefoot.Problem.from_networkx(graph)) == ["(0, 0)-(0, 1)"]
    assert not problem.directed and problem.nodes["y"].to_list() == [0, 1]


def test_long_integers_keep_every_digit(read, tmp_path):
    ids = [2**70, 2**70 + 1]
    problem = read("a.json", json.dumps({"nodes": [{"id": i, "code": -i} for i in ids]}))
    surefoot.save(problem, tmp_path / "b.json")
    again = surefoot.load(tmp_path / "b.json")
    assert again.node_ids == tuple(map(str, ids))
    assert values(again.nodes) == {"code": [-i for i in ids]}


def test_nan_is_left_for_validation_to_place(read):
    edge = '{"source": "a", "target": "a", "length": NaN}'
    problem = read("a.json", f'{{"nodes": [{{"id": "a"}}], "edges": [{edge}]}}')
    with pytest.raises(surefoot.InvalidProblem, match=r"Edge 0 \(a-a\).*NaN"):
        surefoot.solve(problem, solver="orp", target="a")


def test_a_misspelt_entry_gets_a_notice(read):
    assert "Did you mean 'params'?" in notices(read("a.json", '{"nodes": [], "parameters": {}}'))


def test_dump_json_writes_what_orjson_cannot():
    data = {1: 2**70, "set": {2, 1}, "view": np.arange(4)[::2], "day": datetime.date(2024, 3, 1)}
    expected = {"1": 2**70, "set": [1, 2], "view": [0, 2], "day": "2024-03-01"}
    assert json.loads(dump_json(data)) == expected


def test_infinity_among_text_is_not_saved_as_a_gap(tmp_path):
    problem = surefoot.Problem.from_arrays("ab", [], [], nodes={"latest": ["8:05", math.inf]})
    surefoot.save(problem, tmp_path / "a.json")
    assert surefoot.load(tmp_path / "a.json").nodes["latest"].to_list() == ["8:05", "inf"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"nodes": [{"id": "a"', "truncated"),
        ('{"nodes": [], "directed": tr', "truncated"),
        ('{"nodes": [],\n}', "a comma stands before the closing }"),
        ("{'nodes': []}", "straight double quotes"),
        ('// mine\n{"nodes": []}', "line 1: This is not valid JSON: JSON has no comments"),
        ('{"nodes": []}\n{"nodes": []}', "line 2"),
        ('{"nodes": [], "adjacency": [[]]}', "no 'edges' list, but it has 'adjacency'"),
        ('{"format": 2}', "format 2"),
        (with_note('"\\ud83d"'), "half of a character"),
        (with_note("9" * 5000), "5000 digits"),
        (with_note("[" * 150 + "]" * 150), "nested deeper than the limit of 100"),
        (with_note("[" * 10**5 + "]" * 10**5), "nested deeper than the limit of 100"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(refusal, content, cause):
    assert cause in refusal("a.json", content)


@pytest.mark.parametrize("metric", ['"\\ud83d"', "[" * 1000 + "]" * 1000], ids=["half", "deep"])
def test_a_solution_is_read_with_the_same_care(write, metric):
    path = write("a.json", f'{{"status": "optimal", "metrics": {{"a": {metric}}}}}')
    with pytest.raises(surefoot.InvalidProblem, match=r"a\.json"):
        surefoot.load_solution(path)
