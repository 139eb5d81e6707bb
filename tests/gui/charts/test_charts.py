"""The charts in the real window: their links to the canvas, the clock and a running solve."""

import math
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QLabel

import surefoot
from surefoot.declaration import Chart, ChartKind
from surefoot.model.table import Table
from surefoot_gui.charts.data import ChartData
from surefoot_gui.charts.kinds import draw_chart
from surefoot_gui.charts.panel import PROGRESS_TITLE
from surefoot_gui.playback.time_scale import TimeScale
from surefoot_gui.theme import LIGHT
from tests.gui.driving import click, click_node, open_problem, wait_for, window_on
from tests.gui.playback.watching import settled, track_place, watch
from tests.support.servers import running_server


def show_chart(window, title=None):
    """The plots of the chart with this title, or of the first."""
    panel = window.stage.charts
    window.workspace.show_tab(panel)
    items = wait_for(lambda: panel.titles.findItems(title or "", Qt.MatchFlag.MatchContains))
    click(panel.titles.viewport(), panel.titles.visualItemRect(items[0]).center())
    panel.grab()
    return panel.plots


def click_row(plot, row):
    click(plot.viewport(), plot.pixel_of(row).toPoint())


def names_on(axis):
    ((spacing, values),) = axis.tickValues(*axis.range, axis.height())
    return axis.tickStrings(values, 1, spacing)


def test_the_diagram_is_linked_to_the_selection_and_the_clock(window):
    show = watch(window, "morning-express")
    (plot,), session, clock = show_chart(window), window.session, window.stage.clock
    chart = session.declaration.charts[0]
    nodes = show.robust.playback.tables[chart.table].columns[chart.columns["node"]]
    click_row(plot, 0)
    assert session.problem.ids_of(session.selection.nodes) == [nodes[0]]
    click_node(window.canvas, nodes[-1])
    assert plot.marked.tolist() == np.flatnonzero(nodes == nodes[-1]).tolist()

    click(window.stage.timeline.scrubber, track_place(window, 0.5))
    assert plot.time_cursor.value() == clock.time
    top = plot.plotItem.vb.viewRange()[1][1]
    empty_spot = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(430, top)))
    click(plot.viewport(), empty_spot + QPoint(0, 4))
    assert clock.time == pytest.approx(430, abs=0.5)


def test_station_labels_follow_panning(window):
    watch(window, "morning-express")
    (plot,) = show_chart(window)
    axis, box = plot.getAxis("left"), plot.plotItem.vb
    low, high = box.viewRange()[1]
    box.setYRange(low, (low + high) / 2, padding=0)
    assert names_on(axis)[:2] == ["Ashby", "Brook"] and "Haven" not in names_on(axis)
    box.translateBy(y=(high - low) / 2)
    assert names_on(axis)[-1] == "Haven" and "Ashby" not in names_on(axis)


def test_a_click_on_the_front_shows_that_path_until_play(window):
    watch(window, "four-ways")
    (plot,), session, stage = show_chart(window), window.session, window.stage
    click_row(plot, 1)
    assert session.shown_path == session.solution.tables["front"][1]["path"]
    assert plot.marked.tolist() == [1]
    assert window.canvas.result_layer.visible and stage.robust_pane.layer is None
    stage.clock.seek(stage.clock.scale.span / 2)
    click_row(plot, 2)
    click(stage.timeline.buttons[stage.timeline.play])
    wait_for(lambda: stage.robust_pane.layer)
    assert session.shown_path is None and not window.canvas.result_layer.visible


def test_a_gantt_bar_selects_its_route_and_a_comparison_has_two_charts(window):
    watch(window, "river-town")
    window.stage.compare.trigger()
    show = settled(window)
    nominal, robust = show_chart(window)
    click_row(robust, 0)
    (route,) = window.session.selection.routes
    trips = show.robust.playback.tables["trips"]
    assert window.session.problem.routes[route].id in trips[0].values()
    assert 0 in robust.marked and len(nominal.marked)
    assert window.stage.robust_pane.layer is not None
    assert "past its deadline" in {entry.text for entry in nominal.key}
    assert "past its deadline" not in {entry.text for entry in robust.key}
    assert nominal.viewRange()[0] == pytest.approx(robust.viewRange()[0], rel=0.02)


def test_a_strangers_search_is_charted_while_it_runs(qtbot, tmp_path):
    plugins = Path(__file__).parent / "plugins"
    with (
        running_server(tmp_path / "server", "--workers", "1", "--plugin-dir", plugins) as server,
        window_on(server.address, tmp_path / "preferences") as window,
    ):
        open_problem(window, surefoot.Problem.from_arrays("ab", [0], [1], solver="haggling"))
        solving = window.session.solving
        solving.start()
        (plot,) = show_chart(window, PROGRESS_TITLE)

        def steps(name):
            values = plot.curves[name].yData
            return [] if values is None else list(dict.fromkeys(values))

        wait_for(lambda: steps("objective")[-1:] == [6])
        assert solving.running and steps("bound")[-1] == 4
        assert steps("objective") == sorted(steps("objective"), reverse=True)
        solving.cancel()
        wait_for(lambda: not solving.running)
        settled(window)
        (plot,) = show_chart(window, "Offers")
        assert names_on(plot.getAxis("left")) == ["<b>Ann</b>", "Bob"]
        assert not show_chart(window, "Misfit")
        assert any("does not fit" in one.text() for one in window.stage.charts.findChildren(QLabel))


@pytest.mark.parametrize("kind", ChartKind)
@pytest.mark.parametrize("values", [[1.0], [math.inf, math.inf], [2.0, math.nan, -math.inf, 0.0]])
def test_odd_numbers_draw_without_complaint(qtbot, recwarn, kind, values):
    roles = "series time distance place planned row start end deadline opens closes actual"
    columns = dict.fromkeys([*roles.split(), "x", "y", "label", "value"], "v")
    data = ChartData(Chart(kind, "Odd", "t", columns), Table({"v": np.array(values)}))
    plot = draw_chart(data, LIGHT, TimeScale())
    qtbot.addWidget(plot)
    plot.mark(np.arange(len(values)))
    plot.grab()
    plot.row_at(QPointF(plot.rect().center()))
    assert np.isfinite(plot.viewRange()).all()
    assert [str(warning.message) for warning in recwarn] == []
