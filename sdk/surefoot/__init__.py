"""Plans that survive disruption.

The names here, and those in `surefoot.plugin`, `surefoot.kernels`, `surefoot.cpsat` and
`surefoot.testing`, are the public interface. Other modules may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from surefoot.client import Client as Client
    from surefoot.client import Job as Job
    from surefoot.errors import InvalidProblem as InvalidProblem
    from surefoot.errors import InvalidSolution as InvalidSolution
    from surefoot.errors import ServerError as ServerError
    from surefoot.errors import SolverFailed as SolverFailed
    from surefoot.errors import SurefootError as SurefootError
    from surefoot.files.reading import load as load
    from surefoot.files.reading import load_solution as load_solution
    from surefoot.files.writing import save as save
    from surefoot.generating import generate as generate
    from surefoot.mapping import map_attributes as map_attributes
    from surefoot.model.event import Event as Event
    from surefoot.model.playback import Disruption as Disruption
    from surefoot.model.playback import Playback as Playback
    from surefoot.model.problem import Problem as Problem
    from surefoot.model.problem import Route as Route
    from surefoot.model.solution import Solution as Solution
    from surefoot.model.solution import Status as Status
    from surefoot.run import simulate as simulate
    from surefoot.run import solve as solve
    from surefoot.run import validate as validate
    from surefoot.run import verify as verify
    from surefoot.studies.run import Run as Run
    from surefoot.studies.sweeping import sweep as sweep

# Imported on first use, so that `surefoot --help` loads neither NumPy nor gRPC.
_EXPORTS = {
    "client": ("Client", "Job"),
    "errors": ("InvalidProblem", "InvalidSolution", "ServerError", "SolverFailed", "SurefootError"),
    "files.reading": ("load", "load_solution"),
    "files.writing": ("save",),
    "generating": ("generate",),
    "mapping": ("map_attributes",),
    "model.event": ("Event",),
    "model.playback": ("Disruption", "Playback"),
    "model.problem": ("Problem", "Route"),
    "model.solution": ("Solution", "Status"),
    "run": ("simulate", "solve", "validate", "verify"),
    "studies.run": ("Run",),
    "studies.sweeping": ("sweep",),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'surefoot' has no attribute {name!r}")
    return getattr(import_module(f"surefoot.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
