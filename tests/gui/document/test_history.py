"""Any run of edits, undone, gives back the document."""

import contextlib
import copy

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from surefoot import InvalidProblem, Problem, Route
from surefoot.registry import registry
from surefoot_gui.document import clipboard, edits
from surefoot_gui.document.document import Document, Step, asks_the_same
from surefoot_gui.document.layout import LAYOUTS, arrange, laid_out
from surefoot_gui.document.selection import SIDES, Selection
from surefoot_gui.document.sheet_paste import pasted_cells
from surefoot_gui.document.sheets import Sheet
from tests.gui.networks import town

ORP = registry().solvers["orp"].declaration
TEXTS = st.sampled_from(["", "1", "2.5", "-3", "yes", "a", "b", "e", "a > b", "1e400", "<b>"])
ROUTES = [
    {"id": "r", "nodes": ["a", "b", "c"], "edges": [0, 1], "colour": "red"},
    {"id": "s", "source": "d", "target": "b"},
]


def some(draw, length, least=0):
    if not length:
        return np.zeros(0, dtype=int)
    return np.array(draw(st.lists(st.integers(0, length - 1), min_size=least, unique=True)), int)


def random_edit(draw, problem):
    sizes = (problem.node_count, problem.edge_count, len(problem.routes))
    chosen = Selection(*(some(draw, size) for size in sizes))
    sheet = Sheet(problem, draw(st.sampled_from(SIDES)), ORP)
    heading, rows = draw(st.sampled_from(sheet.headings)), some(draw, len(sheet), least=1)
    point = np.array([draw(st.integers(-99, 99)), draw(st.integers(-99, 99))], dtype=float)
    changes = [
        lambda: edits.add_node(problem, *point, {}),
        lambda: edits.move(problem, chosen.nodes, point),
        lambda: edits.delete(problem, chosen, ORP),
        lambda: edits.reverse(problem, chosen),
        lambda: edits.set_one_way(problem, chosen.edges, draw(st.booleans())),
        lambda: edits.switch_solver(problem, registry().solvers["srdg"].declaration),
        lambda: problem.with_params({"source": draw(TEXTS) or None}),
        lambda: laid_out(problem, arrange(problem, draw(st.sampled_from(list(LAYOUTS))))),
        lambda: clipboard.pasted(
            problem, clipboard.parsed(clipboard.copied(problem, chosen)), point
        )[0],
        lambda: sheet.with_new_attribute(draw(TEXTS)),
        lambda: sheet.without_attribute(draw(TEXTS)),
        lambda: pasted_cells(sheet, [[draw(TEXTS), draw(TEXTS)], [draw(TEXTS)] * 2], rows, 0),
    ]
    if len(rows):
        changes += [lambda: sheet.edited(heading, rows, [draw(TEXTS)])] * 3
    if len(chosen.nodes):
        first, last = chosen.nodes[[0, -1]]
        changes += [
            lambda: edits.add_edge(problem, first, last, True, {"length": 1}),
            lambda: edits.add_route(problem, Route("", tuple(problem.ids_of(chosen.nodes)))),
        ]
    return draw(st.sampled_from(changes))()


@given(st.data())
def test_undoing_and_redoing_walks_through_every_state(data):
    document = Document(town(routes=ROUTES))
    # Deep copies, so that an edit which changed an array in place would be caught.
    states = [copy.deepcopy(document.problem.to_dict())]
    for _ in range(data.draw(st.integers(1, 12))):
        if document.undo_label and data.draw(st.integers(0, 5)) == 0:
            document.undo()
            states.pop()
        with contextlib.suppress(InvalidProblem):
            document.apply(Step("Edit", random_edit(data.draw, document.problem)))
            states.append(copy.deepcopy(document.problem.to_dict()))
            assert Problem.from_dict(states[-1]).to_dict() == states[-1]
    for state in reversed(states[:-1]):
        document.undo()
        assert document.problem.to_dict() == state
    assert document.undo_label is None and not document.modified
    for state in states[1:]:
        document.redo()
        assert document.problem.to_dict() == state


def test_a_save_that_finishes_after_another_edit_leaves_it_modified(tmp_path):
    document = Document(town())
    document.apply(Step("First", saving := document.problem.with_params({"source": "b"})))
    document.apply(Step("Second", saving.with_params({"source": "d"})))
    document.mark_saved(saving, tmp_path / "town.json")
    assert document.modified
    document.undo()
    assert not document.modified


def test_moving_a_node_asks_the_same_unless_the_solver_reads_positions():
    before = town()
    moved = edits.move(before, np.array([0]), np.ones(2))
    assert asks_the_same(before, moved)
    assert not asks_the_same(before, moved, positions_matter=True)
    assert not asks_the_same(before, edits.set_one_way(before, np.array([0]), True))
