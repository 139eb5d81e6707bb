"""The canvas, the inspector and the tables, through real events."""

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QGuiApplication, QHelpEvent
from PySide6.QtWidgets import QApplication, QLabel, QToolTip

from surefoot_gui.document.positions import stored_positions
from surefoot_gui.document.selection import Selection
from tests.gui import driving
from tests.gui.driving import (
    RIGHT,
    SHIFT,
    click,
    click_edge,
    click_node,
    drag,
    fill,
    node_place,
    press,
    type_text,
    wait_for,
)
from tests.gui.networks import ends, lengths, town


@pytest.fixture
def canvas(window):
    driving.open_problem(window, town())
    return window.canvas


def click_cell(view, row, column, **how):
    click(view.viewport(), view.visualRect(view.model().index(row, column)).center(), **how)


def test_a_rubber_band_selects_and_dragging_moves_in_one_step(window, canvas):
    session, margin = window.session, QPoint(25, 25)
    drag(canvas, node_place(canvas, "d") - margin, node_place(canvas, "c") + margin)
    assert session.selection == Selection([2, 3], [2])
    drag(canvas, node_place(canvas, "c"), node_place(canvas, "c") + QPoint(60, 0))
    shift = 60 / canvas.viewport.scale
    assert stored_positions(session.problem)[:, 0] == pytest.approx([0, 100, 100 + shift, shift])
    press("Ctrl+Z")
    assert session.problem == town()
    press("Ctrl+Shift+Z")
    assert session.problem != town()


def test_with_snapping_nodes_land_on_round_numbers(window, canvas):
    press("Ctrl+G")
    driving.double_click(canvas, QPoint(83, 77))
    assert (stored_positions(window.session.problem)[4] % 2.5 == 0).all()


def test_dragging_into_the_open_adds_a_node_and_escape_calls_a_drag_off(window, canvas):
    drag(canvas, node_place(canvas, "b"), node_place(canvas, "b") + QPoint(120, 0))
    assert ends(window.session.problem)[5:] == ["b-5"]
    before = window.session.problem
    driving.drag(canvas, node_place(canvas, "a"), node_place(canvas, "d"), midway="Escape")
    assert window.session.problem is before


def test_many_edges_are_edited_reversed_and_made_one_way_at_once(window, canvas):
    click_edge(canvas, 0)
    click_edge(canvas, 2, modifier=SHIFT)
    type_text("9")
    press("Return", "Ctrl+1", "Ctrl+R")
    problem = window.session.problem
    assert lengths(window) == [9, 1, 9, 2, 7]
    assert ends(problem)[:3] == ["b-a", "b-c", "d-c"]
    assert problem.edge_directed.tolist() == [True, False, True, False, False]


def test_a_bad_value_is_refused_and_changes_nothing(window, canvas):
    click_edge(canvas, 0)
    type_text("9 km")
    press("Return")
    assert window.status.message.text() == "Length must be a number, not '9 km'."
    assert not window.isWindowModified()


def test_cut_and_paste_carry_nodes_with_their_edges(window, canvas):
    click_node(canvas, "c")
    click_node(canvas, "d", modifier=SHIFT)
    press("Ctrl+X")
    assert ends(window.session.problem) == ["a-b"]
    press("Ctrl+V", "Ctrl+V")
    assert ends(window.session.problem) == ["a-b", "c-d", "c-2-d-2"]
    assert lengths(window) == [3, 12, 12]


def test_the_context_menu_sets_a_parameter_and_a_right_drag_pans(window, canvas):
    click_node(canvas, "d", button=RIGHT)
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text() == "Use as the target")
    click(menu, menu.actionGeometry(action).center())
    assert window.session.problem.params["target"] == "d"
    before = node_place(canvas, "a")
    drag(canvas, QPoint(40, 40), QPoint(70, 60), button=RIGHT)
    assert node_place(canvas, "a") == before + QPoint(30, 20)
    assert QApplication.activePopupWidget() is None


def test_a_network_and_a_route_are_made_by_keyboard_alone(window):
    press("Ctrl+N", "N", "N", "Alt+Shift+Left", "J")
    assert ends(window.session.problem) == ["1-2"]
    press("R", "Alt+Left", "Return", "Alt+Up", "Alt+Right", "Return", "Return")
    assert window.session.problem.routes[0].nodes == ("1", "2")


def test_search_brings_a_node_into_view(window, canvas):
    press(*["Left"] * 12, "Ctrl+F")
    assert not canvas.rect().contains(node_place(canvas, "d"))
    type_text("d")
    press("Return")
    wait_for(lambda: window.session.selection == Selection([3]))
    assert canvas.rect().contains(node_place(canvas, "d"))


def test_a_layout_can_be_undone(window, canvas):
    press("Ctrl+L")
    wait_for(window.isWindowModified)
    assert window.session.problem.nodes["x"] != town().nodes["x"]
    press("Ctrl+Z")
    assert window.session.problem == town()


def test_a_paste_follows_the_sorted_and_filtered_rows(window, canvas):
    panel = window.workspace.sheets["edges"]
    header = panel.view.horizontalHeader()
    click(header.viewport(), QPoint(header.sectionViewportPosition(3) + 20, 8))
    fill(panel.filter, "length > 2")
    wait_for(lambda: panel.model.rows.tolist() == [0, 4, 2])
    QGuiApplication.clipboard().setText("70\r\n120\r\n")
    click_cell(panel.view, 1, 3)
    assert window.session.selection == Selection(edges=[4])
    press("Ctrl+V")
    assert lengths(window) == [3, 1, 120, 2, 70]


def test_a_paste_with_one_bad_cell_changes_nothing(window, canvas):
    QGuiApplication.clipboard().setText("5\nfar\n")
    click_cell(window.workspace.sheets["edges"].view, 0, 3)
    press("Ctrl+V")
    assert "not 'far'" in window.status.message.text() and not window.isWindowModified()


def test_a_table_is_typed_into_copied_and_pasted_into_a_new_document(window, canvas):
    view = window.workspace.sheets["edges"].view
    click_cell(view, 1, 3)
    type_text("1.5")
    press("Return")
    wait_for(view.hasFocus)
    press("Ctrl+A", "Ctrl+C")
    driving.open_problem(window, town(nodes=[], edges=[], params={}))
    click(view.viewport())
    press("Ctrl+V")
    assert ends(window.session.problem) == ends(town()) and lengths(window) == [3, 1.5, 12, 2, 7]


@pytest.mark.parametrize("place", ["table", "inspector"])
def test_an_answer_that_arrives_does_not_disturb_typing(window, canvas, place):
    if place == "table":
        click_cell(window.workspace.sheets["edges"].view, 1, 3)
    else:
        click_edge(canvas, 1)
    type_text("4")
    window.session.solving.start()
    wait_for(lambda: window.stage.player.show)
    type_text("2")
    press("Return")
    assert lengths(window)[1] == 42


def test_tab_moves_through_the_inspector_as_the_answer_goes_stale(window, canvas):
    driving.solve(window)
    click_node(canvas, "b")
    press("Return")
    type_text("Bridge")
    press("Tab")
    assert window.session.stale and window.workspace.inspector.isAncestorOf(
        QApplication.focusWidget()
    )


def test_markup_in_names_is_never_rendered(window, canvas):
    click_node(canvas, "a")
    press("Return")
    type_text("<h1>a")
    press("Return")
    assert window.session.problem.params["source"] == "<h1>a"
    driving.solve(window)
    showing = [label for label in window.findChildren(QLabel) if label.text()]
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}


def test_resting_the_mouse_on_an_edge_shows_its_values(canvas):
    place = driving.edge_place(canvas, 2)
    QApplication.sendEvent(
        canvas, QHelpEvent(QEvent.Type.ToolTip, place, canvas.mapToGlobal(place))
    )
    assert "length: 12" in QToolTip.text()


def test_tab_reaches_the_solver_its_parameters_and_solve_in_order(window, canvas):
    panel = window.workspace.solver
    press("F6")
    reached = [QApplication.focusWidget()]
    for _ in range(6):
        press("Tab")
        reached.append(QApplication.focusWidget())
    shown = [widget for widget in panel.form.inputs() if widget.isVisible()]
    assert reached == [panel.solvers, *shown, panel.solve_bar.button]


def test_the_theme_is_switched_and_remembered(window, canvas):
    press("Ctrl+T")
    assert canvas.grab().toImage().pixelColor(3, 60).lightness() < 60
    assert window.preferences.get("theme", "") == "dark"
