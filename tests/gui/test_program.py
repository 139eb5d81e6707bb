"""The command `surefoot-gui` as a process of its own."""

import os
import shutil
import subprocess
import sys

import psutil
import pytest

import surefoot
from surefoot_gui import requirements, system_libraries
from tests.gui import driving
from tests.gui.networks import town
from tests.support.servers import is_running, wait_until

COMMAND = (sys.executable, "-m", "surefoot_gui")
DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="about Linux's displays")


def environment(**changes):
    return {**{k: v for k, v in os.environ.items() if k not in DISPLAY_VARIABLES}, **changes}


@pytest.fixture
def display():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("Xvfb and xdotool are not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as xvfb:
        try:
            yield f":{xvfb.stdout.readline().strip()}"
        finally:
            xvfb.terminate()


def test_killed_under_xvfb_it_leaves_no_process_and_its_work_is_recovered(
    display, qtbot, gui_server, tmp_path
):
    surefoot.save(town(), file := tmp_path / "town.json")
    variables = environment(DISPLAY=display, XDG_DATA_HOME=str(tmp_path))
    folder = tmp_path / "surefoot-gui"

    def xdotool(*arguments):
        run = subprocess.run(["xdotool", *arguments], env=variables, capture_output=True, text=True)
        return run.stdout.strip()

    with subprocess.Popen([*COMMAND, file], env=variables, stderr=subprocess.PIPE) as program:
        try:
            wait_until(lambda: xdotool("search", "--onlyvisible", "--name", "^town.json"))
            xdotool("mousemove", "340", "140", "click", "--repeat", "2", "--delay", "40", "1")
            wait_until(lambda: list(folder.glob("drafts/[!.]*.json")))
            descendants = psutil.Process(program.pid).children(recursive=True)
            assert any("--private" in process.cmdline() for process in descendants)
        finally:
            program.kill()
        assert b"Traceback" not in program.stderr.read()
    wait_until(lambda: not any(map(is_running, descendants)))

    with driving.window_on(gui_server.address, folder) as window:
        driving.click_button(window.start, "Recover")
        driving.wait_for(window.isWindowModified)
        driving.press("Ctrl+S")
        driving.wait_for(lambda: not list(folder.glob("drafts/*")))
    assert surefoot.load(file).node_ids == ("a", "b", "c", "d", "5")


@pytest.mark.parametrize(
    ("arguments", "variables", "status", "message"),
    [
        ([], {}, 1, "There is no display"),
        ([], {"QT_QPA_PLATFORM": "no-such-platform"}, 1, "Cannot open the display"),
        (["absent.json"], {}, 2, "no such file"),
        (["--server", "no-port"], {}, 2, "HOST:PORT"),
        (["--tls"], {}, 2, "go with --server"),
        (["--compare"], {"QT_QPA_PLATFORM": "offscreen"}, 2, "--compare goes with --export"),
    ],
)
def test_what_keeps_it_from_starting_gets_one_message(arguments, variables, status, message):
    run = subprocess.run(
        [*COMMAND, *arguments], env=environment(**variables), capture_output=True, text=True
    )
    assert run.returncode == status
    assert message in run.stderr and len(run.stderr.splitlines()) == 1


def test_without_qt_it_names_the_extra():
    code = "import sys; sys.modules['PySide6'] = None; import surefoot_gui.main as m; m.main([])"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install '.[gui]'" in run.stderr and len(run.stderr.splitlines()) == 1


def test_a_missing_library_is_named_with_the_command_that_installs_it(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system_libraries, "_loads", lambda name: "cursor" not in name)
    monkeypatch.setattr(shutil, "which", lambda program: program == "dnf")
    with pytest.raises(surefoot.SurefootError, match=r"sudo dnf install -y xcb-util-cursor$"):
        requirements.require_qt(with_display=True)
    requirements.require_qt(with_display=False)
