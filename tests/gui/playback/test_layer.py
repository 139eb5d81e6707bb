import numpy as np
import pytest
from PIL import ImageColor, ImageQt

import surefoot
from surefoot.model.playback import Legs, Playback, States, Style, Tone, Verdict
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.playback.layer import PlaybackLayer
from surefoot_gui.playback.palette import Bearer, Palette
from surefoot_gui.playback.sampling import Sampler
from surefoot_gui.theme import LIGHT

STYLES = [Style("Bus", Tone.GOOD), Style("Tram", Tone.GOOD), Style("Shut", Tone.GOOD)]


def playback(**fields):
    return Playback(verdict=Verdict(True, "."), start=0, end=10, styles=STYLES, **fields)


@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_a_crowd_glides_by_less_than_a_pixel_and_against_an_edges_direction(qapp, ratio):
    places = {"x": [0, 100], "y": [0, 0]}
    problem = surefoot.Problem.from_arrays("ab", [0], [1], directed=False, nodes=places)
    crowd = playback(movers=["bus"] * 400, legs=Legs(np.arange(400), 0, 1, 0, 0, 10))
    scene = Scene(Geometry.of(problem), LIGHT)
    viewport = scene.fitted(400, 200)
    for time in (2.5, 2.53, 7):
        layer = PlaybackLayer(Sampler(crowd), Palette([crowd], LIGHT), time)
        pixels = np.asarray(ImageQt.fromqimage(scene.image(viewport, [layer], ratio)))
        rows, columns = np.nonzero((pixels == ImageColor.getrgb(LIGHT.tone(Tone.GOOD))).all(2))
        seen = (np.array([columns.mean(), rows.mean()]) + 0.5) / ratio
        assert seen == pytest.approx(viewport.to_screen(np.array([100 - 10 * time, 0])), abs=0.45)


def test_styles_of_one_tone_differ_only_where_they_could_be_confused():
    left = playback(legs=Legs(0, 0, 0, 1, 0, 10, style=0))
    right = playback(legs=Legs(0, 0, 0, 1, 0, 10, style=1), edge_states=States(0, 0, 10, 2))
    palette = Palette([left, right], LIGHT)
    bus, tram, shut = (palette.colors[style] for style in STYLES)
    assert bus == shut == LIGHT.tone(Tone.GOOD) != tram
    assert Palette([left], LIGHT).bearers == {STYLES[0]: [Bearer.MOVING]}
