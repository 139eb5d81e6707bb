"""Picks the stages of a search."""

from surefoot_plugins.robust_path.decomposition import decomposable_rows, solve_by_decomposition
from surefoot_plugins.robust_path.label_setting import solve_by_labels, try_quickly
from surefoot_plugins.robust_path.search import Search
from surefoot_plugins.robust_path.tightening import usable_part

_MOST_TO_DECOMPOSE = 3
"""The boxes multiply with each capacity. With more than this, labels do better."""


def run(search: Search, method: str) -> Search:
    """Search until the answer is proved, or time or room runs out. Returns `search`."""
    network = usable_part(search.network)
    if method != "decomposition":
        try_quickly(network, search)
    if search.is_over:
        return search
    if method != "label-setting" and 0 < len(decomposable_rows(network)) <= _MOST_TO_DECOMPOSE:
        solve_by_decomposition(network, search)
    else:
        solve_by_labels(network, search)
    return search
