import csv

import pytest
from PySide6.QtWidgets import QApplication

import surefoot
from surefoot.generating import examples
from surefoot.registry import registry
from surefoot.studies.grid import values_of
from surefoot.values import convert
from surefoot_gui.study.dialog import StudyDialog
from surefoot_gui.study.variation import suggested_values
from tests.gui.driving import activate, choose, click, name_file, open_problem, wait_for


@pytest.fixture
def study(window):
    open_problem(window, surefoot.generate("morning-express"))
    study = StudyDialog(window.session, window)
    study.show()
    activate(study)
    return study


def lay_out(study):
    QApplication.processEvents()
    study.grab()


def run(study, **vary):
    for variation, (name, values) in zip((study.across, study.lines), vary.items(), strict=False):
        choose(variation.parameter, name)
        variation.values.setText(values)
    click(study.start)
    wait_for(lambda: not study.running)
    lay_out(study)


def test_a_click_opens_that_run_and_undo_goes_back(window, study):
    session, original = window.session, window.session.problem
    run(study, max_affected="0:4:2", max_delay="2,8")
    assert [tuple(one.params.values()) for one in study.runs] == [
        (affected, delay) for affected in (0, 2, 4) for delay in (2, 8)
    ]
    assert [entry.text for entry in study.plot.key] == ["max_delay = 2", "max_delay = 8"]
    click(study.plot.viewport(), study.plot.pixel_of(3).toPoint())
    solution = wait_for(lambda: not session.solving.running and session.solution)
    assert (session.problem.params["max_affected"], session.problem.params["max_delay"]) == (2, 8)
    assert solution.objective == study.runs[3].objective
    assert solution.objective == surefoot.solve(original, max_affected=2, max_delay=8).objective
    assert study.plot.marked.tolist() == [3]
    session.undo()
    assert session.problem is original


def test_a_failed_run_is_a_mark_and_a_row(study, tmp_path):
    run(study, max_delay="-1,1,2")
    assert [one.status for one in study.runs] == ["error", "optimal", "optimal"]
    assert "1 failed" in study.status.text()
    choose(study.figure, "price_of_robustness")
    lay_out(study)
    assert "negative" in study.plot.describe(study.plot.row_at(study.plot.pixel_of(0)))
    click(study.save)
    name_file(tmp_path / "runs")
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    assert [(row["max_delay"], row["status"]) for row in rows][:2] == [
        ("-1", "error"),
        ("1", "optimal"),
    ]


@pytest.mark.parametrize(
    ("values", "words"), [("1:2", "START:STOP:STEP"), ("", "Give values"), ("0:99999:1", "sweep")]
)
def test_bad_values_are_explained(study, values, words):
    run(study, max_delay=values)
    assert words in study.status.text() and not study.runs


def test_stopping_keeps_the_runs_so_far(study):
    study.across.values.setText("1:9000:1")
    click(study.start)
    wait_for(lambda: study.runs)
    click(study.start)
    wait_for(lambda: not study.running)
    assert 0 < len(study.runs) < 9000
    assert study.status.text().startswith("Stopped after")


def test_another_document_ends_the_study(window, study):
    study.across.values.setText("1:9000:1")
    click(study.start)
    open_problem(window, surefoot.generate("ferry-run"))
    wait_for(lambda: window.session.background.idle)
    assert not study.running and not study.runs
    assert study.across.name == "gamma"


@pytest.mark.parametrize("name", examples())
def test_suggested_values_are_allowed(name):
    problem = surefoot.generate(name)
    declaration = registry().solver(problem.solver).declaration
    fields = {field.name: field for field in declaration.parameters}
    for parameter, text in suggested_values(problem, declaration).items():
        if text and parameter in fields:
            values = [convert(fields[parameter], value) for value in values_of(parameter, text)]
            assert 1 <= len(values) <= 25
