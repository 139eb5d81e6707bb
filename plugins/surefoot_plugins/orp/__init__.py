"""Routes that hold when edges fail: the online replacement path problem and its relatives."""

from surefoot.plugin import Example, Field, Generator, Kind, Lazy, Solver, hookimpl
from surefoot_plugins.orp import declaration


def _lazy(target: str) -> Lazy:
    return Lazy(f"{__name__}.{target}")


def _example(name: str, title: str, question: str) -> Example:
    return Example(name, title, question, _lazy(f"examples:{name.replace('-', '_')}"))


@hookimpl
def surefoot_solvers() -> list[Solver]:
    return [
        Solver(
            declaration=declaration.ORP,
            solve=_lazy("solver:solve"),
            verify=_lazy("verification.one_failure:verify_orp"),
            simulate=_lazy("playback:simulate_route"),
            validate=_lazy("validation:refuse_negative_cycles"),
            examples=[
                _example(
                    "transplant",
                    "An organ on its way to the clinic",
                    "Over the pass or through the valley, if any one road may be closed?",
                )
            ],
        ),
    ]


@hookimpl
def surefoot_generators() -> list[Generator]:
    options = [
        Field("side", Kind.WHOLE, "Nodes along each side.", default=10, minimum=2, maximum=3000),
        Field(
            "directed",
            Kind.FLAG,
            "Whether each street is two one-way edges, with lengths of their own.",
            default=False,
        ),
        Field("max_length", Kind.WHOLE, "Lengths run from 1 to this.", default=100, minimum=1),
        Field(
            "failure_probability",
            Kind.NUMBER,
            "The chance that some edge fails, shared out at random among the edges.",
            default=0,
            minimum=0,
            maximum=1,
        ),
        Field("seed", Kind.WHOLE, "Picks the random numbers.", default=0, minimum=0),
    ]
    return [
        Generator(
            name="grid",
            title="A square grid of streets with random lengths",
            generate=_lazy("generators:grid"),
            options=options,
        )
    ]
