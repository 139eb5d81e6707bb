import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surefoot.model.playback import Caption, Legs, Playback, States, Style, Tone, Verdict
from surefoot_gui.playback.sampling import Sampler
from surefoot_gui.playback.time_scale import TimeScale

END = 12
TIMES = st.integers(0, 4 * END - 1).map(lambda quarters: quarters / 4)
BOUNDS = st.sampled_from([-math.inf, math.inf, *range(END)])


def sampler(**fields):
    styles = [Style("Any", Tone.PLAN)]
    return Sampler(Playback(verdict=Verdict(True, "."), start=0, end=END, styles=styles, **fields))


@st.composite
def legs(draw):
    """Rows of several movers, interleaved, with gaps, halts and legs that take no time."""
    rows = []
    for mover in range(draw(st.integers(0, 4))):
        times = sorted(draw(st.lists(st.integers(0, END), max_size=8)))
        for start, end in zip(times[::2], times[1::2], strict=False):
            edge, source, target = (draw(st.integers(low, 5)) for low in (-1, 0, 0))
            rows.append((mover, edge, source, target, start, end, 0))
    return sorted(rows, key=lambda row: row[4])


def place_by_definition(rows, time):
    begun = [row for row in rows if row[4] <= time]
    if not begun or time > rows[-1][5]:
        return None
    _, edge, source, target, start, end, _ = begun[-1]
    if edge < 0:
        return -1, source, 0
    return (edge, source, (time - start) / (end - start)) if time < end else (-1, target, 0)


@given(legs(), TIMES)
def test_movers_are_where_their_legs_say(rows, time):
    places = sampler(legs=Legs.from_rows(rows)).movers(time)
    columns = zip(places.edge, places.node, places.fraction, strict=True)
    found = dict(zip(places.mover.tolist(), columns, strict=True))
    for mover in range(4):
        own = [row for row in rows if row[0] == mover]
        assert found.get(mover) == place_by_definition(own, time)


@given(st.lists(st.tuples(st.integers(0, 3), BOUNDS, BOUNDS), max_size=8), TIMES)
def test_the_latest_row_that_holds_shows(spans, time):
    rows = [(*span, 0, value) for value, span in enumerate(spans)]
    states = sampler(edge_states=States.from_rows(rows)).edge_states(time)
    expected = {edge: value for edge, start, end, _, value in rows if start <= time < end}
    assert dict(zip(states.element.tolist(), states.value.tolist(), strict=True)) == expected


def test_a_shorter_playback_holds_its_last_frame():
    short = sampler(legs=Legs(0, 2, 0, 1, 0, END), node_states=States([0, 1], 0, [END, 5], 0))
    assert short.movers(END + 9).node.tolist() == [1]
    assert short.node_states(END + 9).element.tolist() == [0]


def test_captions_of_one_instant_are_read_together():
    story = sampler(captions=[Caption(5, "B."), Caption(1, "A."), Caption(5, "C.")])
    assert [story.caption(time) for time in (0, 1, 4.9, 5)] == ["", "A.", "A.", "B. C."]


def test_the_way_travelled_ends_at_the_mover():
    way = sampler(legs=Legs(0, [3, -1, 4, 5], 0, 0, [0, 2, 4, 8], [2, 4, 8, 9])).travelled(5)
    assert (way.edge.tolist(), way.fraction.tolist()) == ([3, 4], [1, 0.25])


@pytest.mark.parametrize(
    ("scale", "time", "text"),
    [
        (TimeScale(0, 1300), 651.2, "651"),
        (TimeScale(0, 0.5, "h"), 0.25, "0.250 h"),
        (TimeScale(28800, 36000, "s"), 29100, "8:05"),
        (TimeScale(480, 485, "min"), 480.5, "8:00:30"),
        (TimeScale(5000, 5040, "days"), 5010, "5010.0 days"),
        (TimeScale(3, 3), 3, "3"),
    ],
)
def test_times_are_written_in_the_problems_unit(scale, time, text):
    assert scale.text(time) == text


@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e7), st.sampled_from(["", "s", "min", "h"]))
def test_ticks_are_few_even_and_in_range(start, span, unit):
    ticks = np.array(TimeScale(start, start + span, unit).ticks(start, start + span, 8))
    assert len(ticks) <= 9
    assert ((ticks >= start - 1e-6) & (ticks <= start + span + 1e-6)).all()
    assert np.allclose(np.diff(ticks, 2), 0, atol=1e-6)
