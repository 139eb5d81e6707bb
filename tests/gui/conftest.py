import threading

import pytest

from tests.gui.driving import window_on
from tests.support.servers import running_server, wait_until


@pytest.fixture(scope="session")
def gui_server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server"), "--workers", "1") as server:
        yield server


@pytest.fixture
def window(qtbot, gui_server, tmp_path):
    """The main window at its start screen. `qtbot` fails the test if a slot raises."""
    with window_on(gui_server.address, tmp_path / "preferences") as window:
        yield window
    wait_until(lambda: all(thread.name != "background" for thread in threading.enumerate()))
