"""The light and the dark look. Tones follow Okabe and Ito's colour-blind-safe palette."""

from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtGui import QColor

from surefoot.model.playback import Tone


@dataclass(frozen=True, eq=False)
class Theme:
    """Colours as `#rrggbb`."""

    name: str
    window: str
    panel: str
    canvas: str
    border: str
    hover: str
    text: str
    faint_text: str
    accent: str
    on_accent: str
    selection: str
    edge: str
    node: str
    node_outline: str
    water: str
    tones: Mapping[Tone, str]
    series: tuple[str, ...]
    """For things that differ only in which one they are, such as routes."""

    def tone(self, tone: Tone) -> str:
        return self.tones[tone]

    def series_color(self, position: int) -> str:
        return self.series[position % len(self.series)]


def translucent(color: str | QColor, opacity: float) -> QColor:
    faded = QColor(color)
    faded.setAlphaF(opacity)
    return faded


LIGHT = Theme(
    name="light",
    window="#f1f3f6",
    panel="#ffffff",
    canvas="#fbfcfd",
    border="#d8dde5",
    hover="#e7ecf3",
    text="#1b2430",
    faint_text="#5d6978",
    accent="#0069aa",
    on_accent="#ffffff",
    selection="#56b4e9",
    edge="#97a2b1",
    node="#ffffff",
    node_outline="#465365",
    water="#c3e0f2",
    tones={
        Tone.PLAN: "#0072b2",
        Tone.ALTERNATIVE: "#b8609b",
        Tone.GOOD: "#009468",
        Tone.WARNING: "#e09a00",
        Tone.BAD: "#c63d0b",
        Tone.MUTED: "#b4bcc7",
    },
    series=("#0072b2", "#e09a00", "#009468", "#b8609b", "#3ea5de", "#d55e00", "#6b5b95"),
)

DARK = Theme(
    name="dark",
    window="#14181e",
    panel="#1d232b",
    canvas="#171c23",
    border="#323b47",
    hover="#2a323d",
    text="#e6eaf0",
    faint_text="#9aa6b5",
    accent="#56b4e9",
    on_accent="#0c1620",
    selection="#a9dcfa",
    edge="#5f6c7d",
    node="#232b35",
    node_outline="#b4bfcd",
    water="#1d3d55",
    tones={
        Tone.PLAN: "#56b4e9",
        Tone.ALTERNATIVE: "#dc92c0",
        Tone.GOOD: "#2fc39a",
        Tone.WARNING: "#f2c14a",
        Tone.BAD: "#f56b3d",
        Tone.MUTED: "#4b5563",
    },
    series=("#56b4e9", "#f2c14a", "#2fc39a", "#dc92c0", "#8f9bff", "#f58a4b", "#d6dde6"),
)

THEMES = {theme.name: theme for theme in (LIGHT, DARK)}
