"""What a playback shows at one instant."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surefoot.arrays import Array
from surefoot.model.playback import Legs, Playback, States


@dataclass(frozen=True, eq=False)
class Places:
    """Mover `mover` is `fraction` of the way along `edge`, having left node `node`.

    With `edge` -1 it stands at `node`.
    """

    mover: Array
    edge: Array
    node: Array
    fraction: Array
    style: Array
    finished: Array
    """Flags those that stand where they are until the playback ends."""

    @property
    def standing(self) -> Array:
        return np.asarray(self.edge < 0)

    def __len__(self) -> int:
        return len(self.mover)


class Sampler:
    """Answers for any time, in any order, with one vectorised pass over the rows."""

    def __init__(self, playback: Playback) -> None:
        self.playback = playback
        order = np.argsort(playback.legs.mover, kind="stable")
        self.legs = Legs(*(column[order] for column in vars(playback.legs).values()))
        self._first_legs = np.flatnonzero(np.diff(self.legs.mover, prepend=-1))
        self._last_legs = np.flatnonzero(np.diff(self.legs.mover, append=-1))
        self._captions = sorted(playback.captions, key=lambda caption: caption.time)
        self.caption_times = [caption.time for caption in self._captions]

    def movers(self, time: float) -> Places:
        """Where each mover that is under way stands."""
        legs, time = self.legs, self._clamped(time)
        begun = np.add.reduceat(legs.start <= time, self._first_legs, dtype=np.int32)
        shown = (begun > 0) & (time <= legs.end[self._last_legs])
        rows = (self._first_legs + begun - 1)[shown]
        start, end, edge = legs.start[rows], legs.end[rows], legs.edge[rows]
        moving = (edge >= 0) & (time < end)
        fraction = np.zeros(len(rows))
        fraction[moving] = (time - start[moving]) / (end[moving] - start[moving])
        return Places(
            mover=legs.mover[rows],
            edge=np.where(moving, edge, -1),
            node=np.where(moving | (edge < 0), legs.source[rows], legs.target[rows]),
            fraction=fraction,
            style=legs.style[rows],
            finished=(edge < 0) & (end >= self.playback.end),
        )

    def travelled(self, time: float) -> Places:
        """Every leg along an edge that has begun, with how much of it is done."""
        legs, time = self.legs, self._clamped(time)
        rows = np.flatnonzero((legs.edge >= 0) & (legs.start < time))
        start, end = legs.start[rows], legs.end[rows]
        fraction = np.divide(time - start, end - start, out=np.ones(len(rows)), where=time < end)
        mover, edge, style = legs.mover[rows], legs.edge[rows], legs.style[rows]
        return Places(
            mover, edge, legs.source[rows], fraction, style, np.zeros(len(rows), dtype=bool)
        )

    def node_states(self, time: float) -> States:
        """The state that shows on each node that has one."""
        return self._showing(self.playback.node_states, time)

    def edge_states(self, time: float) -> States:
        """The state that shows on each edge that has one."""
        return self._showing(self.playback.edge_states, time)

    def caption(self, time: float) -> str:
        """The latest caption. Those of one instant are read together."""
        times = self.caption_times
        end = bisect_right(times, self._clamped(time))
        first = bisect_left(times, times[end - 1]) if end else 0
        return " ".join(caption.text for caption in self._captions[first:end])

    @cached_property
    def moments(self) -> Array:
        """The times at which something begins or ends, in order."""
        playback = self.playback
        rows = (playback.legs, playback.node_states, playback.edge_states)
        times = np.concatenate(
            [
                [playback.start, playback.end],
                self.caption_times,
                *(part.start for part in rows),
                *(part.end for part in rows),
            ]
        )
        return np.unique(times[(playback.start <= times) & (times <= playback.end)])

    def _showing(self, states: States, time: float) -> States:
        time = self._clamped(time)
        # What lasts to the very end stays in the last frame.
        lasting = states.end >= time if time == self.playback.end else states.end > time
        latest_first = np.flatnonzero((states.start <= time) & lasting)[::-1]
        rows = latest_first[np.unique(states.element[latest_first], return_index=True)[1]]
        return States(*(column[rows] for column in vars(states).values()))

    def _clamped(self, time: float) -> float:
        """On a clock shared with a longer playback, this one holds its first and last frames."""
        return min(max(time, self.playback.start), self.playback.end)
