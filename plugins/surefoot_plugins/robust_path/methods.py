"""Picks the stages of a search."""

import numpy as np

from surefoot_plugins.robust_path.decomposition import solve_by_decomposition
from surefoot_plugins.robust_path.label_setting import solve_by_labels, try_quickly
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.tightening import usable_part

_LABELS_BEFORE_DECOMPOSING = 25_000
"""Doubled for each capacity that can deviate, since the boxes multiply with each."""


def run(search: Search, method: str) -> Search:
    """Search until the answer is proved, or time or room runs out. Returns `search`."""
    network = usable_part(search.network)
    deviating = int(np.count_nonzero(network.deviation.any(axis=1)))
    if method != "decomposition":
        try_quickly(network, search)
    if method == "label-setting" or network.has_windows or not deviating:
        solve_by_labels(network, search)
        return search
    if method == "auto":
        with search.at_most(_LABELS_BEFORE_DECOMPOSING * 2 ** min(deviating, 30)):
            solve_by_labels(network, search)
    solve_by_decomposition(network, search)
    return search
