"""Label setting with robust labels (the paper's section 5), guided by lower bounds."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot_plugins.robust_path import labels
from surefoot_plugins.robust_path.lagrangian import affordable_part, best_pricing, costs_to_go
from surefoot_plugins.robust_path.network import Network
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.tightening import latest_amounts, usable_part

_STEPS_BETWEEN_REPORTS = 20_000
_NUMBERS_A_LABEL = 9
_LEAST_NUMBERS = 2_000_000
_MOST_LATEST_AMOUNTS = 8_000_000
_QUICK_LABELS = 2_000
_BEAM_WIDTHS = (2, 16)
# A label that has used more than its share is bounded best by higher prices, and conversely.
_PRICE_FACTORS = (0.0, 0.6, 0.85, 1.0, 1.2, 1.7)


class Outcome(NamedTuple):
    """The cheapest path within the search's cutoff, if one was found, and a bound on its cost."""

    arcs: Indices | None
    bound: float


def try_quickly(network: Network, search: Search) -> None:
    """Search with only the cheap bounds, for about as long as better ones would take to find."""
    guide = make_guide(network, None, most_deviations=1)
    most = _QUICK_LABELS + len(network.cost)
    _conclude(network, search, set_labels(network, guide, search, most=most))


def solve_by_labels(network: Network, search: Search) -> None:
    """Search with every bound, after a narrow search for a good path to prune with."""
    prices, bound = best_pricing(network, search)
    search.raise_bound(bound)
    for width in (*_BEAM_WIDTHS, None):
        if search.is_over:
            return
        network = usable_part(affordable_part(network, prices, search.cutoff))
        guide = make_guide(network, prices)
        if width is None:
            outcome = set_labels(network, guide, search, on_bound=search.raise_bound)
            _conclude(network, search, outcome)
        elif (arcs := set_labels(network, guide, search, per_node=width).arcs) is not None:
            search.offer(network, arcs)


def make_guide(
    network: Network, prices: Floats | None, most_deviations: int | None = None
) -> labels.Guide:
    if most_deviations is None:
        most_deviations = min(_MOST_LATEST_AMOUNTS // max(network.opens.size, 1), 200)
    pricings = np.zeros((1, network.resource_count))
    if prices is not None and prices.any():
        pricings = np.outer(_PRICE_FACTORS, prices)
    latest = latest_amounts(network, most_deviations)
    return labels.Guide(latest, pricings, costs_to_go(network, pricings))


def set_labels(
    network: Network,
    guide: labels.Guide,
    search: Search,
    *,
    most: float = math.inf,
    per_node: int = 2**31 - 1,
    on_bound: Callable[[float], None] | None = None,
) -> Outcome:
    """The cheapest path that keeps the network's limits, by best-first label setting.

    Costs and uses must not be negative; a path that returns to a node is then dominated, so paths
    are simple. The number of labels can grow exponentially in the budget, and is capped by `most`
    and by the search. With `per_node`, the search is a heuristic and its bound means nothing.
    """
    rules = _rules_of(network)
    most = max(1, int(min(most, search.max_labels, search.effort - search.labels)))
    numbers = min(most * rules.longest_record, max(most * _NUMBERS_A_LABEL, _LEAST_NUMBERS))
    starts = network.opens[:, network.source]
    numbers += 2 * rules.longest_record
    store = labels.new_store(starts, network.source, network.node_count, most, numbers, per_node)
    context, state = search.context, labels.PAUSED
    while state == labels.PAUSED and not context.stopped:
        state = labels.advance(
            rules, guide, store, search.cutoff, _STEPS_BETWEEN_REPORTS, context.stop_flag
        )
        if on_bound is not None:
            on_bound(float(store.bound[0]))
    search.labels += int(store.counts[labels.MADE])
    if state >= 0:
        arcs = labels.arcs_of(store, state)
        return Outcome(arcs, float(network.cost[arcs].sum()))
    return Outcome(None, math.inf if state == labels.EXHAUSTED else float(store.bound[0]))


def _conclude(network: Network, search: Search, outcome: Outcome) -> None:
    if outcome.arcs is not None:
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
