"""Questions, errors and file choosers. None blocks: each calls back."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMessageBox, QWidget

from surefoot_gui.storage import FileFormat
from surefoot_gui.wording import for_desktop


def ask(parent: QWidget, question: str, answers: Mapping[str, Callable[[], Any]]) -> None:
    """A button for each answer, the first as the default, and Cancel."""
    box = _box(parent, question)
    buttons = {box.addButton(text, QMessageBox.ButtonRole.AcceptRole): text for text in answers}
    box.setDefaultButton(next(iter(buttons)))
    box.addButton(QMessageBox.StandardButton.Cancel)

    def answered() -> None:
        for button, text in buttons.items():
            if button is box.clickedButton():
                answers[text]()

    box.finished.connect(answered)
    box.open()


def inform(parent: QWidget, text: str, details: Sequence[str] = ()) -> None:
    _box(parent, for_desktop("\n\n".join([text, *details]))).open()


def choose_file(
    parent: QWidget, folder: Path, formats: Sequence[FileFormat], chosen: Callable[[Path], Any]
) -> None:
    dialog = _file_dialog(parent, "Open", folder)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    endings = [
        f"{suffix}{more}" for known in formats for suffix in known.suffixes for more in ("", ".gz")
    ]
    dialog.setNameFilters(
        ["All files (*)", *([_filter("Supported files", endings)] if endings else [])]
    )
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.open()


def choose_folder(parent: QWidget, folder: Path, chosen: Callable[[Path], Any]) -> None:
    dialog = _file_dialog(parent, "Open a folder", folder)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.open()


def choose_destination(
    parent: QWidget,
    title: str,
    stem: Path,
    formats: Sequence[FileFormat],
    chosen: Callable[[Path], Any],
) -> None:
    """`stem` is the suggested name, without an ending. The first format is the default."""
    endings = {_filter(f.title, f.suffixes): f.suffixes[0] for f in formats if f.suffixes}
    dialog = _file_dialog(parent, title, stem.parent)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(endings))
    dialog.setDefaultSuffix(formats[0].suffixes[0])
    dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(endings[name]))
    dialog.selectFile(stem.name + formats[0].suffixes[0])
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.open()


class FormDialog(QDialog):
    """Has `buttons` for the subclass to lay out, and is deleted once closed."""

    def __init__(self, parent: QWidget, title: str, accept_text: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.setMinimumWidth(520)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = self.buttons.addButton(accept_text, QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok.setProperty("primary", True)
        self.ok.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)


def _box(parent: QWidget, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("Surefoot")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _file_dialog(parent: QWidget, title: str, folder: Path) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return dialog


def _filter(title: str, suffixes: Sequence[str]) -> str:
    return f"{title} ({' '.join(f'*{suffix}' for suffix in dict.fromkeys(suffixes))})"
