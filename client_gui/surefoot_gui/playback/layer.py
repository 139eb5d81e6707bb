"""Paints one instant of a playback over the graph."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Array, Floats
from surefoot.model.playback import States, Style, Tone
from surefoot_gui.canvas.drawing import Drawing, shortened
from surefoot_gui.canvas.layer import Layer
from surefoot_gui.playback.marks import (
    Sign,
    Tags,
    paint_badge,
    paint_failure,
    paint_gauge,
    reading,
    sign_when_standing,
    write_in_gauge,
)
from surefoot_gui.playback.palette import Palette, blend, distinct
from surefoot_gui.playback.sampling import Places, Sampler
from surefoot_gui.playback.stamps import stamp_dots
from surefoot_gui.wording import amount

_MOST_TRACED_MOVERS = 3
_MOST_NAMED_MOVERS = 12
_MOST_DETAILED = 150
"""Of any one kind in view. More badges, gauges or tags than this would hide each other."""
# From how many pixels between neighbouring nodes there is room for each kind of detail.
_SPACING_FOR_BADGES, _SPACING_FOR_NUMBERS = 24, 38
_SPACING_FOR_NAMES, _SPACING_FOR_UNITS = 70, 80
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
                drawing.edges(edges, color, 3.5)  # A grey wash, where dashes would not show.
            else:
                drawing.edges(edges, drawing.theme.canvas, drawing.edge_width + 1)
                drawing.edges(edges, color, 0.7 * width, dashed=True)

    def above(self, drawing: Drawing) -> None:
        tags, nodes = Tags(drawing), self.sampler.node_states(self.time)
        gauged = _gauged(drawing, nodes)
        few = len(self.sampler.playback.movers) <= _MOST_NAMED_MOVERS
        self._paint_rings(drawing, nodes)
        if few:
            self._paint_gauges(drawing, nodes, gauged)
        self._paint_disruptions(drawing, tags)
        if drawing.spacing >= _SPACING_FOR_NUMBERS:
            self._paint_edge_values(drawing, tags, self.sampler.edge_states(self.time))
        places = self.sampler.movers(self.time)
        pixels = mover_pixels(drawing, places)
        if few or _has_room_for_badges(drawing, pixels[~places.standing]):
            self._paint_badges(drawing, tags, places, pixels, nodes.element[gauged])
        else:
            self._paint_crowd(drawing, places, pixels)
        if not few:
            # One of many may pass beneath a node's load; one of few must stay in sight.
            self._paint_gauges(drawing, nodes, gauged)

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

    def _paint_rings(self, drawing: Drawing, states: States) -> None:
        radius = drawing.node_radius + min(drawing.spacing / 8, 1.2)
        for _, color, rows in self._by_style(states.style):
            inside = blend(color, drawing.theme.node, 0.8)
            stamp_dots(drawing, drawing.node_pixels[states.element[rows]], radius, inside, color)

    def _paint_gauges(self, drawing: Drawing, states: States, shown: Array) -> None:
        numbers = drawing.spacing >= _SPACING_FOR_NUMBERS
        radius = _gauge_radius(drawing)
        for _, color, rows in self._by_style(states.style):
            for row in rows[shown[rows]]:
                value, limit = states.value[row], states.limit[row]
                pixel = drawing.node_pixels[states.element[row]]
                paint_gauge(
                    drawing, pixel, radius, value / limit if 0 < limit < np.inf else 1, color
                )
                if numbers:
                    write_in_gauge(drawing, pixel, radius, reading(value, limit))

    def _paint_disruptions(self, drawing: Drawing, tags: Tags) -> None:
        disruptions = self.sampler.playback.disruptions[:_MOST_DETAILED]
        theme = drawing.theme
        unit = drawing.geometry.problem.time_unit if drawing.spacing >= _SPACING_FOR_UNITS else ""
        middles = _along(drawing, np.array([one.edge for one in disruptions], dtype=np.int64), 0.5)
        for disruption, pixel in zip(disruptions, middles, strict=True):
            fill = theme.tone(Tone.BAD)
            if disruption.delay is not None:
                text = f"+{amount(disruption.delay)} {unit}".strip()
                tags.place(text, fill, pixel, _lower(pixel, 17), solid=True)
                continue
            if disruption.time is not None and self.time < disruption.time:
                fill = blend(fill, theme.canvas, 0.8)
            paint_failure(drawing, pixel, fill)
            tags.reserve(pixel, 9)

    def _paint_edge_values(self, drawing: Drawing, tags: Tags, states: States) -> None:
        middles = _along(drawing, states.element, 0.5)
        shown = ~np.isnan(states.value) & drawing.viewport.holds(middles)
        if shown.sum() <= _MOST_DETAILED:
            for _, color, rows in self._by_style(states.style):
                for row in rows[shown[rows]]:
                    tags.place(reading(states.value[row], states.limit[row]), color, middles[row])

    def _paint_badges(
        self, drawing: Drawing, tags: Tags, places: Places, pixels: Floats, gauged: Array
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
        pixels[standing] += _seats(places.node[standing], gauged) * (
            radius + _gauge_radius(drawing) - 2
        )
        headings = _headings(drawing, places)
        for row, count in zip(rows, counts, strict=True):
            style = playback.styles[places.style[row]]
            color = self.palette.colors[style]
            sign = Sign.ARROW
            if places.edge[row] < 0:
                sign = sign_when_standing(style.tone, places.finished[row])
            pixel = pixels[row]
            paint_badge(drawing.painter, pixel, radius, color, theme.canvas, sign, headings[row])
            if count > 1:
                tags.place(str(count), color, *(pixel + radius * _BESIDE))
            tags.reserve(pixel, 0.7 * radius)
        if named and len(playback.movers) > 1 and drawing.spacing >= _SPACING_FOR_NAMES:
            for row in rows:
                spots = (_lower(pixels[row], side * (radius + 10)) for side in (1, -1))
                if name := shortened(playback.movers[places.mover[row]]):
                    tags.place(name, theme.node_outline, *spots, solid=True)

    def _paint_crowd(self, drawing: Drawing, places: Places, pixels: Floats) -> None:
        """Too many for signs: those that stand are smaller, and lie beneath those that move."""
        radius = float(np.clip(1.3 + np.sqrt(drawing.spacing), 2.2, 6))
        groups = [(color, rows) for _, color, rows in self._by_style(places.style)]
        for color, rows in groups:
            stamp_dots(drawing, pixels[rows[places.standing[rows]]], 0.65 * radius, color, color)
        for color, rows in groups:
            moving = pixels[rows[~places.standing[rows]]]
            stamp_dots(drawing, moving, radius, color, blend(color, drawing.theme.canvas, 0.7))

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


def _has_room_for_badges(drawing: Drawing, moving: Floats) -> bool:
    """The nodes in view mostly decide, so that the look does not flicker as traffic varies."""
    nodes, movers = (drawing.viewport.holds(one).sum() for one in (drawing.node_pixels, moving))
    roomy = drawing.spacing >= _SPACING_FOR_BADGES and nodes <= _MOST_DETAILED
    return bool(roomy and movers <= 2 * _MOST_DETAILED)


def _gauge_radius(drawing: Drawing) -> float:
    if drawing.spacing < _SPACING_FOR_NUMBERS:
        return drawing.node_radius + 3
    return float(np.clip(drawing.spacing / 5.5, 11.5, 13.5))


def _gauged(drawing: Drawing, states: States) -> Array:
    """Flags the node states that have a value and the room to show it."""
    in_view = drawing.viewport.holds(drawing.node_pixels[states.element], 15)
    valued = ~np.isnan(states.value) & in_view
    return valued & (drawing.spacing >= _SPACING_FOR_BADGES and valued.sum() <= _MOST_DETAILED)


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
