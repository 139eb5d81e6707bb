"""What a chart's colours and marks stand for."""

import html
from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from surefoot_gui.canvas.drawing import shortened


class KeyEntry(NamedTuple):
    sign: str
    color: str
    text: str


def markup(text: str, color: str) -> str:
    """Small coloured rich text that says exactly `text`."""
    return f'<span style="color: {color}; font-size: 11px">{html.escape(text)}</span>'


class Key(QLabel):
    """Wraps between entries only."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.setAccessibleName("Key")
        self.setMinimumSize(1, 1)

    def show_entries(self, entries: Iterable[KeyEntry], text_color: str) -> None:
        parts = (
            markup(sign, color) + markup(f" {shortened(text)}  ".replace(" ", "\xa0"), text_color)
            for sign, color, text in dict.fromkeys(entries)
        )
        self.setText(" ".join(parts))
