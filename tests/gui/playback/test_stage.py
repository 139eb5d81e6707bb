"""The timeline, what-if and comparison, through real events and a real server."""

import pytest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QToolButton

import surefoot
from surefoot.model.playback import Disruption
from surefoot_gui.document.selection import Selection
from tests.gui.driving import (
    choose,
    click,
    click_edge,
    drag,
    fill,
    open_problem,
    press,
    solve,
    wait_for,
    window_on,
)
from tests.gui.playback.watching import open_what_if, settled, track_place, watch
from tests.support.servers import running_server


def visible(parent, kind):
    QApplication.processEvents()
    return [widget for widget in parent.findChildren(kind) if widget.isVisible()]


def test_a_plan_plays_once_it_is_solved_and_stops_at_the_end(window):
    stage = window.stage
    open_problem(window, surefoot.generate("transplant"))
    assert not stage.timeline.isVisible()
    solve(window)
    wait_for(lambda: stage.clock.playing and stage.clock.time > 0)
    assert stage.timeline.isVisible() and not window.canvas.result_layer.visible
    click(stage.timeline.scrubber, track_place(window, 0.98))
    wait_for(lambda: not stage.clock.playing)
    assert stage.clock.time == stage.clock.scale.end
    assert stage.robust_pane.headline.held
    assert stage.robust_pane.caption == stage.player.show.robust.playback.captions[-1].text


def test_scrubbing_stepping_speed_and_loop(window):
    show = watch(window, "transplant")
    timeline, clock, end = window.stage.timeline, window.stage.clock, show.scale.end
    drag(timeline.scrubber, track_place(window, 0.1), track_place(window, 0.5))
    assert clock.time == pytest.approx(end / 2, abs=0.2) and not clock.playing
    assert window.stage.robust_pane.layer.time == clock.time
    press("Home", ".", ".", ".", ",")
    assert clock.time == show.robust.legs.end[1]
    assert timeline.readout.text() == f"{clock.time:.1f} min"
    press("Space")
    assert clock.playing
    click(timeline.buttons[timeline.play])
    assert not clock.playing

    choose(timeline.speed, "4×")
    clock.seek(0)
    clock.advance(show.seconds / 8)
    assert clock.time == pytest.approx(end / 2)
    click(timeline.buttons[timeline.loop])
    times = []
    for _ in range(3):
        clock.advance(show.seconds)
        times.append(clock.time)
    assert times == [end, end, 0]


def test_clicking_edges_delays_them_and_the_verdict_follows(window):
    watch(window, "morning-express")
    stage, panel = window.stage, open_what_if(window)
    assert not panel.fail.isVisible()
    fill(panel.amount.lineEdit(), "5")
    click(panel.delay)
    click_edge(window.canvas, 0)
    assert settled(window).disruptions == (Disruption(0, 5),)
    assert stage.robust_pane.headline.held
    assert stage.robust_pane.headline.text.startswith("4 events move, within the limit of 4")

    click_edge(window.canvas, 2)
    assert len(settled(window).disruptions) == 2
    assert not stage.robust_pane.headline.held
    assert "Broken" in [label.text() for label in visible(panel, QLabel)]
    click(next(b for b in visible(panel, QPushButton) if "affected" in b.text()))
    affected = stage.player.show.robust.playback.verdict.affected
    assert window.session.selection == Selection.of(window.session.problem, affected)

    click(visible(panel, QToolButton)[0])
    assert settled(window).disruptions == (Disruption(2, 5),)
    click_edge(window.canvas, 2)
    assert not settled(window).disruptions
    assert not window.session.document.modified


def test_an_edge_fails_from_the_time_shown(window):
    watch(window, "transplant")
    panel, edge = open_what_if(window), window.session.solution.paths[0].edges[-1]
    choose(panel.when, "from now on")
    click(panel.fail)
    window.stage.clock.seek(12.34)
    click_edge(window.canvas, edge)
    show = settled(window)
    assert show.disruptions == (Disruption(edge, time=12.3),)
    assert show.robust.playback.verdict.cost == window.session.solution.objective
    press("Esc")
    assert not panel.fail.isChecked()


def test_selected_edges_can_be_disrupted_without_the_mouse(window):
    watch(window, "transplant")
    panel = open_what_if(window)
    window.session.select(Selection(edges=[1, 5]))
    click(panel.fail)
    click(panel.apply_to_selection)
    assert settled(window).disruptions == (Disruption(1), Disruption(5))
    click(panel.clear)
    assert not settled(window).disruptions


def test_both_plans_face_the_same_worst_case_on_one_clock(window):
    watch(window, "morning-express")
    stage, panel = window.stage, open_what_if(window)
    click(panel.worst_case)
    click(panel.compare)
    show = settled(window)
    nominal, robust = stage.nominal_pane, stage.robust_pane
    assert show.nominal.playback.disruptions == show.robust.playback.disruptions != ()
    assert (nominal.headline.held, robust.headline.held) == (False, True)
    click(stage.timeline.scrubber, track_place(window, 0.5))
    assert nominal.layer.time == robust.layer.time > show.scale.start
    window.canvas.zoom(1.1)
    assert nominal.view.viewport.scale == window.canvas.viewport.scale

    click(panel.delay)
    click_edge(nominal.view, 5)
    assert [one.edge for one in settled(window).disruptions] == [show.disruptions[0].edge, 5]
    click(panel.compare)
    assert settled(window).nominal is None and not nominal.isVisible()


def test_an_edit_ends_the_playback_and_the_next_plan_faces_the_same_challenge(window):
    watch(window, "morning-express")
    stage, session = window.stage, window.session
    stage.player.set_disruptions([Disruption(0, 5)])
    settled(window)
    size = window.canvas.size()
    session.set_params({"max_affected": 2})
    QApplication.processEvents()
    assert window.canvas.size() == size and "Solve again" in stage.robust_pane.headline.text
    assert stage.player.show is None and stage.robust_pane.layer is None
    assert window.canvas.result_layer.visible and not stage.export.isEnabled()
    solve(window)
    assert settled(window).disruptions == (Disruption(0, 5),)
    assert "limit of 2" in stage.robust_pane.headline.text
    assert not watch(window, "meeting-trains").disruptions


def test_a_refused_disruption_is_explained_and_can_be_taken_off(window):
    watch(window, "transplant")
    stage, panel = window.stage, open_what_if(window)
    stage.player.set_disruptions([Disruption(0, 5)])
    wait_for(lambda: stage.player.error)
    assert "does not simulate delays" in stage.robust_pane.headline.text
    click(visible(panel, QToolButton)[0])
    assert not settled(window).disruptions


def test_a_what_if_is_played_once_a_lost_server_is_back(qtbot, tmp_path):
    with (
        running_server(tmp_path / "server", "--workers", "1") as server,
        window_on(server.address, tmp_path / "preferences") as window,
    ):
        watch(window, "transplant")
        server.kill()
        click(open_what_if(window).worst_case)
        wait_for(lambda: window.stage.player.error)
        server.start()
        assert wait_for(lambda: window.stage.player.show).disruptions
