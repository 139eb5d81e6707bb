"""Lays a network's stations out on one axis, for a time-distance diagram."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, groupby, pairwise

import numpy as np

from surefoot.arrays import Floats

_HEIGHT_TO_WIDTH = 0.5
_GAP_BETWEEN_LINES = 0.06
_MOST_STRETCH = 3


def station_distances(
    trips: Iterable[Sequence[str]], spacing: Callable[[str, str], float]
) -> dict[str, float]:
    """A place for each station such that most trips run straight along the axis.

    The trip with most stations goes first. Stations that a later trip passes between two placed
    ones are fitted in. A branch or a separate line gets a band of its own at the end.

    >>> station_distances(["ac", "abc", "cd"], lambda here, there: 2.0)
    {'a': 0.0, 'b': 2.0, 'c': 4.0, 'd': 6.0}
    """
    axis = _Axis(spacing)
    patterns = dict.fromkeys(tuple(dict.fromkeys(trip)) for trip in trips)
    for pattern in sorted(patterns, key=len, reverse=True):
        start = 0
        for placed, group in groupby([station in axis.places for station in pattern]):
            end = start + len(list(group))
            if not placed:
                axis.add(pattern[start - 1 : start], pattern[start:end], pattern[end : end + 1])
            start = end
    return {station: place - axis.low for station, place in axis.places.items()}


def diagram_positions(times: Floats, distances: Floats) -> dict[str, Floats]:
    """The columns `x` and `y`: time runs right, and distance up, scaled to suit a screen."""
    height = _HEIGHT_TO_WIDTH * max(float(np.ptp(times)), 1.0)
    return {"x": times, "y": (distances * height / (distances.max() or 1.0)).round(3)}


class _Axis:
    def __init__(self, spacing: Callable[[str, str], float]) -> None:
        self._spacing = spacing
        self.places: dict[str, float] = {}
        self.low = self.high = 0.0
        self._longest_line = 0.0

    def add(self, before: tuple[str, ...], new: tuple[str, ...], after: tuple[str, ...]) -> None:
        """Place `new` stations. `before` and `after` hold the placed one at that end, if any."""
        if not before:
            before, new, after = after, new[::-1] if after else new, ()
        line = (*before, *new, *after)
        steps = (self._spacing(here, there) for here, there in pairwise(line))
        along = np.array(list(accumulate(steps, initial=0.0)))
        self._longest_line = max(self._longest_line, along[-1])
        places = self._places_of(along, [self.places[end] for end in (*before, *after)])
        self.places.update(zip(new, places[len(before) :].tolist(), strict=False))
        self.low, self.high = min(self.low, float(places.min())), max(self.high, places.max())

    def _places_of(self, along: Floats, ends: list[float]) -> Floats:
        if len(ends) == 2:
            stretch = (ends[1] - ends[0]) / along[-1]
            if 1 / _MOST_STRETCH <= abs(stretch) <= _MOST_STRETCH:
                return np.asarray(ends[0] + stretch * along)
        if ends == [self.low]:
            return self.low - along
        if ends == [self.high] or not self.places:
            return self.high + along
        return self.high + _GAP_BETWEEN_LINES * self._longest_line + along
