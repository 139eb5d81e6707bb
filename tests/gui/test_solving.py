"""Issues, results, and solving again."""

from dataclasses import replace

from surefoot.model.playback import Tone
from surefoot_gui.dialogs.matching import MatchingDialog
from surefoot_gui.document.selection import Selection
from tests.gui import driving
from tests.gui.driving import (
    click,
    click_edge,
    click_node,
    issues_of,
    open_problem,
    press,
    solve,
    type_text,
    wait_for,
)
from tests.gui.networks import town


def click_issue(window, row):
    issues_of(window)
    listed = window.workspace.solver.issues.list
    wait_for(listed.isVisible)
    click(listed.viewport(), listed.visualItemRect(listed.item(row)).center())


def legend(window):
    layers = [layer for layer in window.canvas.layers if layer.visible]
    return {e.label: e.color for layer in layers for e in layer.legend(window.session.theme)}


def test_the_gallery_shows_every_example_and_each_opens_ready_to_solve(window):
    solvers = window.session.connection.solvers.values()
    names = [example.name for solver in solvers for example in solver.examples]
    assert len(names) >= 12
    for name in names:
        driving.open_example(window, name)
        assert issues_of(window) == (), name
        declared = {field.name for field in window.session.declaration.parameters}
        assert declared < set(window.workspace.solver.form.editors)
        press("Ctrl+E")


def test_an_issue_is_marked_and_listed_and_a_click_goes_to_it(window):
    open_problem(window, town())
    click_edge(window.canvas, 2)
    press("Return", "Backspace", "Return", "Escape")
    [issue] = issues_of(window)
    assert "has no 'length'" in issue.message and "Needs attention" in legend(window)
    click_issue(window, 0)
    assert window.session.selection == Selection(edges=[2])
    press("Ctrl+Z")
    assert issues_of(window) == () and window.workspace.solver.issues.isHidden()


def test_a_click_on_an_issue_starts_whatever_mends_it(window):
    problem = town(params={"source": "a"})
    open_problem(window, replace(problem, edges={"km": problem.edges["length"]}))
    click_issue(window, 0)
    click_node(window.canvas, "c")
    click_issue(window, 0)
    matching = driving.dialog(MatchingDialog)
    driving.choose(matching.boxes["edges.length"], "km")
    driving.answer(matching, "Done")
    assert solve(window).objective == 7


def test_a_mistyped_parameter_is_shown_and_stops_the_solve(window):
    open_problem(window, town(solver="orp-bounded"))
    form = window.workspace.solver.form
    driving.fill(form.editors["max_robust_length"].input, "ten")
    press("F5")
    assert "must be a number" in form.mistake and not window.session.solving.running


def test_a_map_parameter_is_filled_from_the_edge_attributes(window):
    problem = town(solver="robust-path")
    edges = {"cost": problem.edges["length"], "fuel": problem.edges["length"]}
    open_problem(window, replace(problem, edges=edges))
    driving.choose(window.workspace.solver.form.editors["limits"].adder, "fuel")
    type_text("5")
    press("F5")
    assert window.session.problem.params["limits"] == {"fuel": 5}


def test_moving_a_node_keeps_the_answer_and_other_edits_make_it_stale(window):
    open_problem(window, town())
    solve(window)
    click_node(window.canvas, "b")
    press("Left")
    assert window.isWindowModified() and not window.session.stale
    click_edge(window.canvas, 4)
    type_text("6")
    press("Return")
    assert window.session.solution is None and "Plan before your edit" in legend(window)


def test_a_small_problem_is_solved_again_as_it_is_edited_and_the_view_holds_still(window):
    session = window.session
    open_problem(window, town())
    jobs = len(session.connection.client.jobs())
    click(window.workspace.solver.solve_bar.live)
    wait_for(lambda: window.stage.player.show)
    click_edge(window.canvas, 4)
    place = window.canvas.mapToGlobal(driving.node_place(window.canvas, "a"))
    type_text("6")
    press("Return")
    assert window.canvas.mapToGlobal(driving.node_place(window.canvas, "a")) == place
    wait_for(lambda: session.solution and not session.solving.running)
    assert session.solution.objective == 6
    assert len(session.connection.client.jobs()) == jobs


def test_an_infeasible_answer_lights_up_its_cause(window):
    open_problem(window, town(edges=[{"source": "a", "target": "c", "length": 1}]))
    assert solve(window).status == "infeasible"
    assert legend(window) == {"Why there is no plan": window.session.theme.tone(Tone.BAD)}
    click(window.workspace.result.cause)
    assert window.session.selection.edges.tolist() == [0]
