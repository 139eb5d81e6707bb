"""Asks which server to use, and tries it before letting go of the present one."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QRadioButton, QWidget

from surefoot.errors import SurefootError
from surefoot_gui.connection import Connection, Link
from surefoot_gui.dialogs.messages import FormDialog, choose_file
from surefoot_gui.panels.widgets import (
    button,
    column,
    form_layout,
    holder,
    label,
    restyle,
    row,
    show_text,
)
from surefoot_gui.server_settings import ServerSettings
from surefoot_gui.wording import for_desktop


class ConnectionDialog(FormDialog):
    def __init__(self, parent: QWidget, connection: Connection, last: ServerSettings) -> None:
        """`last` fills the form while the private server is in use."""
        super().__init__(parent, "Connect to a server", "Connect")
        self._connection, shown = connection, connection.settings or last
        self.private = QRadioButton("A private server on this computer")
        self.remote = QRadioButton("Another server")
        self.address = QLineEdit(shown.address, placeholderText="host:50051")
        self.token = QLineEdit(
            shown.token or "", placeholderText="If empty: SUREFOOT_TOKEN, or none"
        )
        self.token.setEchoMode(QLineEdit.EchoMode.Password)
        self.token.setToolTip("It is kept only until Surefoot closes.")
        self.tls = QCheckBox("Encrypt the connection with TLS")
        self.ca_file = QLineEdit(str(shown.ca_file or ""), placeholderText="Only if it is your own")
        self.ca_file.setAccessibleName("Certificate authority")
        self.status = label()
        authority = holder(row(self.ca_file, button("Browse…", self._browse)))
        form = form_layout()
        form.addRow("&Address", self.address)
        form.addRow("&Token", self.token)
        form.addRow("", self.tls)
        form.addRow("Certificate authority", authority)
        details = holder(form)
        details.setContentsMargins(22, 0, 0, 0)
        parts = (self.private, self.remote, details, self.status, None, self.buttons)
        self.setLayout(column(*parts, margin=16, spacing=10))
        for switch, part in ((self.remote, details), (self.tls, authority)):
            part.setEnabled(False)
            switch.toggled.connect(part.setEnabled)
        self.tls.setChecked(shown.tls or shown.ca_file is not None)
        (self.remote if connection.settings else self.private).setChecked(True)
        self._is_wanted = True

    def accept(self) -> None:
        settings = self._settings() if self.remote.isChecked() else None
        if settings == self._connection.settings and self._connection.link is not None:
            super().accept()
            return
        self._report("Connecting…", failed=False)
        self._connection.background.run(
            lambda: Link.to(settings), lambda link: self._linked(settings, link), self._failed
        )

    def reject(self) -> None:
        self._is_wanted = False
        super().reject()

    def _settings(self) -> ServerSettings:
        tls, ca_file = self.tls.isChecked(), self.ca_file.text().strip()
        authority = Path(ca_file).expanduser() if tls and ca_file else None
        return ServerSettings(
            self.address.text().strip(), tls, authority, self.token.text() or None
        )

    def _linked(self, settings: ServerSettings | None, link: Link) -> None:
        if self._is_wanted:
            self._connection.adopt(settings, link)
            super().accept()
        else:
            self._connection.close_later(link)

    def _failed(self, error: SurefootError) -> None:
        if self._is_wanted:
            self._report(for_desktop(str(error)), failed=True)

    def _report(self, text: str, failed: bool) -> None:
        show_text(self.status, text)
        restyle(self.status, role="error" if failed else "faint")
        self.ok.setEnabled(failed)

    def _browse(self) -> None:
        choose_file(self, Path.home(), (), lambda path: self.ca_file.setText(str(path)))
