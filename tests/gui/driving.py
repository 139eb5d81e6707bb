"""Works the real window as a user would: events go to the window, which finds the widget.

with window_on(server.address, folder) as window:
    open_example(window, "river-town")
    solution = solve(window)
"""

import time
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QMenu,
    QScrollArea,
)

from surefoot_gui.application import open_window
from surefoot_gui.document.document import Document
from surefoot_gui.document.layout import positioned
from surefoot_gui.preferences import Preferences
from surefoot_gui.server_settings import ServerSettings

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


@contextmanager
def window_on(address, folder, token=None):
    """A connected window, with its preferences in `folder`. No address means a private server."""
    application = QApplication.instance() or QApplication([])
    settings = address and ServerSettings(address, token=token)
    window = open_window(settings, Preferences(folder), "light")
    try:
        window.resize(1366, 768)
        activate(window)
        wait_for(lambda: window.session.connection.link)
        yield window
    finally:
        while left_open := application.activePopupWidget() or application.activeModalWidget():
            left_open.close()
        window.shut_down()
        window.deleteLater()
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait_for(condition, seconds=120):
    """The first true value of `condition()`, with the window running meanwhile."""
    deadline = time.monotonic() + seconds
    QApplication.processEvents()
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return value


def activate(window):
    window.activateWindow()
    wait_for(window.isActiveWindow)


def click(widget, place=None, button=LEFT, modifier=PLAIN):
    QApplication.processEvents()
    area = widget.parentWidget()
    while area is not None and not isinstance(area, QScrollArea):
        area = area.parentWidget()
    if area is not None:
        area.ensureWidgetVisible(widget)
    assert widget.isVisible() and widget.isEnabled()
    if place is None:
        # A check box reacts only at its left, where its box and text are.
        place = QPoint(min(widget.width() // 2, 8), widget.height() // 2)
    QTest.mouseClick(_handle(widget), button, modifier, _in_window(widget, place))
    QApplication.processEvents()


def double_click(widget, place):
    QTest.mouseDClick(_handle(widget), LEFT, PLAIN, _in_window(widget, place))
    QApplication.processEvents()


def drag(widget, start, end, button=LEFT, modifier=PLAIN, midway=None):
    """`midway` is a key to press on the way."""
    start, end, handle = _in_window(widget, start), _in_window(widget, end), _handle(widget)
    QTest.mousePress(handle, button, modifier, start)
    QTest.mouseMove(handle, (start + end) / 2)
    if midway:
        press(midway)
    QTest.mouseMove(handle, end)
    QTest.mouseRelease(handle, button, modifier, end)
    QApplication.processEvents()


def press(*shortcuts):
    """Keys such as "Ctrl+Z", sent to whatever has the focus."""
    for shortcut in shortcuts:
        keys = QKeySequence(shortcut)[0]
        QTest.keyClick(_keyboard_target(), keys.key(), keys.keyboardModifiers())
        QApplication.processEvents()


def type_text(text):
    for character in text:
        QTest.keyClicks(_keyboard_target(), character)


def fill(line_edit, text):
    click(line_edit)
    press("Ctrl+A", "Backspace")
    type_text(text)
    press("Return")


def choose(box, data):
    """Pick the item with this data, or else this text, from a combo box's list."""
    position = max(box.findData(data), box.findText(data))
    assert position >= 0
    click(box, box.rect().center() + QPoint(box.width() // 2 - 8, 0))
    press("Home", *["Down"] * position, "Return")
    activate(box.window())
    assert box.currentIndex() in (position, -1)


def dialog(kind):
    found = wait_for(lambda: isinstance(w := QApplication.activeModalWidget(), kind) and w)
    activate(found)
    return found


def button_texts(parent):
    return {b.text(): b for b in parent.findChildren(QAbstractButton) if b.isVisible()}


def click_button(parent, text):
    QApplication.processEvents()
    click(button_texts(parent)[text])


def answer(box, text):
    """Click the button with this text in a dialog."""
    parent = box.parentWidget().window()
    click(next(b for b in box.findChildren(QAbstractButton) if b.text().replace("&", "") == text))
    if QApplication.activeModalWidget() is None and parent.isVisible():
        activate(parent)


def name_file(path):
    chooser = dialog(QFileDialog)
    parent, name = chooser.parentWidget(), chooser.findChild(QLineEdit, "fileNameEdit")
    name.setText(str(path))
    QTest.keyClick(name, Qt.Key.Key_Return)
    activate(parent)


def node_place(view, node):
    """Where the node with this id or position is in the view."""
    geometry = view.scene.geometry
    position = geometry.problem.node_index(node) if isinstance(node, str) else node
    return _point(view.viewport.to_screen(geometry.points[position]))


def edge_place(view, edge):
    return _point(view.viewport.to_screen(view.scene.geometry.along(np.array([edge]), 0.5))[0])


def click_node(view, node, **how):
    QApplication.processEvents()
    click(view, node_place(view, node), **how)


def click_edge(view, edge, **how):
    QApplication.processEvents()
    click(view, edge_place(view, edge), **how)


def open_example(window, name):
    click(next(card for card in window.start.cards if card.example.name == name))
    wait_for(window.workspace.isVisible)


def open_problem(window, problem):
    window.session.open(Document(positioned(problem)))
    issues_of(window)


def solve(window):
    """Click Solve, and return the final solution."""
    click(window.workspace.solver.solve_bar.button)
    solving = window.session.solving
    wait_for(lambda: not solving.running)
    assert window.session.solution is not None, solving.error
    # The playback's bars move the canvas as they appear.
    wait_for(lambda: not window.stage.player.busy)
    for _ in range(4):
        QApplication.processEvents()
    return window.session.solution


def issues_of(window):
    wait_for(lambda: window.session.issues is not None)
    return window.session.issues


def _keyboard_target():
    popup = QApplication.activePopupWidget()
    focused = QApplication.focusWidget()
    return popup if isinstance(popup, QMenu) else focused


def _handle(widget):
    return widget.window().windowHandle()


def _in_window(widget, place):
    return widget.mapTo(widget.window(), place)


def _point(pixel):
    return QPoint(round(pixel[0]), round(pixel[1]))
