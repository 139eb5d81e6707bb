"""For each plugin: draw a problem, solve it, undo, save and reopen, by mouse and keys alone."""

import pytest
from PySide6.QtCore import QPoint

import surefoot
from tests.gui import driving
from tests.gui.driving import choose, click, click_node, fill, press, solve, type_text, wait_for

PLACES = [QPoint(150, 260), QPoint(380, 130), QPoint(610, 260)]


def draw(window, solver, edges):
    """Nodes 1, 2 and 3, and edges as (from, to, the number typed straight after drawing it)."""
    canvas = window.canvas
    click(window.start.new)
    choose(window.workspace.solver.solvers, solver)
    for place in PLACES:
        driving.double_click(canvas, place)
    for source, target, value in edges:
        driving.drag(canvas, PLACES[source - 1], PLACES[target - 1])
        type_text(str(value))
        press("Return")


def set_parameter(window, name, text):
    fill(window.workspace.solver.form.editors[name].input, text)


def set_on_edge(window, edge, name, text):
    driving.click_edge(window.canvas, edge)
    editors = window.workspace.inspector.editors
    fill(next(e for (_, heading), e in editors.items() if heading.name == name).input, text)


def pick_ends(window):
    for name, node in (("source", "1"), ("target", "3")):
        click(window.workspace.solver.form.pickers[name])
        click_node(window.canvas, node)


def draw_orp(window):
    draw(window, "orp", [(1, 2, 3), (2, 3, 1), (2, 3, 6), (1, 3, 8)])
    pick_ends(window)


def draw_robust_path(window):
    draw(window, "robust-path", [(1, 2, 1), (2, 3, 1), (1, 3, 5)])
    pick_ends(window)
    set_on_edge(window, 0, "time", "4")
    set_on_edge(window, 0, "time_deviation", "3")
    set_parameter(window, "deadline", "6")
    set_parameter(window, "gamma", "1")


def draw_timetable(window, solver):
    draw(window, solver, [(1, 2, 10), (2, 3, 20)])
    set_parameter(window, "max_delay", "5")
    set_parameter(window, "max_affected", "0")


def draw_srdg(window):
    draw(window, "srdg", [(1, 2, 2), (2, 3, 3)])
    set_on_edge(window, 0, "deadline", "9")
    set_on_edge(window, 1, "deadline", "4")
    click(window.canvas, QPoint(30, 30))
    press("R")
    click_node(window.canvas, "1")
    click_node(window.canvas, "3")
    press("Return", "Escape")


@pytest.mark.parametrize(
    ("drawing", "objective"),
    [
        (draw_orp, 8),  # Going by node 2 takes 3 + 6 if its short edge fails.
        (draw_robust_path, 5),  # The cheap way may take 7, which misses the deadline.
        (lambda window: draw_timetable(window, "tree-slack"), 55),  # Times 0, 15 and 40.
        (lambda window: draw_timetable(window, "dynamic-timetable"), 55),
        (draw_srdg, 2),  # Leaving at 1, it arrives at 6, and the street closes at 4.
    ],
    ids=["orp", "robust_path", "tree_slack", "dynamic_timetable", "srdg"],
)
def test_draw_solve_undo_save_and_reopen(window, tmp_path, drawing, objective):
    session, file = window.session, tmp_path / "drawn.json"
    drawing(window)
    assert driving.issues_of(window) == ()
    assert solve(window).objective == objective
    assert window.workspace.result.objective.text() == str(objective)
    drawn = session.problem.to_dict()

    click_node(window.canvas, "2")
    press("Del")
    assert session.problem.node_count == 2 and window.workspace.result.stale.isVisible()
    press("Ctrl+Z")
    assert session.problem.to_dict() == drawn and session.solution.objective == objective

    press("Ctrl+S")
    driving.name_file(file)
    wait_for(lambda: not window.isWindowModified())
    assert surefoot.load(file).to_dict() == drawn

    press("Ctrl+N")
    assert session.problem.node_count == 0
    press("Ctrl+O")
    driving.name_file(file)
    wait_for(lambda: session.problem.node_count)
    assert session.problem.to_dict() == drawn
    assert solve(window).objective == objective
