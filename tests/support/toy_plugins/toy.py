"""A solver that behaves, or misbehaves, as its parameters say. Its objective is `value`."""

import os
import time

from surefoot import plugin as sf

FAULTS = ("none", "raises", "lies", "streams-a-lie", "crashes", "waits", "bad-playback")


def answer(value, status=sf.Status.OPTIMAL):
    return sf.Solution(status=status, objective=value, message="Done.", metrics={"half": value / 2})


def solve(instance, context):
    value, fault = instance.params["value"] * instance.params["times"], instance.params["fault"]
    if instance.params["log"]:
        with open(instance.params["log"], "a") as log:  # noqa: PTH123
            log.write(f"{value}\n")
    time.sleep(instance.params["sleep"])
    if fault == "raises":
        raise KeyError("oops")
    if fault == "crashes":
        os._exit(3)
    if fault in ("waits", "streams-a-lie"):
        context.progress("Searching", bound=value - 1)
        context.improve(lambda: answer(value + (fault != "waits"), sf.Status.FEASIBLE))
        context.notice("Waiting to be stopped.")
        while not context.stopped:
            time.sleep(0.005)
        return answer(value, sf.Status.FEASIBLE)
    return answer(value + (fault == "lies"))


def verify(instance, solution):
    expected = instance.params["value"] * instance.params["times"]
    sf.require_equal("The objective", solution.objective, expected)


def simulate(instance, solution, scenario):
    edge = 99 if instance.params["fault"] == "bad-playback" else 0
    return sf.Playback(
        verdict=sf.Verdict(True, "Fine."),
        start=0,
        end=1,
        styles=[sf.Style("Late", sf.Tone.WARNING)],
        edge_states=sf.States(edge, 0, 1, 0),
    )


@sf.hookimpl
def surefoot_solvers():
    declaration = sf.Declaration(
        name="toy",
        title="Toy",
        question="What is the value?",
        objective="The value",
        parameters=[
            sf.Field("value", sf.Kind.NUMBER, "The objective.", default=1, minimum=0),
            sf.Field("times", sf.Kind.WHOLE, "A factor.", default=1),
            sf.Field("fault", sf.Kind.CHOICE, "What goes wrong.", default="none", choices=FAULTS),
            sf.Field("sleep", sf.Kind.NUMBER, "Seconds to take.", default=0),
            sf.Field("log", sf.Kind.TEXT, "A file that gets a line for each solve."),
        ],
        metrics=[sf.Field("half", sf.Kind.NUMBER, "Half of it.")],
        simulates_delays=True,
    )
    return [sf.Solver(declaration=declaration, solve=solve, verify=verify, simulate=simulate)]
