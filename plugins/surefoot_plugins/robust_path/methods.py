"""Picks the stages of a search."""

import numpy as np

from surefoot_plugins.robust_path.decomposition import solve_by_decomposition
from surefoot_plugins.robust_path.label_setting import solve_by_labels, try_quickly
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.tightening import usable_part

_MOST_TO_DECOMPOSE = 3
"""The boxes multiply with each capacity. With more than this, labels do better."""
_LABELS_BEFORE_DECOMPOSING = 300_000


def run(search: Search, method: str) -> Search:
    """Search until the answer is proved, or time or room runs out. Returns `search`."""
    network = usable_part(search.network)
    deviating = np.count_nonzero(network.deviation.any(axis=1))
    decomposes = 0 < deviating <= _MOST_TO_DECOMPOSE and not network.has_windows
    if method != "decomposition":
        try_quickly(network, search)
    if method == "label-setting" or not decomposes:
        solve_by_labels(network, search)
        return search
    if method == "auto":
        with search.at_most(_LABELS_BEFORE_DECOMPOSING + len(network.cost)):
            solve_by_labels(network, search)
    solve_by_decomposition(network, search)
    return search
