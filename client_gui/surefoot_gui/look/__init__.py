"""Dresses the widgets in a theme."""

from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from surefoot_gui.theme import DARK, LIGHT, Theme, translucent

_FOLDER = Path(__file__).parent


def system_theme() -> Theme:
    return DARK if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    sheet = Template((_FOLDER / "widgets.qss").read_text(encoding="utf-8")).substitute(
        {**vars(theme), **{tone.value: color for tone, color in theme.tones.items()}},
        chosen=translucent(theme.selection, 0.3).name(QColor.NameFormat.HexArgb),
        folder=_FOLDER.as_posix(),
    )
    if sheet == application.styleSheet():
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(_palette(theme))
    application.setStyleSheet(sheet)


def _palette(theme: Theme) -> QPalette:
    palette, role = QPalette(QColor(theme.panel), QColor(theme.panel)), QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    colors = {
        **dict.fromkeys(texts, theme.text),
        **dict.fromkeys((role.Base, role.ToolTipBase), theme.panel),
        **dict.fromkeys((role.Highlight, role.Link, role.Accent), theme.accent),
        role.AlternateBase: theme.window,
        role.HighlightedText: theme.on_accent,
        role.PlaceholderText: theme.faint_text,
    }
    for part, color in colors.items():
        palette.setColor(part, QColor(color))
    for part in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(theme.edge))
    return palette
