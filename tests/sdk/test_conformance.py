import pytest

from surefoot.registry import Registry, registry
from surefoot.testing import check_solver
from tests.support.problems import EXAMPLE_PLUGIN

EXAMPLE = (EXAMPLE_PLUGIN / "surefoot_safest_path.py").read_text()


@pytest.mark.parametrize("name", sorted(Registry().solvers))
def test_built_in_solver(name):
    check_solver(name)


def test_all_built_in_plugins_load():
    plugins = registry()
    assert (plugins.failures, len(plugins.solvers)) == ([], 12)
    names = [example.name for solver in plugins.solvers.values() for example in solver.examples]
    assert len({*names, *plugins.generators}) == len(names) + len(plugins.generators)


def test_example_plugin(toy_plugins):
    check_solver("safest-path")


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"Where it ends."', '""', "target needs help"),
        ("default=1, minimum=0", "default=-1, minimum=0", "default of time"),
        ("sf.require_equal(", "print(", "objective was raised"),
        ("bound=risk,", "bound=risk, metrics={'extra': 1},", "not declared"),
        ("here, there, now", "here, here, now", "ends of its edge"),
        ("now = arrival", "now = arrival - 1", "outside the playback"),
        ("disruptions=cuts,", "", "same verdict when replayed"),
    ],
)
def test_a_flaw_is_found(tmp_path, monkeypatch, old, new, complaint):
    assert old in EXAMPLE
    (tmp_path / "flawed.py").write_text(EXAMPLE.replace(old, new))
    monkeypatch.setenv("SUREFOOT_PLUGIN_PATH", str(tmp_path))
    with pytest.raises(AssertionError, match=complaint):
        check_solver("safest-path")
