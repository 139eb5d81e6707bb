"""The window: the start screen or the workspace, with menus, tool bar and status bar."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QStackedWidget, QToolButton, QWidget

from surefoot_gui.dialogs.connecting import ConnectionDialog
from surefoot_gui.dialogs.help import show_about, show_gestures, show_solver
from surefoot_gui.dialogs.messages import ask, inform
from surefoot_gui.document.recovery import Draft, abandoned_drafts
from surefoot_gui.icons import icon
from surefoot_gui.look import apply_theme
from surefoot_gui.panels.editors import finish_typing
from surefoot_gui.panels.start_screen import StartScreen
from surefoot_gui.panels.widgets import column, holder, literal
from surefoot_gui.preferences import Preferences
from surefoot_gui.session import Session
from surefoot_gui.storage import file_formats
from surefoot_gui.study.dialog import StudyDialog
from surefoot_gui.theme import DARK
from surefoot_gui.window.autosave import Autosave
from surefoot_gui.window.chores import Chores
from surefoot_gui.window.commands import Commands
from surefoot_gui.window.edit_menu import EditMenu
from surefoot_gui.window.opening import Opening
from surefoot_gui.window.saving import Saving
from surefoot_gui.window.search_box import SearchBox
from surefoot_gui.window.status import OfflineBanner, StatusBar
from surefoot_gui.window.view_menu import ViewMenu
from surefoot_gui.window.workspace import Workspace

_Key = QKeySequence.StandardKey
_USUAL_SIZE = QSize(1366, 768)


class MainWindow(QMainWindow):
    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__()
        apply_theme(session.theme)
        self.session, self.preferences = session, preferences
        self._may_close = False
        formats = file_formats()
        self.chores = Chores(session.background)
        self.saving = Saving(self, session, preferences, formats)
        self.opening = Opening(self, session, preferences, formats, self.chores, self.saving)
        self.autosave = Autosave(session, preferences.drafts_folder)
        self.start, self.workspace = StartScreen(session), Workspace(session)
        self.canvas, self.stage = self.workspace.canvas, self.workspace.stage
        self.search = SearchBox(session)
        self.banner = OfflineBanner(session.connection, self._choose_server)
        self.status = StatusBar(session, self.chores, self._choose_server)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(holder(column(self.banner, self._pages, spacing=0)))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)

        self.commands = Commands(self)
        self._add_commands()
        self._edit_menu = EditMenu(self.commands, session, self.workspace, self.chores)
        self._view_menu = ViewMenu(self.commands, session, self.workspace, preferences)
        self._build_menus()
        self._build_tool_bar()
        self._connect_parts()
        self._restore_layout()
        self._on_theme_changed()
        self.workspace.ensurePolished()
        self.show_start()

    def show_start(self) -> None:
        drafts = list(abandoned_drafts(self.preferences.drafts_folder))
        self.start.list_files(self.preferences.recent_files, drafts)
        if drafts:
            self.session.tell("Unsaved work can be recovered on the start screen (Ctrl+E).")
        self.stage.clock.pause()
        self._show_page(self.start)

    def show_workspace(self) -> None:
        self.start.resume.show()
        self._show_page(self.workspace)
        self.canvas.setFocus()

    def shut_down(self) -> None:
        """Close without asking, and end every process that the window started."""
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing()
        if not (self._may_close or self.saving.all_is_saved):
            event.ignore()
            self.saving.unless_work_is_lost(self.shut_down)
            return
        self.preferences.set("window/geometry", self.saveGeometry())
        for name, splitter in self.workspace.splitters.items():
            self.preferences.set(f"window/{name}", splitter.saveState())
        self.hide()
        self.stage.shut_down()
        self.session.background.close()
        for part in (self.autosave, self.saving, self.chores.helper, self.session):
            part.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls()[:1]:
            self.opening.file(Path(url.toLocalFile()))

    def _add_commands(self) -> None:
        add, session, space = self.commands.add, self.session, self.workspace
        opening, saving, solving = self.opening, self.saving, session.solving
        add_for_document = partial(add, when=space.isVisible)
        add("&New", opening.new, _Key.New, icon="new")
        add("&Open…", opening.browse, _Key.Open, icon="open")
        add("Open a &folder…", opening.browse_folders)
        add("Start scr&een", self.show_start, "Ctrl+E", icon="home")
        add_for_document("&Save", saving.save, _Key.Save, icon="save")
        add_for_document("Save &as…", saving.save_as, "Ctrl+Shift+S")
        add_for_document("Export the &picture…", self._export_picture)
        add("Export the &result…", saving.export_result, when=lambda: session.solution)
        add_for_document("Export the network…", saving.export_network)
        add("What was left out…", self._list_notices, when=lambda: session.problem.notices)
        add("&Quit", self.close, "Ctrl+Q")
        add_for_document("&Find", self.search.begin, _Key.Find)
        add_for_document("&Match attributes…", opening.match_attributes)
        add_for_document("&Solve", space.solver.solve, "F5", "Ctrl+Return")
        add("&Cancel", solving.cancel, "Shift+F5", when=lambda: solving.running)
        add(
            "Parameter s&tudy…",
            lambda: StudyDialog(session, self).show(),
            when=lambda: session.declaration,
        )
        add("&Jobs", self._show_jobs)
        add("Connect to a ser&ver…", self._choose_server)
        add("&Mouse and keys", partial(show_gestures, self), "F1")
        add("About this &solver", self._describe_solver, when=lambda: session.declaration)
        add("&About Surefoot", partial(show_about, self))

    def _build_menus(self) -> None:
        fill, menu = self.commands.fill, self.menuBar().addMenu
        self._recent = QMenu("Open re&cent", self)
        self._recent.aboutToShow.connect(self._list_recent_files)
        opening = ("New", "Open", "Open a folder", self._recent, "Start screen")
        exports = ("Export the picture", "Export the result", "Export the network")
        fill(
            menu("&File"),
            [*opening, None, "Save", "Save as", None, *exports, None, "What was left out", "Quit"],
        )
        self._edit_menu.fill(menu("&Edit"))
        self._view_menu.fill(menu("&View"))
        fill(
            menu("&Solve"),
            ["Solve", "Cancel", "Parameter study", None, "Jobs", "Connect to a server"],
        )
        fill(menu("&Playback"), self.stage.menu_actions)
        fill(menu("&Help"), ["Mouse and keys", "About this solver", "About Surefoot"])

    def _build_tool_bar(self) -> None:
        bar = self._tool_bar = self.addToolBar("Tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        tools = ("Select and draw", "Draw a route", "Pan")
        entries = ["Start screen", "New", "Open", "Save", None, "Undo", "Redo", None, *tools, None]
        self.commands.fill(bar, [*entries, self._edit_menu.layouts, "Snap to a grid", "Fit"])
        arrange = bar.widgetForAction(self._edit_menu.layouts.menuAction())
        if isinstance(arrange, QToolButton):
            arrange.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        bar.addWidget(self.search)
        self.commands.fill(bar, ["Dark theme"])

    def _connect_parts(self) -> None:
        session, start, opening, space = self.session, self.start, self.opening, self.workspace
        start.new_wanted.connect(opening.new)
        start.open_wanted.connect(opening.browse)
        start.resume_wanted.connect(self.show_workspace)
        start.file_chosen.connect(opening.file)
        start.example_chosen.connect(opening.example)
        start.draft_chosen.connect(opening.draft)
        start.draft_rejected.connect(self._discard_draft)
        opening.recovered.connect(self.autosave.take_over)
        space.solver.matching_wanted.connect(opening.match_attributes)
        space.jobs.open_wanted.connect(opening.job)
        space.jobs.fetch_wanted.connect(self.saving.export_job)
        self.search.finished.connect(self.canvas.setFocus)
        session.document_replaced.connect(self.show_workspace)
        session.theme_changed.connect(self._on_theme_changed)
        session.connection.established.connect(self._remember_server)
        changes = (session.problem_changed, session.selection_changed, session.result_changed)
        for signal in (*changes, session.saved, session.solving.started, session.solving.finished):
            signal.connect(self._refresh)

    def _restore_layout(self) -> None:
        self.resize(_USUAL_SIZE)
        self.restoreGeometry(self.preferences.get("window/geometry", QByteArray()))
        for name, splitter in self.workspace.splitters.items():
            splitter.restoreState(self.preferences.get(f"window/{name}", QByteArray()))

    def _show_page(self, page: QWidget) -> None:
        self._tool_bar.setVisible(page is self.workspace)
        self._pages.setCurrentWidget(page)
        self._refresh()

    def _refresh(self) -> None:
        document = self.session.document
        self.commands.refresh()
        has_document = not self.start.resume.isHidden()
        self.setWindowTitle(f"{document.title}[*] – Surefoot" if has_document else "Surefoot[*]")
        self.setWindowModified(document.modified)

    def _on_theme_changed(self) -> None:
        theme = self.session.theme
        apply_theme(theme)
        self.setWindowIcon(icon("logo", theme.accent))
        self.commands.colour_icons(theme)
        self.commands["Dark theme"].setChecked(theme is DARK)
        self._edit_menu.layouts.setIcon(icon("layout", theme.text))

    def _list_recent_files(self) -> None:
        self._recent.clear()
        for path in self.preferences.recent_files:
            self._recent.addAction(literal(str(path)), partial(self.opening.file, path))

    def _list_notices(self) -> None:
        inform(self, "Left out or assumed when the file was read:", self.session.problem.notices)

    def _export_picture(self) -> None:
        layers = [layer for layer in self.canvas.layers if layer is not self.canvas.selection_layer]
        self.saving.export_picture(self.canvas, layers)

    def _describe_solver(self) -> None:
        if self.session.declaration is not None:
            show_solver(self, self.session.declaration)

    def _show_jobs(self) -> None:
        self.show_workspace()
        self.workspace.show_tab(self.workspace.jobs)

    def _choose_server(self) -> None:
        ConnectionDialog(self, self.session.connection, self.preferences.last_server).open()

    def _remember_server(self) -> None:
        if self.session.connection.settings is not None:
            self.preferences.remember_server(self.session.connection.settings)

    def _discard_draft(self, draft: Draft) -> None:
        def discard() -> None:
            draft.discard()
            self.show_start()

        ask(self, f"Discard the unsaved work on “{draft.title}” for good?", {"Discard": discard})
