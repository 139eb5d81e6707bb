"""Surefoot installs into a fresh environment, away from the checkout, and solves a problem."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.problems import EXAMPLE_PLUGIN, ROOT, three_towns

pytestmark = pytest.mark.installs
UV = [sys.executable, "-m", "uv"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*UV, "build", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def fresh_environment(folder, installer, *requirements):
    scripts = folder / "environment" / "bin"
    if installer == "pip":
        run(sys.executable, "-m", "venv", scripts.parent)
        run(scripts / "pip", "install", "--no-compile", *requirements, cwd=folder)
    else:
        run(*UV, "venv", "--python", sys.executable, scripts.parent, cwd=folder)
        run(*UV, "pip", "install", "--python", scripts / "python", *requirements, cwd=folder)
    return scripts


@pytest.mark.parametrize("installer", ["pip", "uv"])
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_copy_solves(installer, origin, wheel, tmp_path):
    requirement = wheel if origin == "wheel" else f"git+{ROOT.as_uri()}"
    scripts = fresh_environment(tmp_path, installer, requirement)
    (tmp_path / "towns.json").write_text(json.dumps(three_towns()))
    solve = [scripts / "surefoot", "solve", "towns.json", "--json"]
    first, second = run(*solve, cwd=tmp_path), run(*solve, cwd=tmp_path)
    assert json.loads(first.stdout)["objective"] == json.loads(second.stdout)["objective"] == 10
    assert "Compiling" in first.stderr
    assert second.stderr == ""
    shutil.rmtree(scripts.parent)


def test_the_example_plugin_shows_up_everywhere(wheel, tmp_path):
    requirements = [f"{wheel}[gui]", EXAMPLE_PLUGIN, "pytest", "pytest-qt"]
    scripts = fresh_environment(tmp_path, "uv", *requirements)
    assert "safest-path" in run(scripts / "surefoot", "solvers", cwd=tmp_path).stdout
    shutil.copytree(EXAMPLE_PLUGIN / "tests", tmp_path / "checks")
    shutil.copy(ROOT / "tests" / "support" / "installed_plugin.py", tmp_path / "checks/test_use.py")
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    run(scripts / "pytest", "checks", cwd=tmp_path, env=environment)
    shutil.rmtree(scripts.parent)
