"""Line icons, drawn as vectors so that they are sharp on any screen."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

_OUTLINES = {
    "home": "M4 11l8-7 8 7M6 10v10h4v-6h4v6h4V10",
    "new": "M6 3h8l5 5v13H6zM14 3v5h5",
    "open": "M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
    "undo": "M9 5L4 10l5 5M4 10h11a5 5 0 010 10h-3",
    "redo": "M15 5l5 5-5 5M20 10H9a5 5 0 000 10h3",
    "pointer": "M6 3l13 9-6 1.5L10 20z",
    "route": "M3 18a2.5 2.5 0 105 0 2.5 2.5 0 10-5 0M16 6a2.5 2.5 0 105 0 2.5 2.5 "
    "0 10-5 0M8 18h7a3 3 0 000-6H9a3 3 0 010-6h7",
    "pan": "M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "snap": "M4 9h16M4 15h16M9 4v16M15 4v16",
    "layout": "M9 3h6v5H9zM3 16h6v5H3zM15 16h6v5h-6zM12 8v4M6 16v-4h12v4",
    "pick": "M6 12a6 6 0 1012 0 6 6 0 10-12 0M12 2v6M12 16v6M2 12h6M16 12h6",
    "theme": "M20 14A8.5 8.5 0 1110 4a7 7 0 0010 10z",
    "warning": "M12 4L2.5 20h19zM12 10v4M12 17v.1",
    "play": "M8 5l11 7-11 7z",
    "pause": "M8 5v14M16 5v14",
    "step_back": "M6 5v14M19 5l-9 7 9 7z",
    "step_forward": "M18 5v14M5 5l9 7-9 7z",
    "loop": "M17 3l3 3-3 3M20 6H8a4 4 0 00-4 4v1M7 21l-3-3 3-3M4 18h12a4 4 0 004-4v-1",
    "close": "M6 6l12 12M18 6L6 18",
    "logo": "M3 19l6-11 4 6 3-4 5 9z",
}


def icon(name: str, color: str) -> QIcon:
    path = _OUTLINES[name]
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
        f'<path d="{path}" fill="none" stroke="{color}" stroke-width="1.8" '
        'stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    renderer, result = QSvgRenderer(QByteArray(svg.encode())), QIcon()
    for size in (18, 36, 72):
        for mode, opacity in ((QIcon.Mode.Normal, 1.0), (QIcon.Mode.Disabled, 0.3)):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setOpacity(opacity)
                renderer.render(painter)
            result.addPixmap(pixmap, mode)
    return result
