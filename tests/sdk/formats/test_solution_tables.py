import csv
from dataclasses import replace

import openpyxl
import pytest

import surefoot
from surefoot.files.writing import export
from surefoot.formats.xlsx import writing
from surefoot.plugin import Result, Table
from surefoot.registry import registry
from tests.sdk.formats.test_frozen_files import FROZEN

TABLES = {
    "nodes": [["id", "robust_length"], ["a", 10], ["b", "inf"], ["007", 0]],
    "paths": [
        ["path", "step", "node", "edge", "departures", "wait"],
        ["plan", 0, "a", 0, 0, 0],
        ["plan", 1, "b", 1, 3, None],
        ["plan", 2, "007", None, None, None],
    ],
    "detours": [["edge", "length"], [0, 10], [1, "inf"]],
    "blame": [["element", "id"], ["node", "b"], ["edge", "0 (a-b)"], ["route", "bus-1"]],
}


@pytest.fixture
def result():
    problem = surefoot.load(FROZEN / "problem.json")
    return Result(problem, surefoot.load_solution(FROZEN / "solution.json"))


def sheets_of(path):
    return {s.title: list(map(list, s.values)) for s in openpyxl.load_workbook(path)}


def test_a_workbook_has_a_sheet_for_each_table(result, tmp_path):
    assert export(result, tmp_path / "plan.xlsx") == []
    sheets = sheets_of(tmp_path / "plan.xlsx")
    summary, edges = dict(sheets.pop("summary")), sheets.pop("edges")
    assert sheets == TABLES
    assert edges[:2] == [["edge", "source", "target", "used"], [0, "a", "b", True]]
    shown = ("status", "objective", "stopped", "nominal_length", "params.target")
    assert [summary[item] for item in shown] == ["feasible", 10, "time_limit", 4.5, "007"]


@pytest.mark.parametrize(("ending", "separator"), [("csv", ","), ("tsv", "\t")])
def test_text_tables_lie_beside_the_summary(result, tmp_path, ending, separator):
    (remark,) = export(result, tmp_path / f"plan.{ending}")
    assert f"objective{separator}10\n" in (tmp_path / f"plan.{ending}").read_text()
    for name, rows in TABLES.items():
        path = tmp_path / f"plan.{name}.{ending}"
        written = list(csv.reader(path.read_text().splitlines(), delimiter=separator))
        assert written == [["" if cell is None else str(cell) for cell in row] for row in rows]
        assert path.name in remark


def test_odd_table_names_and_formulas_are_made_harmless(result, tmp_path):
    tables = dict.fromkeys(["../up", "Nodes"], Table({"=a": ["@b"]}))
    result = replace(result, solution=replace(result.solution, tables=tables))
    export(result, tmp_path / "plan.csv")
    assert (tmp_path / "plan._up.csv").read_text() == "'=a\n'@b\n"
    assert len(list(tmp_path.glob("plan.nodes*.csv"))) == 2


def test_a_long_table_goes_on_in_further_sheets(result, tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "MOST_ROWS", 2)
    export(result, tmp_path / "plan.xlsx")
    assert sheets_of(tmp_path / "plan.xlsx")["nodes 2"] == [["id", "robust_length"], ["007", 0]]


@pytest.mark.parametrize("name", ["plan.edges.csv", "plan.links.csv"])
def test_the_input_and_its_companions_are_never_replaced(result, write, tmp_path, name):
    origin, nodes = write(name, "from,to"), write("plan.nodes.csv", "id")
    with pytest.raises(surefoot.InvalidProblem, match="would replace the input"):
        export(replace(result, origin=origin), tmp_path / "plan.csv")
    assert (origin.read_text(), nodes.read_text()) == ("from,to", "id")


def test_tables_need_the_problem(result, tmp_path):
    with pytest.raises(surefoot.InvalidProblem, match="problem="):
        surefoot.save(result.solution, tmp_path / "plan.xlsx")


def test_a_solution_of_another_problem_is_refused(result, tmp_path):
    other = surefoot.Problem.from_arrays("ab", [0], [1])
    with pytest.raises(surefoot.InvalidProblem, match="another problem"):
        export(replace(result, problem=other), tmp_path / "plan.csv")


def test_the_answer_to_an_example(tmp_path):
    problem = registry().solvers["orp"].examples[0].build()
    solution = surefoot.solve(problem, solver="orp")
    surefoot.save(solution, tmp_path / "plan.xlsx", problem=problem)
    stops = [row[2] for row in sheets_of(tmp_path / "plan.xlsx")["paths"] if row[0] == "plan"]
    assert stops == solution.paths[0].nodes
