import subprocess
import sys

import pytest

from surefoot import InvalidProblem
from surefoot.registry import Registry
from tests.support.problems import TOY_PLUGINS

TOY = (TOY_PLUGINS / "toy.py").read_text()
HOOK = "from surefoot.plugin import hookimpl\n@hookimpl\n"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import no_such_module", "ModuleNotFoundError"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit(1)", "SystemExit"),
        ("SUREFOOT_API = 2", "wants plugin API version 2"),
        (TOY.replace('name="toy"', 'name="orp"'), "'orp' is already taken"),
        (TOY.replace('"sleep"', '"time_limit"'), "'time_limit' is reserved"),
        (HOOK + "def surefoot_solvers(): return 1 / 0", "ZeroDivisionError"),
        (HOOK + "def surefoot_solvers(): return ['x']", "a str where a Solver belongs"),
        (HOOK + "def surefoot_solver(): return []", "unknown hook"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_plugin_is_reported_and_the_rest_work(tmp_path, code, cause):
    (tmp_path / "bad.py").write_text(code)
    plugins = Registry([tmp_path, TOY_PLUGINS])
    (failure,) = plugins.failures
    assert "'bad.py'" in failure
    assert cause in failure
    assert plugins.solvers["orp"].declaration.title != "Toy"
    assert "toy" in plugins.solvers


def test_an_unknown_solver_gets_the_nearest_name():
    with pytest.raises(InvalidProblem, match="Did you mean 'tree-slack'"):
        Registry().solver("tree_slack")


def test_listing_plugins_and_examples_imports_nothing_heavy():
    code = (
        "import sys, surefoot, surefoot.generating as g\n"
        "for name in g.examples(): surefoot.generate(name)\n"
        "print({'numba', 'ortools', 'grpc', 'PySide6'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_help_imports_no_numpy():
    code = "import sys, surefoot.cli; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
