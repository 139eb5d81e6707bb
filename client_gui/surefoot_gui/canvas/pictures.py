"""Saves the picture as PNG or SVG."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import replacing
from surefoot_gui.canvas.layer import Layer
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.canvas.viewport import Viewport

PNG_RATIO = 2.0


def svg_of(scene: Scene, viewport: Viewport, layers: Sequence[Layer]) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setSize(QSize(viewport.width, viewport.height))
    generator.setViewBox(QRect(0, 0, viewport.width, viewport.height))
    generator.setResolution(96)
    generator.setTitle("Surefoot")
    generator.setDescription("A network")
    with QPainter(generator) as painter:
        scene.paint_as_vectors(painter, viewport, layers)
    return bytes(buffer.data().data())


def save_png(image: QImage, path: Path) -> None:
    with replacing(path) as draft:
        draft.touch()
        if not image.save(str(draft)):
            raise InvalidProblem(f"{path}: Cannot write the picture.")
