"""A show as a GIF or an MP4. Needs no widget and no display, and may run in any thread."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import replacing
from surefoot_gui.canvas.drawing import label_font
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.canvas.viewport import Viewport
from surefoot_gui.playback import encoding
from surefoot_gui.playback.film_settings import FilmSettings
from surefoot_gui.playback.layer import PlaybackLayer
from surefoot_gui.playback.legend import Legend
from surefoot_gui.playback.palette import Palette
from surefoot_gui.playback.sampling import Sampler
from surefoot_gui.playback.show import Show, describe
from surefoot_gui.playback.strips import (
    CAPTION_HEIGHT,
    TRACK_HEIGHT,
    Headline,
    paint_caption,
    paint_headline,
    paint_track,
)

_OPENING_SECONDS, _CLOSING_SECONDS = 1.0, 4.0
_LARGEST_LAYOUT = 1100, 620
"""A larger film is the same layout drawn finer, so that its text can still be read."""
_PALETTE_SAMPLES = 7
_CLOCK_WIDTH = 96
_FEW_NODES, _FEW_EDGES = 60, 30
_MOST_PIXELS_OF_A_GIF = 1e9
"""All its frames are in memory at once, a byte to a pixel."""


class Film:
    """With `viewport`, the film shows that part of the map; otherwise all of it."""

    def __init__(
        self, show: Show, scene: Scene, settings: FilmSettings, viewport: Viewport | None = None
    ) -> None:
        self._show, self._settings, self._scene = show, settings, _calmed(scene, show)
        self._ratio = max(1.0, float(np.min(np.divide(settings.size, _LARGEST_LAYOUT))))
        width, height = (side / self._ratio for side in settings.size)
        self._footer = QRectF(0, height - TRACK_HEIGHT - 6, width, TRACK_HEIGHT + 6)
        self._palette = Palette(show.playbacks, scene.theme)
        self._legend = Legend(self._palette, width)
        self._legend_top = self._footer.top() - self._legend.height
        self._sides = [(sampler, self._opening(sampler)) for sampler in show.samplers]
        self._side_width = width / len(self._sides)
        room = max(1, self._legend_top - self._sides[0][1].height - CAPTION_HEIGHT)
        size = int(np.ceil(self._side_width)), int(np.ceil(room))
        if viewport is None:
            self._viewport = scene.fitted(*size, margin=40)
        else:
            closer = min(size[0] / viewport.width, size[1] / viewport.height)
            self._viewport = viewport.resized(*size).zoomed(closer)

    def times(self, fps: int) -> list[float]:
        """The time of each frame. The first and the last are held, to be read."""
        scale, seconds = self._show.scale, self._settings.seconds or self._show.seconds
        running = np.linspace(scale.start, scale.end, max(2, round(seconds * fps))).tolist()
        opening, closing = round(_OPENING_SECONDS * fps), round(_CLOSING_SECONDS * fps)
        return [scale.start] * opening + list(running) + [scale.end] * closing

    def frame(self, time: float) -> Image.Image:
        theme = self._scene.theme
        image = QImage(*self._settings.size, QImage.Format.Format_RGBX8888)
        image.setDevicePixelRatio(self._ratio)
        image.fill(QColor(theme.panel))
        with QPainter(image) as painter:
            for place, (sampler, opening) in enumerate(self._sides):
                painter.save()
                painter.translate(round(place * self._side_width), 0)
                self._paint_side(painter, sampler, opening, time)
                if place:
                    painter.fillRect(QRectF(0, 0, 1, self._legend_top), QColor(theme.border))
                painter.restore()
            self._legend.paint(painter, self._legend_top)
            self._paint_footer(painter, time)
        return Image.frombytes("RGB", self._settings.size, bytes(image.constBits()), "raw", "RGBX")

    def write(self, path: Path, on_progress: Callable[[float], None] = lambda share: None) -> None:
        """`on_progress` hears of each frame, and may raise to stop; `path` then stays as it was."""
        fps, size = self._settings.fps_for(path), self._settings.size
        times = self.times(fps)
        is_gif = path.suffix.lower() == ".gif"
        if is_gif and len(times) * size[0] * size[1] > _MOST_PIXELS_OF_A_GIF:
            raise InvalidProblem(
                f"{len(times)} frames of {size[0]}x{size[1]} are too much for a GIF. "
                "Make it smaller or shorter, or export an MP4."
            )
        frames, scale = self._frames(times, on_progress), self._show.scale
        with replacing(path) as draft:
            draft.touch()
            if is_gif:
                samples = map(self.frame, np.linspace(scale.start, scale.end, _PALETTE_SAMPLES))
                encoding.write_gif(draft, frames, len(times), fps, encoding.GifPalette(samples))
            else:
                encoding.write_mp4(draft, frames, fps, size)

    def _frames(
        self, times: list[float], on_progress: Callable[[float], None]
    ) -> Iterator[Image.Image]:
        for index, time in enumerate(times):
            if index == 0 or time != times[index - 1]:
                frame = self.frame(time)
            on_progress(index / len(times))
            yield frame

    def _opening(self, sampler: Sampler) -> Headline:
        show = self._show
        text = show.problem.name if show.nominal else "As planned, with no disruption added."
        if len(edges := {one.edge for one in show.disruptions}) > 1:
            text = f"What if the {len(edges)} marked edges are disrupted?"
        elif edges:
            text = f"What if {describe(show.disruptions[0], show.problem, show.scale)}?"
        return Headline(show.title_of(sampler) or show.problem.name, text)

    def _paint_side(
        self, painter: QPainter, sampler: Sampler, headline: Headline, time: float
    ) -> None:
        theme, viewport, playback = self._scene.theme, self._viewport, sampler.playback
        if time >= playback.end:
            headline = Headline.of(headline.title, playback.verdict)
        paint_headline(painter, QRectF(0, 0, viewport.width, headline.height), theme, headline)
        painter.translate(0, headline.height)
        caption = QRectF(0, viewport.height, viewport.width, CAPTION_HEIGHT)
        paint_caption(painter, caption, theme, sampler.caption(time))
        painter.save()
        painter.setClipRect(QRectF(0, 0, viewport.width, viewport.height))
        self._scene.paint(painter, viewport, [PlaybackLayer(sampler, self._palette, time)])
        painter.restore()
        painter.translate(0, -headline.height)

    def _paint_footer(self, painter: QPainter, time: float) -> None:
        theme, footer = self._scene.theme, self._footer
        painter.fillRect(footer, QColor(theme.panel))
        font = label_font(bold=True)
        font.setPixelSize(14)
        painter.setFont(font)
        painter.setPen(QColor(theme.text))
        clock = QRectF(0, footer.top(), _CLOCK_WIDTH, footer.height())
        painter.drawText(clock, Qt.AlignmentFlag.AlignCenter, self._show.scale.text(time))
        paint_track(painter, footer.adjusted(_CLOCK_WIDTH - 10, 3, 0, 0), theme, self._show, time)


def _calmed(scene: Scene, show: Show) -> Scene:
    """Without labels that would compete with the playback's own marks."""
    labels = scene.labels
    has_numbers = any(np.isfinite(one.edge_states.value).any() for one in show.playbacks)
    if has_numbers or show.problem.edge_count > _FEW_EDGES:
        labels = replace(labels, edges=None)
    if show.problem.node_count <= _FEW_NODES:
        labels = replace(labels, roles=())
    return replace(scene, labels=labels)
