import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from tests.support.problems import EXAMPLE_PLUGIN, TOY_PLUGINS

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Servers started by tests import a solver when it is first asked for.
os.environ.setdefault("SUREFOOT_NO_PRELOAD", "1")
# A run in the background ignores Ctrl-C, and would pass that on to the programs it interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)

# No deadline: a test's first example may have to compile kernels.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def toy_plugins(monkeypatch):
    """Loads the toy solver and the example plugin, here and in any process started."""
    folders = os.pathsep.join(map(str, [TOY_PLUGINS, EXAMPLE_PLUGIN]))
    monkeypatch.setenv("SUREFOOT_PLUGIN_PATH", folders)
