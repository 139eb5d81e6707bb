"""Problems for the `summing` plugin, and servers that have it."""

from pathlib import Path

import numpy as np

import surefoot
from tests.support.servers import running_server

PLUGINS = Path(__file__).parent / "plugins"


def chain(edges=2):
    """A path whose edges weigh 1, 2, 3 and so on."""
    return surefoot.Problem.from_arrays(
        range(edges + 1),
        np.arange(edges),
        np.arange(1, edges + 1),
        edges={"weight": np.arange(1.0, edges + 1)},
        solver="summing",
        name="chain",
    )


def summing_server(folder, *options, env=None):
    return running_server(folder, "--plugin-dir", PLUGINS, *options, env=env)


def first_event(job, kind):
    return next(event for event in job.events() if event.kind == kind)


def started(job):
    """The job, once its solver is at work."""
    first_event(job, "solution")
    return job


def states(job):
    return [event.state for event in job.events() if event.kind == "state"]
