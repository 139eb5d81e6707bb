"""A stranger's solver: it searches until cancelled, and one of its charts is wrongly declared."""

import time

from surefoot import plugin as sf


def solve(instance, context):
    for offer in (9, 7, 6):
        context.progress(objective=offer, bound=10 - offer)
        time.sleep(0.2)
    while not context.stopped:
        time.sleep(0.01)
    offers = sf.Table({"who": ["<b>Ann</b>", "Bob"], "price": [6, float("inf")]})
    return sf.Solution(status=sf.Status.FEASIBLE, objective=6, bound=4, tables={"offers": offers})


def simulate(instance, solution, scenario):
    return sf.Playback(verdict=sf.Verdict(True, "Nothing moves."), start=0, end=0, styles=[])


DECLARATION = sf.Declaration(
    name="haggling",
    title="Haggling",
    question="What is the lowest price?",
    objective="the price",
    tables={"offers": "Each offer."},
    charts=[
        sf.Chart(sf.ChartKind.BARS, "Offers", "offers", {"label": "who", "value": "price"}),
        sf.Chart(sf.ChartKind.CURVE, "Misfit", "offers", {"x": "who", "y": "price"}),
    ],
)


@sf.hookimpl
def surefoot_solvers():
    return [
        sf.Solver(declaration=DECLARATION, solve=solve, verify=lambda *_: None, simulate=simulate)
    ]
