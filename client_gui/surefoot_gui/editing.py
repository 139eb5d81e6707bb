"""The user's edits of the graph, each one step of the history."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QGuiApplication

from surefoot.arrays import Floats
from surefoot.errors import InvalidProblem
from surefoot.model.problem import Problem, Route
from surefoot_gui.document import clipboard, edits
from surefoot_gui.document.selection import NOTHING, Selection
from surefoot_gui.session import Session


class Editing:
    """Points are on the map, as `Geometry` has them."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def add_node(self, point: Floats, *, select: bool = False) -> None:
        selection = Selection(nodes=[self._session.problem.node_count]) if select else NOTHING
        self._session.edit("Add node", lambda problem: self._with_node(problem, point), selection)

    def add_edge(self, source: int, target: int | Floats) -> None:
        """To a node, or to a new node at a point."""
        session = self._session

        def change(problem: Problem) -> Problem:
            end = target if isinstance(target, int) else problem.node_count
            if not isinstance(target, int):
                problem = self._with_node(problem, target)
            fields = session.declaration.edge_attributes if session.declaration else ()
            values = edits.starting_values(fields, problem.edges)
            one_way = problem.edge_directed[-1] if problem.edge_count else problem.directed
            return edits.add_edge(problem, source, end, bool(one_way), values)

        session.edit("Add edge", change, Selection(edges=[session.problem.edge_count]))

    def add_route(self, nodes: Sequence[int], edges: Sequence[int]) -> None:
        """Without `edges`, the solver picks the way between the first and the last node."""
        problem = self._session.problem
        stops = tuple(problem.ids_of(nodes))
        route = Route("", stops) if edges else Route("", source=stops[0], target=stops[-1])
        if edges and self._session.geometry.edge_finder.along(route).tolist() != list(edges):
            route = replace(route, edges=tuple(edges))
        added = Selection(routes=[len(problem.routes)])
        self._session.edit("Add route", lambda problem: edits.add_route(problem, route), added)

    def move(self, shift: Floats) -> None:
        nodes, stored = self._session.selection.nodes, shift / self._session.geometry.stretch
        self._session.edit("Move", lambda problem: edits.move(problem, nodes, stored))

    def delete(self) -> None:
        session = self._session
        selection, routes = session.selection, len(session.problem.routes)
        session.edit("Delete", lambda p: edits.delete(p, selection, session.declaration), NOTHING)
        if len(session.problem.routes) < routes - len(selection.routes):
            session.tell("The routes that passed there were deleted too. Undo brings them back.")

    def reverse(self) -> None:
        selection = self._session.selection
        self._session.edit("Reverse", lambda problem: edits.reverse(problem, selection))

    def set_one_way(self, one_way: bool) -> None:
        edges = self._session.selection.edges
        label = "Make one-way" if one_way else "Make two-way"
        self._session.edit(label, lambda problem: edits.set_one_way(problem, edges, one_way))

    def copy(self) -> None:
        text = clipboard.copied(self._session.problem, self._session.selection)
        QGuiApplication.clipboard().setText(text)

    def paste(self, middle: Floats) -> None:
        self._insert("Paste", QGuiApplication.clipboard().text(), middle)

    def duplicate(self) -> None:
        session, selection = self._session, self._session.selection
        points = session.geometry.outline(selection.nodes, selection.edges)
        beside = np.array([0.4, -0.4]) * session.geometry.spacing
        middle = (points if len(points) else session.geometry.points).mean(axis=0) + beside
        self._insert("Duplicate", clipboard.copied(session.problem, selection), middle)

    def _insert(self, label: str, text: str, middle: Floats) -> None:
        session = self._session
        try:
            part = clipboard.parsed(text)
        except InvalidProblem as error:
            session.refuse(error)
            return
        whole, added = clipboard.pasted(session.problem, part, middle / session.geometry.stretch)
        session.edit(label, lambda _: whole, added)

    def _with_node(self, problem: Problem, point: Floats) -> Problem:
        declaration, geometry = self._session.declaration, self._session.geometry
        fields = declaration.node_attributes if declaration else ()
        # Keeps a thousandth of the distance between nodes: more digits would only be noise.
        digits = 3 - int(np.log10(geometry.spacing))
        x, y = np.round(point / geometry.stretch, digits).tolist()
        return edits.add_node(problem, x, y, edits.starting_values(fields, problem.nodes))
