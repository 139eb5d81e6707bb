"""Routes that hold when edges fail: the online replacement path problem and its relatives."""

from surefoot.plugin import Declaration, Example, Field, Generator, Kind, Lazy, Solver, hookimpl
from surefoot_plugins.orp import declaration


def _lazy(target: str) -> Lazy:
    return Lazy(f"{__name__}.{target}")


def _solver(
    declared: Declaration,
    example: tuple[str, str, str],
    *,
    solve: str,
    verify: str,
    simulate: str = "playback:simulate_route",
    validate: str | None = None,
) -> Solver:
    return Solver(
        declaration=declared,
        solve=_lazy(solve),
        verify=_lazy(f"verification.{verify}"),
        simulate=_lazy(simulate),
        validate=_lazy(f"validation:{validate}") if validate else None,
        examples=[Example(*example, _lazy(f"examples:{example[0].replace('-', '_')}"))],
    )


@hookimpl
def surefoot_solvers() -> list[Solver]:
    return [
        _solver(
            declaration.ORP,
            (
                "transplant",
                "An organ on its way to the clinic",
                "Over the pass or through the valley, if any one road may be closed?",
            ),
            solve="solver:solve",
            verify="one_failure:verify_orp",
            validate="refuse_negative_cycles",
        ),
        _solver(
            declaration.BOUNDED,
            (
                "airport-run",
                "A flight to catch",
                "Which way is usually quickest, yet makes the flight whichever road is closed?",
            ),
            solve="tradeoffs:solve_bounded",
            verify="tradeoffs:verify_bounded",
        ),
        _solver(
            declaration.PARETO,
            (
                "four-ways",
                "Four ways to the airport",
                "What does each step toward a better worst case cost on a usual day?",
            ),
            solve="tradeoffs:solve_pareto",
            verify="tradeoffs:verify_pareto",
        ),
        _solver(
            declaration.MULTI,
            (
                "storm-night",
                "An ambulance on a stormy night",
                "Which way, if falling trees may block two roads during the trip?",
            ),
            solve="multi:solve",
            verify="several_failures:verify_multi",
            simulate="strategy_playback:simulate_multi",
        ),
        _solver(
            declaration.LOOKAHEAD,
            (
                "warning-signs",
                "Warning signs on the coast road",
                "Which road is safest once signs announce a closure two junctions ahead?",
            ),
            solve="lookahead:solve",
            verify="early_warning:verify_lookahead",
            validate="check_sight",
        ),
        _solver(
            declaration.VITAL_EDGE,
            ("roadworks", "Roadworks in a river town", "Which road would the commuters miss most?"),
            solve="vital_edge:solve",
            verify="early_warning:verify_vital_edge",
            simulate="playback:simulate_vital_edge",
        ),
        _solver(
            declaration.GAME,
            (
                "cash-van",
                "A cash van that is being watched",
                "How often should it take each road, if someone may block one?",
            ),
            solve="game:solve",
            verify="chance:verify_game",
            simulate="strategy_playback:simulate_game",
        ),
        _solver(
            declaration.STOCHASTIC,
            (
                "winter-post",
                "The post in winter",
                "Which road is quickest on average, given how often snow closes each?",
            ),
            solve="stochastic:solve",
            verify="chance:verify_stochastic",
            simulate="playback:simulate_stochastic",
            validate="check_probabilities",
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
