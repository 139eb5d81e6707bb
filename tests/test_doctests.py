import doctest
import importlib

import pytest

from tests.support.problems import ROOT

MODULES = [
    ".".join(path.relative_to(ROOT / root).with_suffix("").parts)
    for root in ("sdk", "server", "client_gui", "plugins")
    for path in sorted((ROOT / root).glob("surefoot*/**/*.py"))
    if ">>> " in path.read_text()
]


@pytest.mark.parametrize("name", MODULES)
def test_examples_in_docstrings(name):
    outcome = doctest.testmod(importlib.import_module(name))
    assert outcome.attempted > 0
    assert outcome.failed == 0
