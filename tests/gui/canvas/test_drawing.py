from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QColor

from surefoot import Problem
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.canvas.hits import edge_at
from surefoot_gui.canvas.labels import Labels
from surefoot_gui.canvas.pictures import svg_of
from surefoot_gui.canvas.scene import Scene
from surefoot_gui.theme import DARK, LIGHT

pytestmark = pytest.mark.usefixtures("qapp")


def pair(sources, targets, ids="ab", **fields):
    places = {"x": [0, 10], "y": [60, 60]}
    return Problem.from_arrays(ids, sources, targets, nodes=places, **fields)


def grid(side):
    nodes = np.arange(side * side)
    tails = nodes[nodes % side < side - 1]
    places = {"x": nodes % side, "y": nodes // side}
    return Problem.from_arrays(map(str, nodes), tails, tails + 1, nodes=places)


def words(scene, viewport):
    drawing = ElementTree.fromstring(svg_of(scene, viewport, ()))
    return [text.text for text in drawing.iter("{http://www.w3.org/2000/svg}text")]


def test_parallel_opposite_and_looping_edges_are_painted_apart_where_they_are_hit():
    geometry = Geometry.of(pair([0, 0, 1, 1, 1], [1, 1, 0, 1, 1]))
    scene = Scene(geometry, LIGHT, Labels(nodes=None))
    viewport = scene.fitted(900, 600)
    image = scene.image(viewport)
    for edge, pixel in enumerate(viewport.to_screen(geometry.along(np.arange(5), 0.5))):
        assert edge_at(geometry, viewport, pixel) == edge
        assert image.pixelColor(int(pixel[0]), int(pixel[1])) != QColor(LIGHT.canvas)


def test_a_point_along_an_edge_counts_from_the_node_that_is_left():
    geometry = Geometry.of(pair([0], [1]))
    points = geometry.along(np.array([0, 0]), 0.2, leaving=np.array([0, 1]))
    assert points == pytest.approx(np.array([[2, 60], [8, 60]]))


def test_a_degree_of_longitude_is_half_as_wide_at_sixty_degrees():
    assert Geometry.of(pair([0], [1], geographic=True)).points[1, 0] == pytest.approx(5)


def test_labels_thin_out_with_distance():
    scene = Scene(Geometry.of(grid(100)), LIGHT)
    whole = scene.fitted(600, 400)
    assert words(scene, whole) == []
    assert "5050" in words(scene, whole.zoomed(25))


def test_a_crowd_of_edges_is_drawn():
    scene = Scene(Geometry.of(grid(100)), DARK)
    image = scene.image(scene.fitted(600, 400))
    assert any(image.pixelColor(300, y) != QColor(DARK.canvas) for y in range(198, 204))


def test_names_stay_text_in_an_svg():
    scene = Scene(Geometry.of(pair([0], [1], ids=["<script>&", "b"])), LIGHT)
    assert "<script>&" in words(scene, scene.fitted(600, 400))


def test_a_dense_screen_gets_more_pixels():
    scene = Scene(Geometry.of(pair([0], [1])), LIGHT)
    assert scene.image(scene.fitted(300, 200), ratio=2).width() == 600
