"""The searches that share work between detours, against one shortest-path run for each."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surefoot
from benchmarks.orp_shapes import SHAPES, negative_chain, one_way_fan
from tests.plugins.orp.networks import close, network, networks, solve


def assert_same_robust_lengths(problem):
    quick, plain = (surefoot.solve(problem, "orp", method=m) for m in ("auto", "label-setting"))
    assert quick.nodes["robust_length"] == close(plain.nodes["robust_length"])
    assert "too costly" not in surefoot.verify(problem, quick)


@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_shapes(shape):
    assert_same_robust_lengths(shape(200))


@given(
    st.sampled_from([shape for shape in SHAPES if shape is not negative_chain]),
    st.integers(0, 10**6),
)
def test_awkward_shapes_with_shortcuts_and_uneven_lengths(shape, seed):
    problem, random = shape(150), np.random.default_rng(seed)
    tails = random.integers(problem.node_count, size=random.integers(12))
    heads = (tails + random.integers(-30, 30, len(tails))) % problem.node_count
    lengths = np.append(problem.edges["length"].values, random.integers(300, size=len(tails)))
    assert_same_robust_lengths(
        surefoot.Problem.from_arrays(
            problem.node_ids,
            np.append(problem.sources, tails),
            np.append(problem.targets, heads),
            directed=np.append(problem.edge_directed, random.random(len(tails)) < 0.8),
            edges={"length": lengths * random.choice([0, 1, 1, 1.3, 2], len(lengths))},
            params=problem.params,
        )
    )


@given(networks(most_junctions=60))
def test_random_networks(data):
    assert_same_robust_lengths(surefoot.Problem.from_dict(data))


def test_a_huge_length_far_away_does_not_blur_small_detours():
    edges = [("far", "s", 1e18), ("s", "t", 0.25), ("s", "m", 0.125), ("m", "t", 0.25)]
    assert solve(network(edges), "orp").objective == 0.375


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if shape is not one_way_fan])
def test_long_thin_networks_are_verified_in_full(shape):
    """Verification gives up where it would take quadratic work."""
    problem = shape(40_000)
    solution = surefoot.solve(problem, "orp")
    assert solution.status in ("optimal", "infeasible")
    assert "too costly" not in surefoot.verify(problem, solution)
