"""The cheapest timetable on a forest of events that contains any one delay."""

from surefoot.plugin import Generator, Lazy, Solver, hookimpl
from surefoot_plugins.tree_slack.declaration import DECLARATION
from surefoot_plugins.tree_slack.examples import EXAMPLES
from surefoot_plugins.tree_slack.generators import GENERATORS


@hookimpl
def surefoot_solvers() -> list[Solver]:
    return [
        Solver(
            declaration=DECLARATION,
            validate=Lazy(f"{__name__}.validation:validate"),
            solve=Lazy(f"{__name__}.solver:solve"),
            verify=Lazy(f"{__name__}.verification:verify"),
            simulate=Lazy(f"{__name__}.playback:simulate"),
            examples=EXAMPLES,
        )
    ]


@hookimpl
def surefoot_generators() -> list[Generator]:
    return GENERATORS
