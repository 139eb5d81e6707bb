"""Label setting with robust labels (the paper's section 5), guided by lower bounds."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot_plugins.robust_path import labels
from surefoot_plugins.robust_path.budget import Budget
from surefoot_plugins.robust_path.clock_costs import NO_CLOCK_COSTS, clock_costs
from surefoot_plugins.robust_path.lagrangian import affordable_part, best_pricing, costs_to_go
from surefoot_plugins.robust_path.network import Network
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.tightening import latest_amounts, robust_arcs, usable_part

_STEPS_BETWEEN_REPORTS = 20_000
_NUMBERS_A_LABEL = 9
_LEAST_NUMBERS = 2_000_000
_MOST_LATEST_AMOUNTS = 8_000_000
_MOST_DEVIATIONS_AHEAD = 200
_QUICK_LABELS = 2_000
_LONGER = 1.03
_FIRST_BEAM = 2
_LABELS_BEFORE_WIDER_BEAM = 400_000
# A label that has used more than its share is bounded best by higher prices, and conversely.
_PRICE_FACTORS = (0.0, 0.6, 0.85, 1.0, 1.2, 1.7)


class Outcome(NamedTuple):
    """The cheapest path within the search's cutoff, if one was found, and a bound on its cost."""

    arcs: Indices | None
    bound: float


def try_quickly(network: Network, search: Search) -> None:
    """Search with only the cheap bounds, for about as long as better ones would take to find."""
    guide = make_guide(network, None)
    most = _QUICK_LABELS + len(network.cost) // 3
    _conclude(network, search, set_labels(network, guide, search, most=most))


def solve_by_labels(network: Network, search: Search) -> None:
    """Search with every bound, and with labels no longer than the paths in question need.

    A budget that stops growing after some length is a relaxation with shorter labels. Its best
    path is the answer unless it is longer than that, and breaks a limit for it.
    """
    if search.is_over:
        return
    prices, bound = best_pricing(network, search)
    search.raise_bound(bound)
    if search.arcs is None and not search.is_over:
        _offer_frugal_path(network, search)
    length = network.node_count if search.arcs is None else len(search.arcs)
    while not search.is_over:
        network = usable_part(affordable_part(network, prices, search.cutoff))
        budget = Budget(network.budget.by_length[: math.ceil(_LONGER * length) + 1])
        outcome = _search_with_beams(replace(network, budget=budget), prices, search)
        if outcome.arcs is None or len(budget.by_length) == len(network.budget.by_length):
            _conclude(network, search, outcome)
            return
        search.offer(network, outcome.arcs)
        search.raise_bound(outcome.bound)
        length = max(len(outcome.arcs), length + 1)


def _search_with_beams(network: Network, prices: Floats, search: Search) -> Outcome:
    """Narrow searches, ever wider, supply paths to prune with, and to return if stopped."""
    latest = latest_amounts(network, _affordable_depth(network))
    usual = worst = NO_CLOCK_COSTS
    if network.has_windows:
        stop_flag = search.context.stop_flag
        usable, earliest, latest_usual = robust_arcs(network, latest)
        network = network.closing(~usable)
        usual = clock_costs(network, earliest, latest_usual, NO_CLOCK_COSTS, stop_flag)
        if network.budget.largest:
            worst = clock_costs(network, earliest, latest[:, 0, 0], usual, stop_flag)
    guide = make_guide(network, prices, latest)._replace(by_usual_time=usual, by_worst_time=worst)
    width, due = _FIRST_BEAM, 0

    def on_pause(bound: float, made: int) -> None:
        nonlocal width, due
        search.raise_bound(bound)
        if made >= due:
            most = search.max_labels // 4 + 1
            arcs, _ = set_labels(network, guide, search, most=most, per_node=width)
            if arcs is not None:
                search.offer(network, arcs)
            width, due = 4 * width, max(4 * due, _LABELS_BEFORE_WIDER_BEAM)

    on_pause(search.bound, 0)
    return set_labels(network, guide, search, on_pause=on_pause)


def _offer_frugal_path(network: Network, search: Search) -> None:
    """A narrow search that ignores cost is the likeliest to find some path."""
    frugal = network.costed_by_use()
    aside = Search(frugal, search.context, search.max_labels)
    guide = make_guide(frugal, None)
    arcs, _ = set_labels(frugal, guide, aside, per_node=_FIRST_BEAM)
    if arcs is not None:
        search.offer(network, arcs)


def make_guide(
    network: Network, prices: Floats | None, latest: Floats | None = None
) -> labels.Guide:
    """Without `latest`, the guide looks one deviation ahead."""
    pricings = np.zeros((1, network.resource_count))
    if prices is not None and prices.any():
        pricings = np.outer(_PRICE_FACTORS, prices)
    if latest is None:
        latest = latest_amounts(network, 1)
    return labels.Guide(
        latest, pricings, costs_to_go(network, pricings), NO_CLOCK_COSTS, NO_CLOCK_COSTS
    )


def set_labels(
    network: Network,
    guide: labels.Guide,
    search: Search,
    *,
    most: float = math.inf,
    per_node: int = 2**31 - 1,
    on_pause: Callable[[float, int], None] | None = None,
) -> Outcome:
    """The cheapest path that keeps the network's limits, by best-first label setting.

    Costs and uses must not be negative; a path that returns to a node is then dominated, so paths
    are simple. The number of labels can grow exponentially in the budget, and is capped by `most`
    and by the search. With `per_node`, the search is a heuristic and its bound means nothing.
    `on_pause` hears of the bound and the number of labels now and then.
    """
    rules = _rules_of(network)
    most = max(1, int(min(most, search.max_labels, search.effort - search.labels)))
    ample = most * (rules.longest_record + 4 * labels.DIGEST)
    numbers = min(ample, max(most * _NUMBERS_A_LABEL, _LEAST_NUMBERS)) + 2 * rules.longest_record
    starts = network.opens[:, network.source]
    store = labels.new_store(starts, network.source, network.node_count, most, numbers, per_node)
    context, state = search.context, labels.PAUSED
    while state == labels.PAUSED and not context.stopped:
        state = labels.advance(
            rules, guide, store, search.cutoff, _STEPS_BETWEEN_REPORTS, context.stop_flag
        )
        if on_pause is not None and state == labels.PAUSED:
            on_pause(float(store.bound[0]), int(store.counts[labels.MADE]))
    search.labels += int(store.counts[labels.MADE])
    if state >= 0:
        arcs = labels.arcs_of(store, state)
        return Outcome(arcs, float(network.cost[arcs].sum()))
    return Outcome(None, math.inf if state == labels.EXHAUSTED else float(store.bound[0]))


def _affordable_depth(network: Network) -> int:
    return min(_MOST_LATEST_AMOUNTS // max(network.opens.size, 1), _MOST_DEVIATIONS_AHEAD)


def _conclude(network: Network, search: Search, outcome: Outcome) -> None:
    if outcome.arcs is not None and outcome.bound <= search.cutoff:
        search.take(network, outcome.arcs)
    search.raise_bound(outcome.bound)


def _rules_of(network: Network) -> labels.Rules:
    budget = network.budget
    levels = budget.levels(np.minimum(budget.by_length, network.node_count))
    widths = np.where(network.deviation.any(axis=1), levels[-1] + 1, min(levels[-1] + 1, 3))
    return labels.Rules(
        graph=network.forward,
        tails=network.tails,
        heads=network.heads,
        cost=network.cost,
        use=network.use,
        deviation=network.deviation,
        opens=network.opens,
        levels=levels,
        fraction=budget.fraction,
        target=network.target,
        longest_record=labels.HEADER + int((widths + 1).sum()),
    )
