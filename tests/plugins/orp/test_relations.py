"""What the thesis proves about how the problems relate, on networks too large to enumerate."""

import math

from hypothesis import given

from tests.plugins.orp.networks import close, networks, solve, value

LARGER = networks(most_junctions=25)


@given(LARGER)
def test_zero_hops_and_one_failure_are_orp(data):
    robust = close(value(data, "orp"))
    assert value(data, "orp-lookahead", hops=0) == robust
    assert value(data, "orp-multi", failures=1) == robust
    assert value(data, "orp-pareto") == robust


@given(LARGER)
def test_more_warning_never_hurts_and_ends_at_the_most_vital_edge(data):
    values = [value(data, "orp-lookahead", hops=hops) for hops in (0, 1, 3, 1000)]
    assert values == sorted(values, reverse=True)
    assert values[-1] == close(value(data, "most-vital-edge"))
    assert values[-1] <= value(data, "orp-lookahead", hops=1, sight="network") <= values[1]


@given(LARGER)
def test_the_game_lies_between_the_most_vital_edge_and_orp(data):
    vital, robust, game = (
        value(data, "most-vital-edge"),
        value(data, "orp"),
        solve(data, "orp-game"),
    )
    assert game.has_plan == math.isfinite(robust)
    if game.has_plan:
        assert game.status == "optimal"
        assert vital - 1e-6 <= game.objective <= robust + 1e-6
        assert game.metrics["pure_equilibrium"] == (vital == robust)


@given(networks(undirected=True, most_junctions=25))
def test_on_undirected_graphs_not_knowing_costs_at_most_a_factor_of_three(data):
    assert value(data, "orp") <= 3 * value(data, "most-vital-edge")
