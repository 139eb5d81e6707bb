"""Robust capacities as a family of problems without deviations: the paper's Theorems 2 and 3.

With budget Γ, a path's worst use is the least, over thresholds θ ≥ 0, of
Γθ + Σ (use + max(deviation − θ, 0)), and some deviation or 0 is a best θ. So each choice of θ gives
an ordinary capacity. A budget that grows along the path is a further choice: a Γ, with the most
edges that it allows.

The paper solves every choice. Here a box of choices has one relaxation, with the least Γθ and the
greatest θ, and boxes are split best first, so that most are dismissed whole.
"""

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from surefoot.arrays import Floats, Indices
from surefoot_plugins.robust_path.budget import Budget
from surefoot_plugins.robust_path.label_setting import make_guide, set_labels
from surefoot_plugins.robust_path.lagrangian import affordable_part, best_pricing
from surefoot_plugins.robust_path.network import Network
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.tightening import usable_part

_NARROW = 0.2
"""A box is searched once its relaxation errs by at most this share of an average arc's peak."""
_BYTES_A_LABEL = 100
_BYTES_A_BOX = 500


@dataclass(order=True, frozen=True)
class _Box:
    """The budgets, then each capacity's thresholds, still to try, and the arcs still of use."""

    bound: float
    choices: tuple[Floats, ...] = field(compare=False)
    arcs: Indices = field(compare=False)
    prices: Floats | None = field(compare=False, default=None)

    @property
    def size(self) -> int:
        return _BYTES_A_BOX + self.arcs.nbytes


def solve_by_decomposition(network: Network, search: Search) -> None:
    """Search `network`, which is a part of the search's own, by branch and bound over boxes.

    Every resource must be a plain sum: time windows do not decompose.
    """
    if not search.is_over:
        _Decomposition(network, search).run()


class _Decomposition:
    def __init__(self, network: Network, search: Search) -> None:
        self._search = search
        self._rows = np.flatnonzero(network.deviation.any(axis=1)).tolist()
        self._budget = network.budget
        self._mean_peaks = [(network.use[r] + network.deviation[r]).mean() for r in self._rows]
        thresholds = (np.unique(np.append(network.deviation[row], 0.0)) for row in self._rows)
        choices = (np.unique(self._budget.by_length), *thresholds)
        self._boxes = [_Box(search.bound, choices, network.origins)]
        self._bytes = self._boxes[0].size
        self._unfinished = math.inf
        """The least bound of a box that was given up for lack of room."""

    def run(self) -> None:
        search = self._search
        self._dive(self._boxes[0])
        while self._boxes and not search.is_over:
            self._explore(heapq.heappop(self._boxes))
            search.raise_bound(
                min(self._boxes[0].bound if self._boxes else math.inf, self._unfinished)
            )
            if self._boxes and self._boxes[0].bound > search.cutoff:
                return

    def _dive(self, box: _Box) -> None:
        """Follow the better half down to one choice. Its paths keep every limit, and prune well."""
        while not self._search.is_over and any(len(choice) > 1 for choice in box.choices):
            halves = [self._priced(half) for half in self._halves(box)]
            box = min(halves)
            if box.bound > self._search.cutoff:
                return
        if not self._search.is_over:
            self._searched(self._priced(box), per_node=32)

    def _explore(self, box: _Box) -> None:
        search, self._bytes = self._search, self._bytes - box.size
        box = self._priced(box)
        if box.bound > search.cutoff:
            return
        is_single = all(len(choice) == 1 for choice in box.choices)
        if is_single or sum(self._errors(box)) <= _NARROW:
            box = self._searched(box)
        if box.bound > search.cutoff:
            return
        if is_single or self._bytes + 2 * box.size > _BYTES_A_LABEL * search.max_labels:
            self._unfinished = min(self._unfinished, box.bound)
            return
        for half in self._halves(box):
            heapq.heappush(self._boxes, half)
            self._bytes += half.size

    def _priced(self, box: _Box) -> _Box:
        """The box with its Lagrangian bound, and without the arcs that this rules out."""
        relaxed = self._relaxation(box)
        if (relaxed.closes[:, relaxed.target] < relaxed.opens[:, relaxed.source]).any():
            return replace(box, bound=math.inf)
        prices, bound = best_pricing(relaxed, self._search, box.prices)
        if bound <= self._search.cutoff:
            relaxed = affordable_part(relaxed, prices, self._search.cutoff)
        return _Box(max(bound, box.bound), box.choices, relaxed.origins, prices)

    def _searched(self, box: _Box, per_node: int = 2**31 - 1) -> _Box:
        """The box with the cost of its relaxation's best path as its bound."""
        relaxed = usable_part(self._relaxation(box))
        guide = make_guide(relaxed, box.prices)
        arcs, bound = set_labels(relaxed, guide, self._search, per_node=per_node)
        if arcs is not None:
            self._search.offer(relaxed, arcs)
        return replace(box, bound=max(bound, box.bound), arcs=relaxed.origins)

    def _relaxation(self, box: _Box) -> Network:
        network = self._search.network.part(box.arcs)
        budgets, *thresholds = box.choices
        use, deviation, closes = network.use, network.deviation, network.closes
        for row, choice in zip(self._rows, thresholds, strict=True):
            use[row] += np.maximum(deviation[row] - choice[-1], 0)
            closes[row] = closes[row, network.target] - budgets[0] * choice[0]
        network = replace(network, deviation=np.zeros_like(use), budget=Budget.fixed(0))
        if self._budget.is_fixed:
            return network
        most_edges = np.searchsorted(self._budget.by_length, budgets[-1], side="right") - 1
        return replace(
            network,
            use=_with_row(use, 1),
            deviation=_with_row(network.deviation, 0),
            opens=_with_row(network.opens, 0),
            closes=_with_row(closes, most_edges + 1e-6),
        )

    def _errors(self, box: _Box) -> list[float]:
        """For each kind of choice, how far its range can make the relaxation err, in arcs."""
        budgets, *thresholds = box.choices
        scaled = [choice / peak for choice, peak in zip(thresholds, self._mean_peaks, strict=True)]
        middle = (budgets[0] + budgets[-1]) / 2
        return [
            (budgets[-1] - budgets[0]) * sum(choice[0] + choice[-1] for choice in scaled) / 2,
            *(middle * (choice[-1] - choice[0]) for choice in scaled),
        ]

    def _halves(self, box: _Box) -> list[_Box]:
        errors = self._errors(box)
        kinds = [kind for kind, choice in enumerate(box.choices) if len(choice) > 1]
        kind = max(kinds, key=errors.__getitem__)
        before, choice, after = box.choices[:kind], box.choices[kind], box.choices[kind + 1 :]
        cut = np.searchsorted(choice[1:-1], (choice[0] + choice[-1]) / 2) + 1
        return [replace(box, choices=(*before, half, *after)) for half in np.split(choice, [cut])]


def _with_row(rows: Floats, value: float) -> Floats:
    return np.vstack([rows, np.full((1, rows.shape[1]), value, dtype=np.float64)])
