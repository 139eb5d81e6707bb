"""The manual's commands run, its links resolve, and its generated pages are current."""

import importlib
import os
import pkgutil
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import surefoot
from surefoot import hookspecs
from tests.support import samples
from tests.support.problems import EXAMPLE_PLUGIN, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
RUNNERS = {"sh": ["bash", "-e", "-o", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(page, languages):
    return [block for block in BLOCK.findall(page.read_text()) if block[0] in languages]


@pytest.fixture(scope="module")
def sample_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    for module in pkgutil.iter_modules(samples.__path__):
        importlib.import_module(f"{samples.__name__}.{module.name}").write_samples(folder)
    shutil.copytree(EXAMPLE_PLUGIN, folder / "plugins" / "example")
    shutil.copytree(ROOT / "proto", folder / "proto")
    return folder


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, RUNNERS)], ids=name_of)
def test_commands_run(page, sample_folder, tmp_path):
    folder = shutil.copytree(sample_folder, tmp_path / "work")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for language, code in blocks(page, RUNNERS):
        done = subprocess.run(
            [*RUNNERS[language], code],
            cwd=folder,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{code}\n{done.stdout}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve(page):
    prose = BLOCK.sub("", page.read_text())
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_generated_pages_are_current():
    script = runpy.run_path(str(ROOT / "scripts" / "generate_reference.py"))
    saved = {page.name: page.read_text() for page in script["FOLDER"].iterdir()}
    assert saved == script["pages"](), "Run `make generated`."


def test_the_tutorial_quotes_the_example_plugin():
    source = (EXAMPLE_PLUGIN / "surefoot_safest_path.py").read_text()
    excerpts = [code for _, code in blocks(ROOT / "docs" / "plugins.md", ["py"])]
    assert excerpts
    assert [code for code in excerpts if code not in source] == []


def test_every_hook_and_public_name_is_in_the_manual():
    manual = "\n".join(page.read_text() for page in PAGES)
    hooks = [name for name in vars(hookspecs) if name.startswith("surefoot_")]
    names = [*hooks, *surefoot.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", manual)] == []
