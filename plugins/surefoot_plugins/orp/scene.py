"""Draws journeys as a playback: legs, states, captions and the time-distance diagram."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot.plugin import (
    Caption,
    Disruption,
    Instance,
    Legs,
    Playback,
    States,
    Style,
    Table,
    Tone,
    Verdict,
)
from surefoot.text import listing
from surefoot_plugins.orp.journey import Journey, Turn
from surefoot_plugins.orp.network import network_of
from surefoot_plugins.orp.survey import Survey
from surefoot_plugins.orp.wording import amount

_STYLES = (
    Style("Planned route", Tone.PLAN),
    Style("Detour", Tone.ALTERNATIVE),
    Style("Route given up", Tone.MUTED),
    Style("Failed, not yet noticed", Tone.WARNING),
    Style("Failed", Tone.BAD),
    Style("Failure noticed here", Tone.WARNING),
    Style("Stranded", Tone.BAD),
    Style("Destination", Tone.GOOD),
)
_PLAN, _DETOUR, _GIVEN_UP, _UNNOTICED, _FAILED, _NOTICED_HERE, _STRANDED, _DESTINATION = range(8)
# The playback runs on this much, so that the last thing to happen can be seen.
_AFTERMATH = 1.08


def draw(
    instance: Instance,
    journeys: Mapping[str, Journey],
    failures: Sequence[Disruption],
    verdict: Verdict,
    opening: str,
    by_failure: Table,
) -> Playback:
    """`journeys` are by the name of their traveller. `opening` is the first caption."""
    travellers = list(journeys.values())
    last = max(float(journey.times[-1]) for journey in travellers)
    end = last * _AFTERMATH or 1.0
    legs = Legs.join([_legs(mover, journey, end) for mover, journey in enumerate(travellers)])
    edges = [*map(_route_states, travellers), _failure_states(travellers, failures)]
    edge_states = States.join(edges)
    node_states = States.join(list(map(_node_states, travellers)))
    # The legend lists only what this playback shows.
    used = np.unique(np.concatenate([legs.style, edge_states.style, node_states.style]))
    for rows in (legs, edge_states, node_states):
        rows.style[:] = np.searchsorted(used, rows.style)
    return Playback(
        verdict=verdict,
        start=0.0,
        end=end,
        styles=[_STYLES[style] for style in used],
        movers=list(journeys),
        legs=legs,
        node_states=node_states,
        edge_states=edge_states,
        captions=_captions(instance, journeys, opening, _closing(instance, travellers, last)),
        disruptions=tuple(failures),
        tables={"trip": _trip_table(instance, journeys), "failures": by_failure},
    )


def failure_table(instance: Instance, edges: Indices, lengths: Floats) -> Table:
    """The chart of the trip's length under each failure that leaves a way on."""
    shown = np.isfinite(lengths)
    names = list(map(instance.problem.edge_name, edges[shown].tolist()))
    return Table({"edge": edges[shown], "name": names, "length": lengths[shown]})


def _closing(instance: Instance, journeys: Sequence[Journey], time: float) -> Caption:
    """What the last traveller's end adds to the captions of the turns."""
    if any(math.isinf(journey.cost) for journey in journeys):
        return Caption(time, "Stranded.")
    target = instance.problem.node_ids[instance.params["target"]]
    longest = amount(instance, max(journey.cost for journey in journeys))
    if len(journeys) == 1:
        return Caption(time, f"At {target} after {longest}.")
    return Caption(time, f"All are at {target} within {longest}.")


def _legs(mover: int, journey: Journey, end: float) -> Legs:
    walk, times = journey.walk, journey.times
    style = np.full(len(walk.nodes), _PLAN)
    if journey.turns:
        style[journey.turns[0].stop :] = _DETOUR
    style[-1] = _STRANDED if math.isinf(journey.cost) else _DESTINATION
    edges, heads = np.append(walk.edges, -1), np.append(walk.nodes[1:], walk.nodes[-1])
    return Legs(mover, edges, walk.nodes, heads, times, np.append(times[1:], end), style)


def _route_states(journey: Journey) -> States:
    states = [States(journey.plan.edges, -math.inf, math.inf, _PLAN)]
    for turn in journey.turns:
        time = journey.times[turn.stop]
        kept = [turn.edge] if turn.onward is None else np.append(turn.onward.edges, turn.edge)
        states.append(States(np.setdiff1d(turn.given_up, kept), time, math.inf, _GIVEN_UP))
        if turn.onward is not None:
            states.append(States(turn.onward.edges, time, math.inf, _DETOUR))
    return States.join(states)


def _failure_states(journeys: Sequence[Journey], failures: Sequence[Disruption]) -> States:
    noticed: dict[int, float] = {}
    for journey in journeys:
        for turn in journey.turns:
            noticed[turn.edge] = min(noticed.get(turn.edge, math.inf), journey.times[turn.stop])
    rows = []
    for failure in failures:
        start = -math.inf if failure.time is None else failure.time
        known = max(start, noticed.get(failure.edge, start))
        if known > max(start, 0):
            rows.append((failure.edge, start, known, _UNNOTICED))
        rows.append((failure.edge, known, math.inf, _FAILED))
    return States.from_rows(rows)


def _node_states(journey: Journey) -> States:
    nodes, times = journey.walk.nodes, journey.times
    rows = [(nodes[turn.stop], times[turn.stop], math.inf, _NOTICED_HERE) for turn in journey.turns]
    if math.isinf(journey.cost):
        rows.append((nodes[-1], times[-1], math.inf, _STRANDED))
    return States.from_rows([(journey.plan.nodes[-1], -math.inf, math.inf, _DESTINATION), *rows])


def _captions(
    instance: Instance, journeys: Mapping[str, Journey], opening: str, closing: Caption
) -> list[Caption]:
    sentences: dict[float, list[str]] = {}
    for name, journey in journeys.items():
        who = "the traveller" if len(journeys) == 1 else name.lower()
        for stop, group in groupby(journey.turns, lambda turn: turn.stop):
            news = _news(instance, who, int(journey.walk.nodes[stop]), list(group))
            sentences.setdefault(float(journey.times[stop]), []).append(news)
    sentences.setdefault(0.0, [opening])
    sentences.setdefault(closing.time, []).append(closing.text)
    return [Caption(time, " ".join(sentences[time])) for time in sorted(sentences)]


def _news(instance: Instance, who: str, node: int, turns: Sequence[Turn]) -> str:
    problem, lengths, onward = instance.problem, instance.edges["length"], turns[-1].onward
    failed = listing(problem.edge_name(turn.edge) for turn in turns)
    news = f"At {problem.node_ids[node]}, {who} learns that {failed} failed."
    if onward is None:
        return f"{news} There is no way on."
    detour, planned = lengths[onward.edges].sum(), lengths[turns[0].given_up].sum()
    return f"{news} {amount(instance, detour)} to go, not {amount(instance, planned)}."


def _trip_table(instance: Instance, journeys: Mapping[str, Journey]) -> Table:
    """Each stop's time against how much nearer to the target it is than the start."""
    problem, network = instance.problem, instance.derived(network_of)
    distance = Survey(network).tree.distance
    lines = {name: (journey.walk, journey.times) for name, journey in journeys.items()}
    first = next(iter(journeys.values()))
    if len(journeys) == 1 and first.turns:
        planned = first.plan.arrivals(instance.edges["length"].clip(min=0))
        lines = {"If nothing fails": (first.plan, planned), **lines}
    nodes = np.concatenate([walk.nodes for walk, _ in lines.values()])
    return Table(
        {
            "series": [name for name, (walk, _) in lines.items() for _ in range(len(walk.nodes))],
            "time": np.concatenate([times for _, times in lines.values()]),
            "progress": distance[nodes[0]] - distance[nodes],
            "node": problem.ids_of(nodes),
        }
    )
