"""Time and the capacities in one form: something used on edges and bounded at nodes."""

from dataclasses import dataclass

import numpy as np

from surefoot.arrays import Floats
from surefoot.model.column import matching_name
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
    deviation = _deviation(instance, "time", time)
    resources = [
        Resource("arrival time", time, deviation, instance.nodes["earliest"], latest, True)
    ]
    for name, limit in (instance.params["limits"] or {}).items():
        use = _amounts(instance, name)
        bounds = np.zeros_like(latest), np.full_like(latest, limit)
        resources.append(Resource(name, use, _deviation(instance, name, use), *bounds))
    return resources


def limited_resources(instance: Instance) -> list[Resource]:
    return [resource for resource in instance.derived(read_resources) if resource.is_limited]


def is_plain_sum(opens: Floats, closes: Floats, source: int, target: int) -> bool:
    """Whether nobody ever waits and only the total at the target counts, as with a capacity."""
    closes_early = closes < closes[target]
    closes_early[source] = False
    return bool(opens.max() <= opens[source] and not closes_early.any())


def _amounts(instance: Instance, name: str) -> Floats:
    return instance.edge_attribute(Field(name, Kind.NUMBER, "", default=0, minimum=0))


def _deviation(instance: Instance, name: str, use: Floats) -> Floats:
    """The deviation that each edge states, or else the one that `deviation_ratio` gives it."""
    columns, by_ratio = instance.problem.edges, (instance.params["deviation_ratio"] or 0) * use
    stated = matching_name(f"{name}_deviation", columns)
    # Loose matching drops a unit and what follows it, so may take "load (t)" for its deviation.
    if stated is None or stated == matching_name(name, columns):
        return by_ratio
    values = instance.edges["time_deviation"] if name == "time" else _amounts(instance, stated)
    return np.where(columns[stated].mask, values, by_ratio)
