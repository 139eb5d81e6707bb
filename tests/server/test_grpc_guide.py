"""The guide's clients, which have only the protos, print what it says."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from surefoot.wire.framing import SERVICE

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs" / "grpc.md").read_text()


def block(language):
    """The guide's last block in this language."""
    return re.findall(rf"^```{language}\n(.*?)^```$", GUIDE, re.MULTILINE | re.DOTALL)[-1]


@pytest.fixture
def shell(tmp_path):
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def run(script):
        command, env = ["bash", "-ec", script], {**os.environ, "PATH": path}
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_a_python_client_generated_from_the_protos_alone(server, client, shell, tmp_path):
    shell(block("sh"))
    (tmp_path / "client.py").write_text(block("py"))
    assert shell(f"python client.py {server.address}") == block("text")
    imported = shell("python -c 'import surefoot; print(surefoot.__file__)'")
    assert Path(imported.strip()).samefile(tmp_path / "surefoot" / "__init__.py")


@pytest.mark.installs
@pytest.mark.skipif(shutil.which("npm") is None, reason="Node.js is not installed")
def test_the_javascript_client(server, client, shell, tmp_path):
    (tmp_path / "package.json").write_text("{}")
    (tmp_path / "client.mjs").write_text(block("js"))
    install, run = block("shell").splitlines()
    shell(f"{install} --no-audit --no-fund")
    assert shell(run.replace("localhost:50051", server.address)) == block("text")


def test_every_call_is_in_the_guide():
    assert [method.name for method in SERVICE.methods if f"`{method.name}`" not in GUIDE] == []
