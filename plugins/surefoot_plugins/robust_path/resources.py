"""Time and the capacities in one form: something used on edges and bounded at nodes."""

from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Floats
from surefoot.plugin import Field, Instance, Kind

ROUNDING = 1e-12
"""The share by which a sum of fractions may pass its limit: 0.1 + 0.2 fits in 0.3."""


@dataclass(frozen=True, eq=False)
class Resource:
    """The amount starts at the source's `opens`, and rises to `opens` at each node it reaches.

    It must never pass `closes`. A capacity opens at 0 and closes at its limit everywhere.
    """

    name: str
    use: Floats
    deviation: Floats
    opens: Floats
    closes: Floats
    is_time: bool = False

    @property
    def is_limited(self) -> bool:
        return bool(np.isfinite(self.closes).any())

    def allowed(self, source: int, rounding: float = ROUNDING) -> Floats:
        """`closes` with room for rounding."""
        return self.closes + rounding * np.maximum(np.abs(self.closes), abs(self.opens[source]))


def read_resources(instance: Instance) -> list[Resource]:
    """Time first, then each capacity. Use it through `instance.derived`."""
    latest = instance.nodes["latest"]
    if instance.params["deadline"] is not None:
        latest = latest.copy()
        latest[instance.params["target"]] = instance.params["deadline"]
    time = instance.edges["time"]
    deviation = _with_ratio(instance, "time", time, instance.edges["time_deviation"])
    resources = [
        Resource("arrival time", time, deviation, instance.nodes["earliest"], latest, True)
    ]
    for name, limit in (instance.params["limits"] or {}).items():
        use, stated = (
            instance.edge_attribute(Field(column, Kind.NUMBER, "", default=0, minimum=0))
            for column in (name, f"{name}_deviation")
        )
        deviation = _with_ratio(instance, name, use, stated)
        bounds = np.zeros_like(latest), np.full_like(latest, limit)
        resources.append(Resource(name, use, deviation, *bounds))
    return resources


def limited_resources(instance: Instance) -> list[Resource]:
    return [resource for resource in instance.derived(read_resources) if resource.is_limited]


def is_plain_sum(opens: Floats, closes: Floats, source: int, target: int) -> bool:
    """Whether nobody ever waits and only the total at the target counts, as with a capacity."""
    closes_early = closes < closes[target]
    closes_early[source] = False
    return bool(opens.max() <= opens[source] and not closes_early.any())


def _with_ratio(instance: Instance, name: str, use: Floats, stated: Floats) -> Floats:
    ratio = instance.params["deviation_ratio"]
    if not ratio:
        return stated
    column = instance.problem.edges.get(f"{name}_deviation")
    return ratio * use if column is None else np.where(column.mask, stated, ratio * use)
