"""The layers that show routes, the answer, issues and the selection."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from surefoot.arrays import Array
from surefoot.errors import Elements
from surefoot.model.playback import Tone
from surefoot.model.solution import Path, Solution, Status
from surefoot_gui.canvas.drawing import Color, Drawing
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.layer import Layer, LegendEntry
from surefoot_gui.document.routes import stops_of
from surefoot_gui.document.selection import NOTHING, Selection
from surefoot_gui.session import Session
from surefoot_gui.theme import Theme, translucent

_MOST_ROUTES_IN_COLOUR = 7
_MOST_ROUTES_TRACED = 300


class Halo:
    """A glow around some elements, with routes resolved to their edges and stops once."""

    def __init__(self, geometry: Geometry, elements: Selection) -> None:
        problem, edges, nodes = geometry.problem, [elements.edges], [elements.nodes]
        leaps = []
        for route in (problem.routes[at] for at in elements.routes[:_MOST_ROUTES_TRACED]):
            stops = np.array([problem.node_ids.positions[stop] for stop in stops_of(route)], int)
            steps = geometry.edge_finder.along(route)
            edges.append(steps[steps >= 0])
            nodes.append(stops[[0, -1]] if len(stops) else stops)
            joined = steps >= 0 if len(steps) == len(stops) - 1 else np.zeros_like(stops[1:], bool)
            leaps.append(np.column_stack([stops[:-1], stops[1:]])[~joined])
        self.elements = Selection(np.concatenate(nodes), np.concatenate(edges))
        self._leaps = np.concatenate([np.zeros((0, 2), dtype=int), *leaps])
        """Pairs of stops that no edge joins."""

    def paint(self, drawing: Drawing, color: Color, width: float) -> None:
        if not self.elements:
            return
        width *= float(np.clip(drawing.spacing / 40, 0.55, 1))
        drawing.edges(self.elements.edges, color, width)
        drawing.lines(drawing.node_pixels[self._leaps].reshape(-1, 4), color, 3, dashed=True)
        drawing.nodes(self.elements.nodes, color, grow=width / 2 + 1)


class RoutesLayer(Layer):
    """A few routes, each in its own colour, until there is a plan to show instead."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def below(self, drawing: Drawing) -> None:
        shown = self._shown()
        for at in shown:
            color = translucent(drawing.theme.series_color(at), 0.42)
            width = 4 + 10 * (len(shown) - at) / len(shown)
            Halo(self._session.geometry, Selection(routes=[at])).paint(drawing, color, width)

    def legend(self, theme: Theme) -> Sequence[LegendEntry]:
        routes = self._session.problem.routes
        return [LegendEntry(routes[at].id[:24], theme.series_color(at)) for at in self._shown()]

    def _shown(self) -> range:
        routes, solution = self._session.problem.routes, self._session.solution
        hidden = len(routes) > _MOST_ROUTES_IN_COLOUR or (solution and solution.has_plan)
        return range(0 if hidden else len(routes))


class ResultLayer(Layer):
    """The plan, and what the solver blames. An edit fades the plan and hides the blame."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._edges: Array = np.zeros(0, dtype=int)
        self._blame = Halo(session.geometry, NOTHING)
        for signal in (session.result_changed, session.shown_path_changed, session.scene_changed):
            signal.connect(self._refresh)

    def below(self, drawing: Drawing) -> None:
        self._blame.paint(drawing, translucent(drawing.theme.tone(self._blame_tone), 0.6), 11)
        width = 2.2 * drawing.edge_width + 0.6
        drawing.edges(self._edges, drawing.theme.tone(self._plan_tone), width, arrows=True)

    def legend(self, theme: Theme) -> Sequence[LegendEntry]:
        entries = []
        if len(self._edges):
            name = "Plan before your edit" if self._session.stale else self._session.shown_path
            entries.append(LegendEntry(name or "Plan", theme.tone(self._plan_tone)))
        if len(self._blame.elements):
            impossible = self._blame_tone is Tone.BAD
            name = "Why there is no plan" if impossible else "What decides the result"
            entries.append(LegendEntry(name, theme.tone(self._blame_tone)))
        return entries

    @property
    def _plan_tone(self) -> Tone:
        return Tone.MUTED if self._session.stale else Tone.PLAN

    @property
    def _blame_tone(self) -> Tone:
        solution = self._session.solution
        return Tone.BAD if solution and solution.status is Status.INFEASIBLE else Tone.WARNING

    def _refresh(self) -> None:
        session, result = self._session, self._session.result
        blame = session.solution.blame if session.solution else Elements()
        self._blame = Halo(session.geometry, Selection.of(session.problem, blame))
        same_edges = result is not None and result.problem.sources is session.problem.sources
        paths = self._paths(result.solution) if result and same_edges else ()
        self._edges = Selection(edges=list(chain.from_iterable(p.edges for p in paths))).edges

    def _paths(self, solution: Solution) -> Sequence[Path]:
        session = self._session
        if session.shown_path is not None:
            return [path for path in solution.paths if path.id == session.shown_path]
        one_for_each_route = session.declaration is not None and session.declaration.reads_routes
        return solution.paths if one_for_each_route else solution.paths[:1]


class IssuesLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session
        self._halo = Halo(session.geometry, NOTHING)
        session.issues_changed.connect(self._refresh)
        session.scene_changed.connect(self._refresh)

    def below(self, drawing: Drawing) -> None:
        color = drawing.theme.tone(Tone.BAD)
        self._halo.paint(drawing, translucent(color, 0.25), 11)
        drawing.edges(self._halo.elements.edges, color, 2.5, dashed=True)

    def above(self, drawing: Drawing) -> None:
        drawing.nodes(self._halo.elements.nodes, drawing.theme.node, drawing.theme.tone(Tone.BAD))

    def legend(self, theme: Theme) -> Sequence[LegendEntry]:
        entry = LegendEntry("Needs attention", theme.tone(Tone.BAD), "dashed")
        return [entry] if len(self._halo.elements) else []

    def _refresh(self) -> None:
        marked = NOTHING
        for issue in self._session.issues or ():
            marked |= Selection.of(self._session.problem, issue.elements)
        self._halo = Halo(self._session.geometry, marked)


class SelectionLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session
        self.halo = Halo(session.geometry, NOTHING)
        session.selection_changed.connect(self._refresh)
        session.scene_changed.connect(self._refresh)

    def below(self, drawing: Drawing) -> None:
        self.halo.paint(drawing, translucent(drawing.theme.selection, 0.5), 10)

    def _refresh(self) -> None:
        self.halo = Halo(self._session.geometry, self._session.selection)
