"""The canvas in which a network is drawn and edited."""

import math
from enum import StrEnum

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from surefoot.arrays import Floats
from surefoot_gui.canvas.drawing import Drawing, text_box
from surefoot_gui.canvas.gestures import DrawEdge, Gesture, MoveNodes, RouteDraft, RubberBand
from surefoot_gui.canvas.highlights import IssuesLayer, ResultLayer, RoutesLayer, SelectionLayer
from surefoot_gui.canvas.hits import element_at, node_at, node_towards
from surefoot_gui.canvas.steady_view import SteadyView
from surefoot_gui.canvas.view import ARROW_KEYS, CLICK_SLACK, pixel_of
from surefoot_gui.document.selection import NOTHING, SIDES, Selection
from surefoot_gui.editing import Editing
from surefoot_gui.panels.widgets import tooltip
from surefoot_gui.session import Session
from surefoot_gui.theme import translucent
from surefoot_gui.turns import LARGE, paint_in_turn

_LEFT, _RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
_SHIFT, _ALT = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.AltModifier
_ADDING = _SHIFT | Qt.KeyboardModifier.ControlModifier
_ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_LEAST_GRID_PIXELS = 18
_FIRST_STEPS = (
    "Double-click to add a node.",
    "Drag from a node to draw an edge.",
    "Click a node, then drag it to move it.",
)


class Tool(StrEnum):
    EDIT = "edit"
    ROUTE = "route"
    PAN = "pan"


class Canvas(SteadyView):
    tool_changed = Signal()
    menu_wanted = Signal(QPoint)
    """With the place on the screen."""
    typing_wanted = Signal(str)
    """The user wants to type a value for the selection, and has typed this much."""

    def __init__(self, session: Session) -> None:
        super().__init__(session.scene)
        self.session, self.editing = session, Editing(session)
        self.tool = Tool.EDIT
        self.snaps = False
        self.pointer: Floats | None = None
        """The pixel where the mouse last was."""
        self.result_layer, self.selection_layer = ResultLayer(session), SelectionLayer(session)
        self.layers += [RoutesLayer(session), self.selection_layer, self.result_layer]
        self.layers.append(IssuesLayer(session))
        self._route = RouteDraft(session)
        self._grabbed_at: Floats | None = None
        self._gesture: Gesture | None = None
        self._hovered = NOTHING
        session.scene_changed.connect(self._on_scene_changed)
        session.document_replaced.connect(self._on_document_replaced)
        session.fit_wanted.connect(self.fit)
        session.reveal_wanted.connect(self.reveal_selection)
        for signal in (
            session.selection_changed,
            session.result_changed,
            session.issues_changed,
            session.shown_path_changed,
        ):
            signal.connect(self.update)

    def set_tool(self, tool: Tool) -> None:
        self.tool, self._route = tool, RouteDraft(self.session)
        self.set_pick(None)
        self.tool_changed.emit()

    def set_snapping(self, snaps: bool) -> None:
        self.snaps = snaps
        self.update()

    def snapped(self, point: Floats) -> Floats:
        return np.round(point / self._grid_step) * self._grid_step if self.snaps else point

    def insertion_point(self) -> Floats:
        """Where something new goes: at the mouse, or else the middle, but not onto a node."""
        pixel = np.array([self.width(), self.height()]) / 2
        if self.pointer is not None and self.viewport.holds(self.pointer):
            pixel = self.pointer
        while node_at(self.session.geometry, self.viewport, pixel) is not None:
            pixel = pixel + np.array([80.0, 0.0])
        self.hold_still()
        return self.snapped(self.viewport.to_map(pixel))

    def reveal_selection(self) -> None:
        shown = self.selection_layer.halo.elements
        self.reveal(self.session.geometry.outline(shown.nodes, shown.edges))

    def paint_interaction(self, drawing: Drawing) -> None:
        super().paint_interaction(drawing)
        if self.snaps:
            self._paint_grid(drawing)
        glow = translucent(drawing.theme.selection, 0.28)
        drawing.edges(self._hovered.edges, glow, 8)
        drawing.nodes(self._hovered.nodes, glow, grow=4)
        if self._gesture is not None:
            self._gesture.paint(drawing)
        if self.tool is Tool.ROUTE and self.pick is None:
            self._route.paint(drawing)
            more = "Click the next node  ·  Enter to finish  ·  Backspace to go back"
            self.paint_prompt(
                drawing, more if self._route.nodes else "Click where the route starts"
            )
        elif not self.session.problem.edge_count and self.session.problem.node_count < 3:
            for line, text in enumerate(_FIRST_STEPS):
                box = text_box(text).translated(self.width() / 2, 48 + 20 * line)
                drawing.text(box, text, drawing.theme.faint_text)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            hit = self._element_at(np.array([event.x(), event.y()], dtype=float))
            sheets = (self.session.sheet(side) for side in SIDES if len(hit.on(side)))
            text = next((sheet.summary(int(hit.on(sheet.side)[0])) for sheet in sheets), "")
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pointer = pixel_of(event)
        if event.button() == _LEFT and self.tool is Tool.EDIT and self.pick is None:
            self._grabbed_at = self.pointer
        else:
            self._drop_gesture()
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = pixel = pixel_of(event)
        if self._grabbed_at is None:
            super().mouseMoveEvent(event)
            idle = event.buttons() == Qt.MouseButton.NoButton and self.pick is None
            self._hover(self._element_at(pixel) if idle else NOTHING)
            return
        if self._gesture is None and np.abs(pixel - self._grabbed_at).max() > CLICK_SLACK:
            self._gesture = self._gesture_from(self._grabbed_at, bool(event.modifiers() & _ADDING))
            self._hovered = NOTHING
        if self._gesture is not None:
            self._gesture.drag(pixel)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, grabbed = self._gesture, self._grabbed_at is not None
        self._drop_gesture()
        if gesture is not None:
            gesture.drag(pixel_of(event))
            gesture.finish()
            self.set_scene(self.session.scene)
        elif grabbed:
            self.clicked(event)
        else:
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pixel = pixel_of(event)
        if event.button() != _LEFT or self.pick is not None or self.tool is not Tool.EDIT:
            self.mousePressEvent(event)
        elif hit := self._element_at(pixel):
            self.session.select(hit)
            self.typing_wanted.emit("")
        else:
            self.hold_still()
            self.editing.add_node(self.snapped(self.viewport.to_map(pixel)))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(NOTHING)

    def clicked(self, event: QMouseEvent) -> None:
        hit = self._element_at(pixel_of(event))
        if event.button() == _RIGHT:
            if not hit or hit not in self.session.selection:
                self.session.select(hit)
            self.menu_wanted.emit(event.globalPosition().toPoint())
        elif self.pick is not None:
            super().clicked(event)
        elif event.button() == _LEFT and self.tool is Tool.ROUTE:
            for node in hit.nodes.tolist():
                self._route_through(node)
        elif event.button() == _LEFT:
            self.session.select(
                self.session.selection ^ hit if event.modifiers() & _ADDING else hit
            )

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        # The right button opens the menu on release instead, since dragging with it pans.
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            self.menu_wanted.emit(self.mapToGlobal(self.rect().center()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, selection = event.key(), self.session.selection
        if key == Qt.Key.Key_Escape and self.pick is None:
            self._escape()
        elif key in ARROW_KEYS and event.modifiers() & _ALT:
            self._step_selection(ARROW_KEYS[key], extend=bool(event.modifiers() & _SHIFT))
        elif key in ARROW_KEYS and len(selection.nodes):
            step = self._grid_step if self.snaps else 8 / self.viewport.scale
            self.hold_still()
            self.editing.move(np.array(ARROW_KEYS[key]) * [step, -step])
        elif key in _ENTER_KEYS:
            self._enter()
        elif key == Qt.Key.Key_Backspace and self.tool is Tool.ROUTE:
            self._route.step_back()
            self.update()
        elif key == Qt.Key.Key_Backspace and selection:
            self.editing.delete()
        elif selection and (key == Qt.Key.Key_F2 or event.text().isdecimal()):
            self.typing_wanted.emit(event.text())
        else:
            super().keyPressEvent(event)

    def _enter(self) -> None:
        selection = self.session.selection
        if self.pick is not None:
            for position in selection.on("nodes" if self.pick.element == "node" else "edges")[:1]:
                self.choose(int(position))
        elif self.tool is Tool.ROUTE and len(selection.nodes) == 1:
            self._route_through(int(selection.nodes[0]))
        elif self.tool is Tool.ROUTE:
            self._finish_route()
        elif selection:
            self.typing_wanted.emit("")

    def _escape(self) -> None:
        if self._grabbed_at is not None:
            self._drop_gesture()
        elif self.tool is not Tool.EDIT:
            self.set_tool(Tool.ROUTE if self._route.nodes else Tool.EDIT)
        else:
            self.session.select(NOTHING)

    def _step_selection(self, direction: tuple[int, int], extend: bool) -> None:
        selection, geometry = self.session.selection, self.session.geometry
        held = geometry.outline(selection.nodes, selection.edges)
        start = held.mean(axis=0) if len(held) else np.array([self.viewport.x, self.viewport.y])
        heading = np.array(direction) * [1, -1] if len(held) else np.zeros(2)
        node = node_towards(geometry, start, heading, selection.nodes)
        if node is None:
            return
        nodes = np.append(selection.nodes, node) if extend else np.array([node])
        among = np.isin(geometry.problem.sources, nodes) & np.isin(geometry.problem.targets, nodes)
        self.session.select(Selection(nodes, np.flatnonzero(among)), reveal=True)

    def _route_through(self, node: int) -> None:
        if self._route.nodes[-1:] == [node]:
            self._finish_route()
        else:
            self._route.extend(node)
            self.session.select(NOTHING)
            self.update()

    def _finish_route(self) -> None:
        if self._route.edges:
            self.editing.add_route(self._route.nodes, self._route.edges)

    def _gesture_from(self, pixel: Floats, adding: bool) -> Gesture:
        self.hold_still()
        selection, node = self.session.selection, node_at(self.scene.geometry, self.viewport, pixel)
        if node is None:
            return RubberBand(self, pixel, selection if adding else NOTHING)
        if node in selection.nodes and not adding:
            return MoveNodes(self, pixel, node)
        return DrawEdge(self, pixel, node)

    def _drop_gesture(self) -> None:
        self._gesture = self._grabbed_at = None
        self.set_scene(self.session.scene)

    def _element_at(self, pixel: Floats) -> Selection:
        return element_at(self.session.geometry, self.viewport, pixel)

    def _hover(self, element: Selection) -> None:
        if element != self._hovered:
            self._hovered = element
            self.update()
        if self.pick is None:
            shapes = Qt.CursorShape
            movable = len(element.nodes) and element in self.session.selection
            usual = shapes.SizeAllCursor if movable else shapes.ArrowCursor
            self.setCursor(shapes.OpenHandCursor if self.tool is Tool.PAN else usual)

    @property
    def _grid_step(self) -> float:
        """A round length on the map, so that zooming keeps nodes on the grid."""
        least = _LEAST_GRID_PIXELS / self.viewport.scale
        power = 10.0 ** math.floor(math.log10(least))
        return next(factor * power for factor in (1, 2.5, 5, 10) if factor * power >= least)

    def _paint_grid(self, drawing: Drawing) -> None:
        left, top = self.viewport.to_screen(self.snapped(self.viewport.to_map(np.zeros(2))))
        step = self._grid_step * self.viewport.scale
        crossings = np.mgrid[left : self.width() : step, top : self.height() : step]
        drawing.dots(crossings.reshape(2, -1).T, 0.9, translucent(drawing.theme.edge, 0.6))

    def _on_scene_changed(self) -> None:
        if self.session.problem.edge_count > LARGE:
            paint_in_turn(self)
        self._route, self._hovered = RouteDraft(self.session), NOTHING
        self._drop_gesture()

    def _on_document_replaced(self) -> None:
        self.set_tool(Tool.EDIT)
        self.start_afresh()
