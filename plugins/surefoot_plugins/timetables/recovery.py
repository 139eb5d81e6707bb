"""Recovery: events move later, as little as possible, until every activity has its time."""

from collections.abc import Iterable

from surefoot.arrays import Floats
from surefoot.plugin import Disruption
from surefoot_plugins.timetables.network import Network
from surefoot_plugins.timetables.promise import Promise


def full_delays(activities: Iterable[int], promise: Promise) -> list[Disruption]:
    """Each of these activities as late as it may be."""
    return [Disruption(int(activity), promise.max_delay) for activity in activities]


def durations_after(network: Network, disruptions: Iterable[Disruption]) -> Floats:
    """Delays of the same activity add up."""
    durations = network.durations.copy()
    for disruption in disruptions:
        durations[disruption.edge] += disruption.delay or 0.0
    return durations


def lateness_after(network: Network, times: Floats, disruptions: Iterable[Disruption]) -> Floats:
    """How far the updating critical path method moves each event."""
    return network.schedule(durations_after(network, disruptions), times) - times


def recovery_metrics(
    network: Network, promise: Promise, times: Floats, worst: Iterable[Disruption]
) -> dict[str, float]:
    lateness = lateness_after(network, times, worst)
    moved = lateness[lateness > promise.tolerance]
    return {"worst_affected": len(moved), "worst_total_delay": tidy(moved.sum())}


def tidy(amount: float) -> float:
    """Without the last digits, where rounding turns 30 into 29.99999999999."""
    return float(f"{amount:.10g}")
