"""`surefoot check` and `surefoot simulate`: the commands that judge a saved solution."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from surefoot.cli import options
from surefoot.cli.output import FAILED, notice, say, say_json, say_table
from surefoot.errors import InvalidSolution

if TYPE_CHECKING:
    from surefoot.cli.engines import Engine
    from surefoot.cli.reading import Reading
    from surefoot.model.playback import Playback
    from surefoot.model.problem import Problem
    from surefoot.model.solution import Solution

ProblemFile = Annotated[Path, Argument(metavar="PROBLEM", help="The problem, in any format.")]
SolutionFile = Annotated[Path, Argument(metavar="SOLUTION", help="Its solution, as JSON.")]
_MOST_CAPTIONS = 20


def check(
    problem_file: ProblemFile,
    solution_file: SolutionFile,
    solver: options.SolverName = None,
    params: options.Params = None,
    maps: options.Maps = None,
    from_: options.From = None,
    inputs: options.Inputs = None,
    as_json: options.Json = False,
    server: options.Server = None,
    tls: options.Tls = False,
    ca_file: options.CaFile = None,
    token_file: options.TokenFile = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """Verify that a solution is valid and worth what it claims. Exits with 1 if it is not.

    Flags that the solution was made with are recorded in it, and need not be repeated.
    """
    from surefoot.cli.arguments import parameters
    from surefoot.cli.engines import load_plugins, open_engine
    from surefoot.cli.reading import Reading

    load_plugins(plugin_dirs)
    reading, given = Reading.of(from_, inputs, maps), parameters(params)
    with open_engine(server, tls, ca_file, token_file) as engine:
        problem, solution = _load_pair(problem_file, solution_file, solver, given, reading, engine)
        try:
            valid, message = True, engine.verify(problem, solution, **given)
        except InvalidSolution as error:
            valid, message = False, f"Not valid: {error}"
    if as_json:
        say_json({"valid": valid, "message": message})
    else:
        say(message)
    raise Exit(0 if valid else FAILED)


def simulate(
    problem_file: ProblemFile,
    solution_file: SolutionFile,
    delays: Annotated[
        list[str] | None,
        Option(
            "--delay",
            metavar="EDGE=AMOUNT",
            help="Make an edge run late. EDGE is its position from 0, or SOURCE-TARGET.",
        ),
    ] = None,
    failures: Annotated[
        list[str] | None,
        Option("--fail", metavar="EDGE[@TIME]", help="Fail an edge, from the start or from TIME."),
    ] = None,
    worst_case: Annotated[
        bool, Option("--worst-case", help="Apply the disruptions that hurt the plan most.")
    ] = False,
    nominal: Annotated[
        bool, Option("--nominal", help="Play the plan that ignores disruption, to compare.")
    ] = False,
    solver: options.SolverName = None,
    params: options.Params = None,
    maps: options.Maps = None,
    from_: options.From = None,
    inputs: options.Inputs = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole playback as JSON.")] = False,
    server: options.Server = None,
    tls: options.Tls = False,
    ca_file: options.CaFile = None,
    token_file: options.TokenFile = None,
    plugin_dirs: options.PluginDirs = None,
) -> None:
    """Play a solution under delays and failures, and print the verdict."""
    from surefoot.cli.arguments import disruptions, parameters
    from surefoot.cli.engines import load_plugins, open_engine
    from surefoot.cli.reading import Reading

    load_plugins(plugin_dirs)
    reading, given = Reading.of(from_, inputs, maps), parameters(params)
    with open_engine(server, tls, ca_file, token_file) as engine:
        problem, solution = _load_pair(problem_file, solution_file, solver, given, reading, engine)
        chosen = disruptions(problem, delays, failures)
        playback = engine.simulate(
            problem, solution, chosen, worst_case=worst_case, nominal=nominal, **given
        )
    if as_json:
        say_json(playback.to_dict())
    else:
        _say_playback(playback)


def _load_pair(
    problem_file: Path,
    solution_file: Path,
    solver: str | None,
    given: dict[str, Any],
    reading: "Reading",
    engine: "Engine",
) -> tuple["Problem", "Solution"]:
    from surefoot.cli.summary import shown
    from surefoot.files.reading import load_solution

    solution = load_solution(solution_file)
    solution = replace(solution, solver=solver or solution.solver)
    stated = {"params": given, "map": reading.mapping, "input": reading.options}
    recorded = [
        f"{flag} {name}={shown(value)}"
        for key, flag in (("params", "-p"), ("map", "--map"), ("input", "-i"))
        for name, value in (solution.overrides.get(key) or {}).items()
        if name not in stated[key]
    ]
    if recorded:
        notice(f"Using the flags recorded in the solution: {' '.join(recorded)}")
    problem = reading.over(solution.overrides).load(problem_file, solution.solver or None, engine)
    if problem.solver and solution.solver not in ("", problem.solver) and not solver:
        notice(f"Judged as an answer of {solution.solver}; the problem names {problem.solver}.")
    return problem, solution


def _say_playback(playback: "Playback") -> None:
    from surefoot.cli.summary import shown
    from surefoot.text import count, number

    verdict, captions = playback.verdict, playback.captions
    say(f"{'Held' if verdict.held else 'Broken'}: {verdict.message}")
    facts = {"cost": verdict.cost, **verdict.metrics}
    say_table([], [(name, shown(value)) for name, value in facts.items()])
    if captions:
        story = [(number(caption.time), caption.text) for caption in captions[:_MOST_CAPTIONS]]
        if len(captions) > len(story):
            story.append(("", f"and {count(len(captions) - len(story), 'more step')}"))
        say_table(["time", "what happens"], story)
