"""What is remembered from one start to the next. Tokens never are."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, QStandardPaths

from surefoot_gui.server_settings import ServerSettings

_MOST_RECENT_FILES = 8


class Preferences:
    def __init__(self, folder: Path | None = None) -> None:
        data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
        folder = folder or Path(data) / "surefoot-gui"
        self.drafts_folder = folder / "drafts"
        self._settings = QSettings(str(folder / "preferences.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: Any) -> Any:
        return self._settings.value(key, default, type(default))

    def set(self, key: str, value: Any) -> None:
        self._settings.setValue(key, value)
        self._settings.sync()

    @property
    def recent_files(self) -> list[Path]:
        return list(map(Path, self.get("recent_files", [])))

    @property
    def folder(self) -> Path:
        """Where a file chooser starts."""
        return next((path.parent for path in self.recent_files), Path.cwd())

    def remember_file(self, path: Path) -> None:
        files = dict.fromkeys(map(str, [path.absolute(), *self.recent_files]))
        self.set("recent_files", list(files)[:_MOST_RECENT_FILES])

    @property
    def last_server(self) -> ServerSettings:
        ca_file = self.get("server/ca_file", "")
        address, tls = self.get("server/address", ""), self.get("server/tls", False)
        return ServerSettings(address, tls, Path(ca_file) if ca_file else None)

    def remember_server(self, settings: ServerSettings) -> None:
        self.set("server/address", settings.address)
        self.set("server/tls", settings.tls)
        self.set("server/ca_file", str(settings.ca_file or ""))
