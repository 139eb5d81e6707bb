"""What the client shows at given times, against each plugin's own solution."""

import numpy as np
import pytest
from PySide6.QtGui import QColor

import surefoot
from surefoot.generating import examples
from surefoot.model.playback import Disruption, Tone
from surefoot.registry import registry
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.charts.data import ChartData
from surefoot_gui.charts.kinds import draw_chart
from surefoot_gui.playback.film import Film
from surefoot_gui.playback.film_settings import FilmSettings
from surefoot_gui.playback.layer import PlaybackLayer
from surefoot_gui.playback.palette import Palette
from surefoot_gui.playback.show import Challenge, simulate_show
from surefoot_gui.theme import DARK, LIGHT


@pytest.fixture(scope="module")
def client(gui_server):
    with gui_server.client() as client:
        yield client


def played(client, name, **challenge):
    problem = surefoot.generate(name)
    solution = client.solve(problem)
    return problem, solution, simulate_show(client, problem, solution, Challenge(**challenge))


def on_edges(sampler, time):
    places = sampler.movers(time)
    return dict(zip(places.edge.tolist(), places.fraction.tolist(), strict=True))


def tones(sampler, states):
    styles = sampler.playback.styles
    return {at: styles[style].tone for at, style in zip(states.element, states.style, strict=True)}


@pytest.mark.parametrize("name", ["morning-express", "meeting-trains"])
def test_trains_keep_the_timetable_and_edges_show_their_slack(client, name):
    problem, solution, show = played(client, name)
    times, slack = solution.nodes["time"], solution.edges["slack"]
    driven = show.robust.legs.edge[show.robust.legs.edge >= 0]
    assert len(driven) > problem.edge_count / 2
    for edge in driven:
        halfway = times[problem.sources[edge]] + problem.edges["duration"][edge] / 2
        assert on_edges(show.robust, halfway)[edge] == pytest.approx(0.5)
    states = show.robust.edge_states(show.scale.start)
    assert len(states) and (states.value > 0).all()
    assert states.value == pytest.approx(slack[states.element])


def test_a_delay_marks_exactly_the_events_that_slack_does_not_shield(client):
    problem, solution, show = played(client, "morning-express", disruptions=(Disruption(0, 5),))
    late = np.zeros(problem.node_count)
    for edge in np.argsort(solution.nodes["time"][problem.sources], kind="stable"):
        carried = late[problem.sources[edge]] + 5 * (edge == 0) - solution.edges["slack"][edge]
        late[problem.targets[edge]] = max(carried, 0)
    states = show.robust.node_states(show.scale.end)
    assert states.element.tolist() == np.flatnonzero(late).tolist() != []
    assert states.value == pytest.approx(late[late > 0])
    assert not len(show.robust.node_states(show.scale.start))


def test_a_trip_reaches_each_stop_when_the_solution_says_and_waits_for_its_window(client):
    problem, solution, show = played(client, "ferry-run")
    waits = 0
    for edge, stop in zip(solution.paths[0].edges, solution.tables["stops"], strict=False):
        leaves = max(stop["usual_arrival"], stop["earliest"])
        duration = problem.edges["time"][edge]
        assert on_edges(show.robust, leaves + duration / 4) == {edge: pytest.approx(0.25)}
        if (problem.nodes["earliest"][problem.targets[edge]] or 0) > leaves + duration:
            waiting = show.robust.movers(leaves + duration)
            assert (waiting.edge[0], waiting.node[0]) == (-1, problem.targets[edge])
            waits += 1
    assert waits


def test_a_traveller_follows_the_path_until_a_failure_turns_them_aside(client):
    problem, solution, _ = played(client, "transplant")
    *before, last = solution.paths[0].edges
    show = simulate_show(client, problem, solution, Challenge((Disruption(last),)))
    time = 0
    for edge in before:
        assert on_edges(show.robust, time + problem.edges["length"][edge] / 2) == {edge: 0.5}
        time += problem.edges["length"][edge]
    assert last not in on_edges(show.robust, time + 0.5)
    assert tones(show.robust, show.robust.edge_states(time))[last] is Tone.BAD
    arrives = next(row["length"] for row in solution.tables["detours"] if row["edge"] == last)
    assert not show.robust.movers(arrives - 0.5).standing[0]
    assert problem.ids_of(show.robust.movers(arrives).node) == [problem.params["target"]]


def test_vehicles_leave_at_their_departures_and_streets_close_at_their_deadlines(client):
    problem, solution, show = played(client, "river-town")
    for mover, path in enumerate(solution.paths):
        steps = zip(path.nodes, path.edges, path.values["departures"], strict=False)
        for node, edge, departure in steps:
            places = show.robust.movers(departure + problem.edges["time"][edge] / 4)
            (row,) = np.flatnonzero(places.mover == mover)
            assert (places.edge[row], places.fraction[row]) == (edge, 0.25)
            assert problem.node_ids[places.node[row]] == node
    time = show.scale.end - 1.5
    shown = tones(show.robust, show.robust.edge_states(time))
    closes = problem.edges["deadline"].values + solution.objective
    closed = [edge for edge, tone in shown.items() if tone is Tone.MUTED]
    assert closed == np.flatnonzero(closes < time).tolist() != []


def test_a_mover_is_painted_where_it_is(qapp, client):
    problem, solution, show = played(client, "transplant", worst_case=True)
    scene, edge = Scene(Geometry.of(problem), LIGHT), solution.paths[0].edges[0]
    viewport = scene.fitted(900, 500)
    ends = scene.geometry.points[[problem.sources[edge], problem.targets[edge]]]

    def is_covered(share, time):
        layer = PlaybackLayer(show.robust, Palette(show.playbacks, LIGHT), time)
        x, y = viewport.to_screen(ends[0] + share * (ends[1] - ends[0]))
        # Beside the edge's own stroke and the badge's arrow, but inside the badge.
        color = scene.image(viewport, [layer]).pixelColor(round(x), round(y) + 7)
        return color == QColor(LIGHT.tone(Tone.PLAN))

    length = problem.edges["length"][edge]
    seen = [[is_covered(share, at * length) for share in (0.3, 0.7)] for at in (0.3, 0.7)]
    assert seen == [[True, False], [False, True]]


@pytest.mark.parametrize("name", examples())
def test_every_example_tells_a_story_and_fills_its_charts(qtbot, client, name):
    declaration = registry().solver(examples()[name][0]).declaration
    problem, solution, show = played(
        client, name, worst_case=True, compare=declaration.has_nominal_plan
    )
    film = Film(show, Scene(Geometry.of(problem), DARK), FilmSettings())
    times = np.linspace(show.scale.start, show.scale.end, 3)
    pictures = {film.frame(time).crop((0, 64, 960, 420)).tobytes() for time in times}
    assert len(pictures) == 3
    for sampler in show.samplers:
        assert sampler.playback.verdict.message
        assert all(sampler.caption(time) for time in times)
    tables = [show.robust.playback.tables, solution.tables]
    charts = list(filter(None, (ChartData.find(chart, tables) for chart in declaration.charts)))
    assert charts
    for data in charts:
        plot = draw_chart(data, DARK, show.scale)
        qtbot.addWidget(plot)
        plot.resize(600, 300)
        plot.grab()
        assert plot.row_at(plot.pixel_of(len(data) - 1)) is not None
