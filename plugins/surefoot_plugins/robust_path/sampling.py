"""How often a path breaks a limit under random deviations."""

from collections.abc import Iterator, Sequence

import numpy as np

from surefoot.arrays import Array
from surefoot.plugin import Instance
from surefoot_plugins.robust_path.resources import limited_resources
from surefoot_plugins.robust_path.trips import amounts

_NUMBERS_AT_ONCE = 250_000


def break_rates(
    instance: Instance, paths: Sequence[tuple[Array, Array]], samples: int
) -> Iterator[tuple[int, list[float]]]:
    """After each batch, the trips driven so far and the share in which each path broke a limit.

    A path is its nodes and its edges. Each resource deviates on each edge independently, and
    uniformly between minus and plus its deviation. Paths meet the same deviation on an edge that
    they share.
    """
    random = np.random.default_rng(instance.params["seed"])
    resources = limited_resources(instance)
    allowed = [resource.allowed(instance.params["source"]) for resource in resources]
    used = np.unique(np.concatenate([edges for _, edges in paths]))
    batch = _NUMBERS_AT_ONCE // (len(used) + 1) + 1
    breaks = np.zeros(len(paths))
    for done in range(0, samples, batch):
        size = min(batch, samples - done)
        broken = np.zeros((len(paths), size), dtype=bool)
        for resource, limit in zip(resources, allowed, strict=True):
            shares = random.uniform(-1, 1, (size, len(used)))
            drawn = resource.use[used] + shares * resource.deviation[used]
            for index, (nodes, edges) in enumerate(paths):
                use = drawn[:, np.searchsorted(used, edges)]
                if resource.is_time:
                    broken[index] |= (amounts(use, resource.opens[nodes]) > limit[nodes]).any(
                        axis=1
                    )
                else:
                    broken[index] |= use.sum(axis=1) > limit[nodes[-1]]
        breaks += broken.sum(axis=1)
        yield done + size, (breaks / (done + size)).tolist()
