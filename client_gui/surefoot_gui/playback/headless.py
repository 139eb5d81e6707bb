"""Reads, solves, simulates and films, as the command line says."""

import argparse
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from surefoot.cli.arguments import disruptions, parameters
from surefoot.cli.engines import Remote
from surefoot.cli.output import say
from surefoot.cli.reading import Reading
from surefoot.client import Client
from surefoot.errors import InvalidProblem, SurefootError
from surefoot.files.reading import load_solution
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.private_server import PrivateServer
from surefoot.text import unknown_name
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.labels import Labels
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.playback.film import Film
from surefoot_gui.playback.film_settings import FilmSettings
from surefoot_gui.playback.show import Challenge, simulate_show
from surefoot_gui.server_settings import ServerSettings
from surefoot_gui.theme import THEMES


def film_without_window(arguments: argparse.Namespace, settings: FilmSettings) -> None:
    with ExitStack() as stack:
        client = _connect(arguments, stack)
        problem, solution = _read(arguments, client)
        chosen = tuple(disruptions(problem, arguments.delay, arguments.fail))
        if solution is None:
            solution = _solve(arguments, client, problem)
        challenge = Challenge(chosen, arguments.worst_case, arguments.compare)
        show = simulate_show(client, problem, solution, challenge)
        declaration = Remote(client).declarations[solution.solver]

    if QGuiApplication.instance() is None:
        QGuiApplication([])
    labels = Labels.usual(problem.with_params(solution.overrides.get("params") or {}), declaration)
    scene = Scene(Geometry.of(problem), THEMES[arguments.theme or "light"], labels)
    Film(show, scene, settings).write(arguments.export)
    for sampler in show.samplers:
        say(": ".join(filter(None, [show.title_of(sampler), sampler.playback.verdict.message])))
    say(f"Wrote {arguments.export} ({arguments.export.stat().st_size / 1000:.0f} kB).")


def _connect(arguments: argparse.Namespace, stack: ExitStack) -> Client:
    if arguments.server:
        return stack.enter_context(ServerSettings.from_arguments(arguments).connect())
    return stack.enter_context(stack.enter_context(PrivateServer(workers=1)).client())


def _read(arguments: argparse.Namespace, client: Client) -> tuple[Problem, Solution | None]:
    """The problem, and the saved solution if one was given, with the flags it records."""
    reading = Reading.of(arguments.from_, arguments.input, arguments.map)
    solution, solver = None, arguments.solver
    if arguments.solution is not None:
        solution = load_solution(arguments.solution)
        reading, solver = reading.over(solution.overrides), solver or solution.solver or None
    if arguments.example is None:
        problem = reading.load(Path(arguments.file), solver, Remote(client))
    else:
        examples = {one.name: one for solver in client.solvers() for one in solver.examples}
        if arguments.example not in examples:
            raise InvalidProblem(unknown_name("example", arguments.example, examples))
        problem = examples[arguments.example].problem
    if solution is not None:
        params = {**(solution.overrides.get("params") or {}), **parameters(arguments.param)}
        solver = solver or problem.solver or ""
        solution = replace(solution, solver=solver, overrides={"params": params})
    return problem, solution


def _solve(arguments: argparse.Namespace, client: Client, problem: Problem) -> Solution:
    params = parameters(arguments.param)
    solution = client.solve(problem, arguments.solver, time_limit=arguments.time_limit, **params)
    if not solution.has_plan:
        raise SurefootError(f"There is no plan to film. {solution.message}")
    return solution
