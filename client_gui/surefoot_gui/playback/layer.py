"""Paints one instant of a playback over the graph."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot.model.playback import States, Style, Tone
from surefoot_gui.canvas.drawing import Drawing, shortened
from surefoot_gui.canvas.layer import Layer
from surefoot_gui.playback.marks import (
    GAUGE_RADIUS,
    Sign,
    Tags,
    paint_badge,
    paint_gauge,
    reading,
    sign_when_standing,
    write_in_gauge,
)
from surefoot_gui.playback.palette import Palette, blend, distinct
from surefoot_gui.playback.sampling import Places, Sampler

_MOST_TRACED_MOVERS = 3
_MOST_NAMED_MOVERS = 12
_MOST_DETAILED = 150
"""Of any one kind in view. More badges, gauges or tags than this would hide each other."""
_SPACING_FOR_BADGES, _SPACING_FOR_NUMBERS = 24, 42
_SEATS_AROUND_A_NODE = 6
_BESIDE = np.array([[1.6, 0.9], [1.6, -0.9], [-1.6, 0.9], [-1.6, -0.9]])
"""Where a count may stand, in radii from its badge."""


@dataclass(eq=False)
class PlaybackLayer(Layer):
    """Detail follows the room on screen: a diagram gets badges and numbers, a city gets dots."""

    sampler: Sampler
    palette: Palette
    time: float

    def below(self, drawing: Drawing) -> None:
        width = float(np.clip(drawing.spacing / 14, 1.0, 3.5))
        if len(self.sampler.playback.movers) <= _MOST_TRACED_MOVERS:
            width = max(width, 2.5)
            self._paint_trace(drawing, width)
        states = self.sampler.edge_states(self.time)
        for style, color, rows in self._by_style(states.style):
            edges = states.element[rows]
            if style.tone is not Tone.MUTED:
                drawing.edges(edges, color, width, arrows=True)
            elif drawing.spacing < _SPACING_FOR_BADGES:
                drawing.edges(edges, color, width)
            else:
                drawing.edges(edges, drawing.theme.canvas, drawing.edge_width + 1)
                drawing.edges(edges, color, 0.7 * width, dashed=True)

    def above(self, drawing: Drawing) -> None:
        tags = Tags(drawing)
        numbered = self._paint_nodes(drawing, tags, self.sampler.node_states(self.time))
        self._paint_disruptions(drawing, tags)
        if drawing.spacing >= _SPACING_FOR_NUMBERS:
            self._paint_edge_values(drawing, tags, self.sampler.edge_states(self.time))
        places = self.sampler.movers(self.time)
        pixels = mover_pixels(drawing, places)
        few = len(self.sampler.playback.movers) <= _MOST_NAMED_MOVERS
        in_view = drawing.viewport.holds(pixels[~places.standing]).sum()
        if few or (drawing.spacing >= _SPACING_FOR_BADGES and in_view <= _MOST_DETAILED):
            self._paint_badges(drawing, tags, places, pixels, numbered)
        else:
            self._paint_crowd(drawing, places, pixels)

    def _paint_trace(self, drawing: Drawing, width: float) -> None:
        """The way so far, as if gone over with a highlighter."""
        legs = self.sampler.travelled(self.time)
        for _, color, rows in self._by_style(legs.style):
            glow = blend(color, drawing.theme.canvas, 0.76)
            done, under_way = rows[legs.fraction[rows] == 1], rows[legs.fraction[rows] < 1]
            for stroke in ((glow, 3.2 * width), (color, 0.6 * width)):
                drawing.edges(legs.edge[done], *stroke)
                for row in under_way:
                    shares = np.linspace(0, legs.fraction[row], 12)
                    edges = np.full(len(shares), legs.edge[row])
                    drawing.polyline(_along(drawing, edges, shares, legs.node[row]), *stroke)

    def _paint_nodes(self, drawing: Drawing, tags: Tags, states: States) -> Array:
        """Returns the nodes that show a number, which no mover may cover."""
        pixels = drawing.node_pixels[states.element]
        measured = ~np.isnan(states.value) & drawing.viewport.holds(pixels, GAUGE_RADIUS)
        if drawing.spacing < _SPACING_FOR_BADGES or measured.sum() > _MOST_DETAILED:
            measured[:] = False
        numbers = drawing.spacing >= _SPACING_FOR_NUMBERS
        radius = GAUGE_RADIUS if numbers else drawing.node_radius + 3
        for _, color, rows in self._by_style(states.style):
            plain = states.element[rows[~measured[rows]]]
            drawing.nodes(plain, color, grow=1.2)
            if drawing.spacing >= _SPACING_FOR_BADGES:
                inside = blend(color, drawing.theme.node, 0.8)
                drawing.nodes(plain, inside, grow=-drawing.node_radius / 6)
            for row in rows[measured[rows]]:
                value, limit = states.value[row], states.limit[row]
                share = value / limit if 0 < limit < np.inf else 1.0
                paint_gauge(drawing, pixels[row], radius, share, color)
                if numbers and not write_in_gauge(drawing, pixels[row], reading(value, limit)):
                    tags.place(reading(value, limit), color, pixels[row])
        return np.asarray(states.element[measured & numbers])

    def _paint_disruptions(self, drawing: Drawing, tags: Tags) -> None:
        disruptions = self.sampler.playback.disruptions[:_MOST_DETAILED]
        theme, unit = drawing.theme, drawing.geometry.problem.time_unit
        middles = _along(drawing, np.array([one.edge for one in disruptions], dtype=np.int64), 0.5)
        for disruption, pixel in zip(disruptions, middles, strict=True):
            fill = theme.tone(Tone.BAD)
            if disruption.delay is not None:
                text = f"+{reading(disruption.delay)} {unit}".strip()
                tags.place(text, fill, pixel, _lower(pixel, 17), solid=True)
                continue
            if disruption.time is not None and self.time < disruption.time:
                fill = blend(fill, theme.canvas, 0.8)
            paint_badge(drawing.painter, pixel, 8.5, fill, theme.canvas, Sign.CROSS)
            tags.reserve(pixel, 9)

    def _paint_edge_values(self, drawing: Drawing, tags: Tags, states: States) -> None:
        middles = _along(drawing, states.element, 0.5)
        shown = ~np.isnan(states.value) & drawing.viewport.holds(middles)
        if shown.sum() <= _MOST_DETAILED:
            for _, color, rows in self._by_style(states.style):
                for row in rows[shown[rows]]:
                    tags.place(reading(states.value[row], states.limit[row]), color, middles[row])

    def _paint_badges(
        self, drawing: Drawing, tags: Tags, places: Places, pixels: Floats, numbered: Array
    ) -> None:
        """A few movers bear their names. Of more, those that stand alike share a counted badge."""
        playback, theme = self.sampler.playback, drawing.theme
        named = len(playback.movers) <= _MOST_NAMED_MOVERS
        radius = float(np.clip(drawing.spacing / 7, 7, 10 if named else 8))
        alike = np.where(places.standing & (not named), places.style, -1 - places.mover)
        pairs = np.column_stack([places.node, alike])
        _, rows, counts = np.unique(pairs, axis=0, return_index=True, return_counts=True)
        in_view = drawing.viewport.holds(pixels[rows], 30)
        rows, counts = rows[in_view], counts[in_view]
        standing = rows[places.standing[rows]]
        pixels[standing] += _seats(places.node[standing], numbered) * 1.9 * radius
        headings = _headings(drawing, places)
        for row, count in zip(rows, counts, strict=True):
            style = playback.styles[places.style[row]]
            color = self.palette.colors[style]
            sign = sign_when_standing(style.tone) if places.edge[row] < 0 else Sign.ARROW
            pixel = pixels[row]
            paint_badge(drawing.painter, pixel, radius, color, theme.canvas, sign, headings[row])
            if count > 1:
                tags.place(str(count), color, *(pixel + radius * _BESIDE))
            tags.reserve(pixel, 0.7 * radius)
        if named and len(playback.movers) > 1:
            for row in rows:
                spots = (_lower(pixels[row], side * (radius + 10)) for side in (1, -1))
                name = shortened(playback.movers[places.mover[row]])
                tags.place(name, theme.node_outline, *spots, solid=True)

    def _paint_crowd(self, drawing: Drawing, places: Places, pixels: Floats) -> None:
        """Too many for signs: those that stand are hollow, and lie beneath those that move."""
        radius, rim = float(np.clip(drawing.spacing / 5, 3.8, 6)), drawing.theme.canvas
        groups = list(self._by_style(places.style))
        for _, color, rows in groups:
            rows = rows[places.standing[rows]]
            one_a_node = rows[np.unique(places.node[rows], return_index=True)[1]]
            drawing.dots(pixels[one_a_node], radius - 1, blend(color, rim, 0.6), color)
        for _, color, rows in groups:
            drawing.dots(pixels[rows[~places.standing[rows]]], radius, color, rim)

    def _by_style(self, styles: Array) -> Iterator[tuple[Style, str, Array]]:
        """Each style in use, with its colour and its rows."""
        for position in distinct(styles):
            style = self.sampler.playback.styles[position]
            yield style, self.palette.colors[style], np.flatnonzero(styles == position)


def mover_pixels(drawing: Drawing, places: Places) -> Floats:
    """Where movers are on screen, before those on one node make room for each other."""
    pixels, moving = drawing.node_pixels[places.node], ~places.standing
    pixels[moving] = _along(
        drawing, places.edge[moving], places.fraction[moving], places.node[moving]
    )
    return pixels


def _along(
    drawing: Drawing, edges: Array, shares: Array | float, leaving: Array | None = None
) -> Floats:
    return drawing.viewport.to_screen(drawing.geometry.along(edges, shares, leaving))


def _headings(drawing: Drawing, places: Places) -> Floats:
    """Degrees clockwise from the right; 0 for those that stand."""
    moving = ~places.standing
    edges, shares, nodes = places.edge[moving], places.fraction[moving], places.node[moving]
    ahead, behind = (_along(drawing, edges, shares + step, nodes) for step in (0.01, -0.01))
    degrees = np.zeros(len(places))
    degrees[moving] = np.degrees(np.arctan2(*(ahead - behind).T[::-1]))
    return degrees


def _lower(pixel: Floats, down: float) -> Floats:
    return pixel + np.array([0, down])


def _seats(nodes: Array, kept_free: Array) -> Floats:
    """For sorted `nodes`, offsets that seat the first on its node and the rest in rings around."""
    rank = np.arange(len(nodes)) - np.searchsorted(nodes, nodes)
    seat = rank - ~np.isin(nodes, kept_free)
    ring, place = np.divmod(seat, _SEATS_AROUND_A_NODE)
    angle = (place + 0.5 * ring + 2.25) * (2 * np.pi / _SEATS_AROUND_A_NODE)
    reach = (1 + 0.75 * ring) * (seat >= 0)
    return np.column_stack([np.cos(angle), np.sin(angle)]) * reach[:, None]
