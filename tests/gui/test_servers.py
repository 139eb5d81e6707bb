"""Long solves, jobs, and servers that go away."""

import json
import shutil
import subprocess

import psutil
import pytest
from PySide6.QtWidgets import QMessageBox

from surefoot_gui.dialogs.connecting import ConnectionDialog
from tests.gui import driving
from tests.gui.driving import answer, click, dialog, press, type_text, wait_for, window_on
from tests.gui.networks import town
from tests.server.problems import chain, summing_server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with summing_server(tmp_path_factory.mktemp("summing"), "--workers", "1") as server:
        yield server


@pytest.fixture
def window(qtbot, server, tmp_path):
    with window_on(server.address, tmp_path) as window:
        yield window


def start_endless_search(window):
    driving.open_problem(window, chain().with_params({"act": "search"}))
    press("F5")
    wait_for(lambda: "bound 0" in window.workspace.solver.solve_bar.status.text())


def choose_job(window, job_id):
    panel = window.workspace.jobs
    window.commands["Jobs"].trigger()
    row = wait_for(lambda: [at for at, job in enumerate(panel.jobs) if job.id == job_id])[0]
    click(panel.view.viewport(), panel.view.visualRect(panel.model.index(row, 1)).center())
    return panel


def test_a_solve_shows_its_progress_and_cancelling_keeps_the_best_answer(window):
    start_endless_search(window)
    bar, result = window.workspace.solver.solve_bar, window.workspace.result
    assert "best 3" in bar.status.text() and result.badge.text() == "Best so far"
    click(bar.button)
    wait_for(lambda: not window.session.solving.running)
    assert (window.session.solution.stopped, result.objective.text()) == ("cancelled", "3")


def test_a_solver_that_fails_is_reported(window):
    driving.open_problem(window, chain().with_params({"act": "raise"}))
    press("F5")
    wait_for(lambda: "ZeroDivisionError" in window.workspace.solver.solve_bar.status.text())


def test_a_lost_server_is_shown_and_the_solve_carries_on_when_it_is_back(window, server):
    start_endless_search(window)
    jobs = len(window.session.connection.client.jobs())
    server.kill()
    try:
        wait_for(window.banner.isVisible)
        press("N")
    finally:
        server.start()
    wait_for(window.banner.isHidden)
    assert window.session.problem.node_count == 4 and window.session.solving.running
    press("Ctrl+Z", "Shift+F5")
    wait_for(lambda: not window.session.solving.running)
    assert window.session.solution.stopped == "cancelled"
    assert len(window.session.connection.client.jobs()) == jobs


def test_a_job_from_elsewhere_is_watched_cancelled_fetched_and_deleted(window, server, tmp_path):
    with server.client() as client:
        job = client.submit(chain(), act="search", factor=2)
        panel = choose_job(window, job.id)
        assert panel.open.text() == "Watch"
        click(panel.open)
        wait_for(lambda: window.session.solution)
        assert window.session.solving.running
        assert (
            window.session.problem.params["factor"] == 2 and window.session.solution.objective == 6
        )
        click(panel.cancel)
        wait_for(panel.fetch.isEnabled)
        click(panel.fetch)
        driving.name_file(file := tmp_path / "fetched.json")
        wait_for(file.exists)
        assert json.loads(file.read_text())["stopped"] == "cancelled"
        click(panel.delete)
        answer(dialog(QMessageBox), "Delete")
        wait_for(lambda: job.id not in [listed.id for listed in panel.jobs])
        assert job.id not in [listed.id for listed in client.jobs()]


def test_the_connection_dialog_takes_tls_and_a_token_which_it_never_stores(window, tmp_path):
    if shutil.which("openssl") is None:
        pytest.skip("openssl is not installed")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test "
        "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    )
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    options = ["--tls-cert", tmp_path / "cert.pem", "--tls-key", tmp_path / "key.pem"]
    former = window.session.connection.name
    with summing_server(tmp_path / "secure", *options, env={"SUREFOOT_TOKEN": "sesame"}) as secure:
        click(window.status.server)
        form = dialog(ConnectionDialog)
        click(form.tls)
        click(form.ca_file)
        type_text(str(tmp_path / "cert.pem"))
        driving.fill(form.address, secure.address)
        wait_for(lambda: "token" in form.status.text())
        assert window.session.connection.name == former
        driving.fill(form.token, "sesame")
        wait_for(lambda: window.session.connection.name == secure.address)
        driving.open_problem(window, chain())
        assert driving.solve(window).objective == 3
    remembered = (tmp_path / "preferences.ini").read_text()
    assert secure.address in remembered and "sesame" not in remembered


def test_a_private_server_that_dies_is_replaced(qtbot, tmp_path):
    others = set(psutil.Process().children())
    with window_on(None, tmp_path) as window:
        driving.open_problem(window, town())
        started = set(psutil.Process().children()) - others
        [private] = [child for child in started if "--private" in child.cmdline()]
        private.kill()
        assert driving.solve(window).objective == 7
    assert set(psutil.Process().children()) <= others
