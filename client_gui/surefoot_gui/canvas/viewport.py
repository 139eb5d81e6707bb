"""Which part of the map a picture shows."""

from dataclasses import dataclass, replace

import numpy as np

from surefoot.arrays import Flags, Floats

MARGIN = 48.0
"""Pixels left free around what a viewport is fitted to."""


@dataclass(frozen=True)
class Viewport:
    """A picture of `width` by `height` logical pixels, centred on the map's (`x`, `y`)."""

    width: int
    height: int
    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0
    """Pixels for each unit of the map."""

    def to_screen(self, points: Floats) -> Floats:
        pixels = np.empty(points.shape)
        # An axis at a time, since NumPy is slow to broadcast over rows of two.
        pixels[..., 0] = (points[..., 0] - self.x) * self.scale + self.width / 2
        pixels[..., 1] = (self.y - points[..., 1]) * self.scale + self.height / 2
        return pixels

    def to_map(self, pixels: Floats) -> Floats:
        offsets = pixels - [self.width / 2, self.height / 2]
        return offsets / [self.scale, -self.scale] + [self.x, self.y]

    def holds(self, pixels: Floats, margin: float = 0.0) -> Flags:
        x, y = pixels[..., 0], pixels[..., 1]
        across = (x >= -margin) & (x <= self.width + margin)
        return across & (y >= -margin) & (y <= self.height + margin)

    def resized(self, width: int, height: int) -> "Viewport":
        return replace(self, width=width, height=height)

    def panned(self, right: float, down: float) -> "Viewport":
        """With the content moved by so many pixels."""
        return replace(self, x=self.x - right / self.scale, y=self.y + down / self.scale)

    def zoomed(self, factor: float, pixel: Floats | None = None) -> "Viewport":
        """Closer by `factor`, with what is under `pixel` staying there."""
        closer = replace(self, scale=self.scale * factor)
        if pixel is None:
            return closer
        return closer.panned(*(pixel - closer.to_screen(self.to_map(pixel))).tolist())

    def fitted(self, points: Floats, least_extent: float, margin: float = MARGIN) -> "Viewport":
        """Showing all `points`, and at least `least_extent` of the map either way."""
        if not len(points):
            return Viewport(self.width, self.height)
        low, high = np.array([[axis.min(), axis.max()] for axis in points.T]).T
        size = np.array([self.width, self.height], dtype=float)
        room = np.maximum(np.maximum(size - 2 * margin, 0.7 * size), 1)
        scale = float((room / np.maximum(high - low, least_extent)).min())
        x, y = ((low + high) / 2).tolist()
        return replace(self, x=x, y=y, scale=scale)
