"""The colour of each of a show's styles."""

from collections import Counter
from collections.abc import Sequence
from enum import Enum

import numpy as np
from PySide6.QtGui import QColor

from surefoot.arrays import Array
from surefoot.model.playback import Playback, Style, Tone
from surefoot_gui.theme import DARK, LIGHT, Theme


class Bearer(Enum):
    """What a style is seen on."""

    MOVING = "moving"
    STANDING = "standing"
    NODE = "node"
    EDGE = "edge"


class Palette:
    """One for both sides of a comparison, so that a colour means the same in each.

    Styles that share a tone and a bearer get different shades of the tone's colour.
    """

    def __init__(self, playbacks: Sequence[Playback], theme: Theme) -> None:
        self.theme = theme
        self.bearers = _bearers(playbacks)
        """The styles in use, in the order of the legend."""
        self.colors: dict[Style, str] = {}
        taken: Counter[tuple[Tone, Bearer]] = Counter()
        for style, bearers in self.bearers.items():
            variant = max(taken[style.tone, bearer] for bearer in bearers)
            for bearer in bearers:
                taken[style.tone, bearer] = variant + 1
            toward = theme.text if variant % 2 else theme.canvas
            share = 1 - 0.6 ** ((variant + 1) // 2)
            self.colors[style] = blend(theme.tone(style.tone), toward, share)


def blend(color: str, other: str, share: float) -> str:
    """`color` with `share` of `other` mixed in.

    >>> blend("#000000", "#ffffff", 0.2)
    '#333333'
    """
    first, second = (np.array(QColor(one).getRgb()) for one in (color, other))
    return QColor(*np.rint(first + (second - first) * share).astype(int).tolist()).name()


def ink_on(fill: str) -> str:
    """A colour for text that stays legible on `fill`."""
    color = QColor(fill)
    brightness = 0.299 * color.red() + 0.587 * color.green() + 0.114 * color.blue()
    return DARK.on_accent if brightness > 135 else LIGHT.on_accent


def distinct(positions: Array) -> list[int]:
    return list(np.flatnonzero(np.bincount(positions)).tolist())


def _bearers(playbacks: Sequence[Playback]) -> dict[Style, list[Bearer]]:
    found: dict[Style, set[Bearer]] = {style: set() for one in playbacks for style in one.styles}
    for playback in playbacks:
        legs = playback.legs
        uses = {
            Bearer.MOVING: legs.style[legs.edge >= 0],
            Bearer.STANDING: legs.style[legs.edge < 0],
            Bearer.NODE: playback.node_states.style,
            Bearer.EDGE: playback.edge_states.style,
        }
        for bearer, styles in uses.items():
            for position in distinct(styles):
                found[playback.styles[position]].add(bearer)
    return {style: [one for one in Bearer if one in on] for style, on in found.items() if on}
