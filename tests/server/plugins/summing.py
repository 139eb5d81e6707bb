"""A solver that adds up edge weights, and misbehaves on request."""

import ctypes
import os
import signal
import subprocess
import sys
import time

import numpy as np

from surefoot import compile_clock
from surefoot import plugin as sf


def spin(context):
    while not context.stopped:
        context.progress(f"{context.threads} threads", bound=0)
        time.sleep(0.01)


def burn(context):
    while not context.stopped:
        sum(range(10_000))


def eat_memory(_context):
    held = []
    for _ in range(100):
        held.append(np.ones(2**20))
        time.sleep(0.01)
    time.sleep(60)


def pretend_to_compile(_context):
    compile_clock.current.stopwatch.pause()
    time.sleep(6)
    compile_clock.current.stopwatch.resume()


def start_a_child(context):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    context.notice(str(child.pid))
    time.sleep(120)


ACTS = {
    "answer": lambda context: None,
    "search": spin,
    "burn": burn,
    "raise": lambda context: 1 / 0,
    "exit": lambda context: os._exit(3),
    "segfault": lambda context: ctypes.string_at(0),
    "kill": lambda context: os.kill(os.getpid(), signal.SIGKILL),
    "hang": lambda context: time.sleep(120),
    # PyDLL keeps the GIL, so no other thread of the worker runs.
    "freeze": lambda context: ctypes.PyDLL(None).sleep(120),
    "eat": eat_memory,
    "compile": pretend_to_compile,
    "spawn": start_a_child,
    "print": lambda context: print("noise", flush=True),
    "notice": lambda context: context.notice("Mind the gap."),
    "lie": lambda context: None,
}


def total(instance):
    return float(instance.edges["weight"].sum()) * instance.params["factor"]


def validate(instance):
    if instance.params["factor"] == 13:
        raise sf.InvalidProblem("Thirteen is unlucky.", "params.factor", edges=[0])


def solve(instance, context):
    act, worth = instance.params["act"], total(instance)
    context.improve(sf.Solution(status=sf.Status.FEASIBLE, objective=worth, message="First."))
    time.sleep(instance.params["sleep"])
    ACTS[act](context)
    return sf.Solution(
        status=sf.Status.FEASIBLE if act == "search" else sf.Status.OPTIMAL,
        objective=worth + (act == "lie"),
        message="Summed.",
        metrics={"worker": os.getpid()} if instance.params["tell"] else {},
        edges={"share": instance.edges["weight"] * instance.params["factor"]},
    )


def verify(instance, solution):
    sf.require_equal("The objective", solution.objective, total(instance))


def simulate(instance, solution, scenario):
    problem = instance.problem
    edges = np.arange(problem.edge_count)
    late = sum(disruption.delay for disruption in scenario.disruptions)
    return sf.Playback(
        verdict=sf.Verdict(late == 0, "Played.", solution.objective + late, {"late": late}),
        start=0,
        end=problem.edge_count,
        styles=[sf.Style("On its way", sf.Tone.PLAN)],
        movers=["walker"],
        legs=sf.Legs(0, edges, problem.sources, problem.targets, edges, edges + 1),
        edge_states=sf.States(edges, -np.inf, np.inf, 0),
        captions=[sf.Caption(0, "Off we go.")],
        disruptions=scenario.disruptions,
        tables={"steps": sf.Table({"edge": edges})},
    )


def example():
    return sf.Problem.from_arrays("abc", [0, 1], [1, 2], edges={"weight": [1, 2]})


DECLARATION = sf.Declaration(
    name="summing",
    title="Sum of weights",
    question="What do the edges weigh?",
    objective="the total weight",
    parameters=[
        sf.Field("factor", sf.Kind.NUMBER, "Scales the sum.", default=1, minimum=0),
        sf.Field("act", sf.Kind.CHOICE, "What to do.", default="answer", choices=list(ACTS)),
        sf.Field("sleep", sf.Kind.NUMBER, "Seconds to dawdle.", default=0, minimum=0),
        sf.Field("tell", sf.Kind.FLAG, "Report the worker's process id.", default=False),
    ],
    edge_attributes=[sf.Field("weight", sf.Kind.NUMBER, "To add up.", required=True, minimum=0)],
    tables={"steps": "Each edge."},
    charts=[sf.Chart(sf.ChartKind.BARS, "Steps", "steps", {"label": "edge", "value": "edge"})],
    simulates_delays=True,
)


@sf.hookimpl
def surefoot_solvers():
    return [
        sf.Solver(
            declaration=DECLARATION,
            validate=validate,
            solve=solve,
            verify=verify,
            simulate=simulate,
            examples=[sf.Example("two-weights", "Two weights", "What is 1 + 2?", example)],
        )
    ]
