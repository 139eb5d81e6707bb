"""Run by test_installs.py, in an environment where the example plugin is installed."""

import os

import pytest

from surefoot.private_server import PrivateServer
from tests.gui.driving import open_example, solve, wait_for, window_on

os.environ["QT_QPA_PLATFORM"] = "offscreen"


def test_over_grpc():
    with PrivateServer(workers=1) as server, server.client() as client:
        (solver,) = [info for info in client.solvers() if info.declaration.name == "safest-path"]
        assert client.solve(solver.examples[0].problem).objective == pytest.approx(0.08762)


def test_in_the_desktop_client(qtbot, tmp_path):
    with window_on(None, tmp_path) as window:
        open_example(window, "storm")
        assert {"source", "target"} <= set(window.workspace.solver.form.editors)
        assert solve(window).paths[0].nodes == ["Depot", "Ridge", "Pass", "Clinic"]
        (playback,) = wait_for(lambda: window.stage.player.show).playbacks
        assert (list(playback.movers), len(playback.legs), playback.end) == (["Van"], 3, 40)
