import numpy as np
import pytest

from surefoot import InvalidProblem
from surefoot.model.column import Column
from surefoot.registry import registry
from surefoot_gui.document import clipboard, edits
from surefoot_gui.document.cells import grid_from_text, parse
from surefoot_gui.document.columns import assigned
from surefoot_gui.document.selection import Selection
from surefoot_gui.document.sheet_paste import pasted_cells
from surefoot_gui.document.sheet_queries import matching, search, sorted_rows
from surefoot_gui.document.sheets import Sheet
from tests.gui.networks import ends, town

ORP = registry().solvers["orp"].declaration
ROUTES = [{"id": "low", "nodes": ["a", "b"]}, {"id": "high", "nodes": ["c", "d"], "edges": [2]}]


def paste(side, text, problem=None):
    sheet = Sheet(problem or town(), side, ORP)
    return pasted_cells(sheet, grid_from_text(text), np.arange(len(sheet)), 0)


def test_deleting_a_node_takes_its_edges_routes_and_parameters_and_renumbers_the_rest():
    after = edits.delete(town(routes=ROUTES), Selection(nodes=[0]), ORP)
    assert ends(after) == ["b-c", "c-d"]
    assert [(route.id, route.edges) for route in after.routes] == [("high", (1,))]
    assert after.params == {"target": "c"}


def test_routes_and_parameters_follow_a_new_name():
    after = edits.rename_nodes(town(routes=ROUTES), {0: "Depot"}, ORP)
    assert (after.routes[0].nodes, after.params["source"]) == (("Depot", "b"), "Depot")
    with pytest.raises(InvalidProblem, match="already called 'b'"):
        edits.rename_nodes(after, {0: "b"}, ORP)


def test_a_pasted_route_brings_its_edges_and_gets_free_names():
    problem = town(routes=ROUTES)
    part = clipboard.parsed(clipboard.copied(problem, Selection(routes=[1])))
    after, added = clipboard.pasted(problem, part, np.zeros(2))
    assert ends(after)[5:] == ["c-2-d-2"] and after.edges["length"][5] == 12
    assert (after.routes[2].id, after.routes[2].edges) == ("high-2", (5,))
    assert added == Selection([4, 5], [5], [2])


@pytest.mark.parametrize(
    ("before", "value", "after"),
    [
        ([1, 2], 2.5, [2.5, 2]),
        ([1, 2**60 + 1], 0.5, [0.5, 2**60 + 1]),
        ([True, False], "x", ["x", False]),
        (["x", 2], None, [None, 2]),
        ([None, None], True, [True, None]),
    ],
)
def test_setting_one_cell_keeps_the_others_exactly(before, value, after):
    assert assigned(Column.of(before), np.array([0]), [value]).to_list() == after


def test_typed_text_is_read_as_declared_and_never_guessed_at():
    length = ORP.edge_attributes[0]
    assert [parse(text, length, "min") for text in (" 2,5", "1:30", "")] == [2.5, 90, None]
    assert [parse(text, None) for text in ("007", "7", "yes", "nan")] == ["007", 7, True, "nan"]
    with pytest.raises(InvalidProblem, match="must be a number, not '1,000'"):
        parse("1,000", length)


def test_an_edge_list_with_headings_updates_known_edges_and_adds_the_rest():
    after = paste("edges", "To\tFrom\tlength\ttoll\r\nb\ta\t30\t1\r\nb\ta\t31\t\r\ne\tc\t5\t2\r\n")
    assert ends(after)[5:] == ["a-b", "c-e"]
    assert after.edges["length"].to_list() == [30, 1, 12, 2, 7, 31, 5]
    assert after.edges["toll"].to_list() == [1, None, None, None, None, None, 2]
    assert after.nodes["x"][4] is not None


def test_pasted_nodes_are_matched_by_name_whatever_their_order():
    after = paste("nodes", "name\tpeople\nd\t4\na\t1\n")
    assert after.nodes["people"].to_list() == [1, None, None, 4]


def test_a_block_that_does_not_fit_is_refused():
    sheet = Sheet(town(), "edges", ORP)
    with pytest.raises(InvalidProblem, match="has 2 rows, and there is room for 1"):
        pasted_cells(sheet, [["1"], ["2"]], np.array([4]), 3)


@pytest.mark.parametrize(
    ("query", "rows"),
    [("length >= 7", [2, 4]), ("from = A", [0, 4]), ("d", [2, 3]), ("12", [2]), ("safe=yes", [4])],
)
def test_filters(query, rows):
    assert np.flatnonzero(matching(Sheet(town(), "edges", ORP), query)).tolist() == rows


def test_search_prefers_an_exact_name():
    problem = town(routes=ROUTES)
    assert search(problem, "b") == Selection(nodes=[1])
    assert search(problem, "high") == Selection(routes=[1])
    assert search(problem, "length < 3") == Selection(edges=[1, 3])


def test_names_sort_as_people_count_and_gaps_go_last():
    column = Column.of(["n10", None, "n9", "N1"])
    assert sorted_rows(column, descending=False).tolist() == [3, 2, 0, 1]
    assert sorted_rows(column, descending=True).tolist() == [0, 2, 3, 1]
