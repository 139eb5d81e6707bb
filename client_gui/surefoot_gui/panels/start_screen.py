"""What greets the user: a gallery of examples, recent files, recovered work, and New."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from surefoot.client import ExampleInfo
from surefoot.declaration import Declaration
from surefoot_gui.canvas.drawing import Drawing
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.labels import Labels
from surefoot_gui.canvas.layer import Layer
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.canvas.viewport import Viewport
from surefoot_gui.document.recovery import Draft
from surefoot_gui.panels.widgets import (
    button,
    clear,
    column,
    holder,
    label,
    literal,
    row,
    scrolling,
    show_text,
    tooltip,
)
from surefoot_gui.session import Session

_CARD_WIDTH, _PICTURE_HEIGHT, _SIDE_WIDTH, _GAP, _MARGIN = 236, 104, 250, 12, 22


class _KeyNodes(Layer):
    """The nodes that an example's parameters name, such as where a trip starts and ends."""

    def __init__(self, labels: Labels) -> None:
        self._nodes = np.array([node for node, _ in labels.roles], dtype=int)

    def above(self, drawing: Drawing) -> None:
        drawing.dots(
            drawing.node_pixels[self._nodes], drawing.node_radius + 1.5, drawing.theme.accent
        )


class Thumbnail(QWidget):
    def __init__(self, session: Session, declaration: Declaration, example: ExampleInfo) -> None:
        super().__init__()
        self._layers = [_KeyNodes(Labels.usual(example.problem, declaration))]
        self._session, self._geometry = session, Geometry.of(example.problem)
        self._scene: Scene | None = None
        self.setFixedHeight(_PICTURE_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._scene is None or self._scene.theme is not self._session.theme:
            self._scene = Scene(self._geometry, self._session.theme, Labels(nodes=None))
        viewport = Viewport(self.width(), self.height())
        viewport = viewport.fitted(self._geometry.outline(), self._geometry.spacing, margin=12)
        with QPainter(self) as painter:
            self._scene.paint(painter, viewport, self._layers)


class Card(QPushButton):
    def __init__(self, session: Session, declaration: Declaration, example: ExampleInfo) -> None:
        super().__init__()
        self.example = example
        self.setObjectName("card")
        self.setAutoDefault(True)
        self.setAccessibleName(example.title)
        self.setAccessibleDescription(example.question)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        solver = label(declaration.title, "faint")
        solver.setProperty("tone", "plan")
        words = (label(example.title, "heading"), label(example.question), None, solver)
        self._content = column(
            Thumbnail(session, declaration, example),
            column(*words, margin=6, spacing=3),
            margin=5,
            spacing=0,
        )
        self.setLayout(self._content)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return QSize(_CARD_WIDTH, self._content.heightForWidth(_CARD_WIDTH))


class StartScreen(QWidget):
    new_wanted = Signal()
    open_wanted = Signal()
    resume_wanted = Signal()
    file_chosen = Signal(Path)
    example_chosen = Signal(object)
    draft_chosen = Signal(object)
    draft_rejected = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.cards: list[Card] = []
        self.new = button("New network", self.new_wanted.emit, primary=True)
        self.open = button("Open a file…", self.open_wanted.emit)
        self.resume = button("Back to your work", self.resume_wanted.emit)
        self._files, self._gallery = column(spacing=2), QGridLayout()
        self._gallery.setSpacing(_GAP)
        self._waiting = label("Starting the solvers…", "faint")
        name = column(
            label("Surefoot", "title"), label("Plans that survive disruption", "faint"), spacing=0
        )
        commands = column(self.new, self.open, self.resume, label("or drop a file here", "faint"))
        side = holder(column(name, commands, self._files, None, margin=_MARGIN, spacing=20))
        side.setProperty("panel", True)
        side.setFixedWidth(_SIDE_WIDTH)
        heading = label("START FROM AN EXAMPLE", "section")
        gallery = scrolling(
            column(heading, self._waiting, self._gallery, None, margin=_MARGIN, spacing=10)
        )
        gallery.setObjectName("gallery")
        self.setLayout(row(side, gallery, spacing=0))
        self.resume.hide()
        session.connection.established.connect(self._list_examples)
        session.connection.changed.connect(self._say_why_empty)

    def list_files(self, recent: Sequence[Path], drafts: Sequence[Draft]) -> None:
        clear(self._files)
        if drafts:
            self._files.addWidget(label("UNSAVED WORK", "section"))
        for draft in drafts:
            self._files.addWidget(
                label(f"{draft.title}\nfrom {draft.written:%d %b, %H:%M}", "note")
            )
            recover = button("Recover", partial(self.draft_chosen.emit, draft), flat=True)
            discard = button("Discard…", partial(self.draft_rejected.emit, draft), flat=True)
            self._files.addLayout(row(recover, discard, None, spacing=10))
            self._files.addSpacing(10)
        if recent:
            self._files.addWidget(label("RECENT", "section"))
        for path in recent:
            name = self.fontMetrics().elidedText(
                path.name, Qt.TextElideMode.ElideMiddle, _SIDE_WIDTH - 60
            )
            link = button(literal(name), partial(self.file_chosen.emit, path), flat=True)
            link.setToolTip(tooltip(str(path)))
            self._files.addWidget(link)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange_cards()

    def _say_why_empty(self) -> None:
        show_text(self._waiting, "" if self.cards else self._session.connection.trouble)

    def _list_examples(self) -> None:
        clear(self._gallery)
        # The richest pictures come first.
        solvers = sorted(
            self._session.connection.solvers.values(),
            key=lambda solver: -max((e.problem.edge_count for e in solver.examples), default=0),
        )
        self.cards = [
            Card(self._session, solver.declaration, example)
            for solver in solvers
            for example in solver.examples
        ]
        for card in self.cards:
            card.clicked.connect(lambda _=False, card=card: self.example_chosen.emit(card.example))
        self._say_why_empty()
        self._arrange_cards()

    def _arrange_cards(self) -> None:
        across = max(1, (self.width() - _SIDE_WIDTH - 2 * _MARGIN) // (_CARD_WIDTH + _GAP))
        for at in range(max(across, self._gallery.columnCount())):
            self._gallery.setColumnStretch(at, int(at < across))
        for at, card in enumerate(self.cards):
            self._gallery.removeWidget(card)
            self._gallery.addWidget(card, *divmod(at, across))
