"""Opening, saving and exporting, and never losing work on the way."""

import csv
import json

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QMessageBox

import surefoot
from surefoot_gui.dialogs.matching import MatchingDialog
from surefoot_gui.dialogs.reading import ReadingDialog
from tests.gui import driving
from tests.gui.driving import answer, choose, click_edge, dialog, press, type_text, wait_for
from tests.gui.networks import ends, lengths, town


@pytest.fixture
def edited(window):
    driving.open_problem(window, town())
    click_edge(window.canvas, 0)
    type_text("99")
    press("Return")
    return window


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    middle = QPointF(window.rect().center())
    how = (Qt.DropAction.CopyAction, data, driving.LEFT, driving.PLAIN)
    QApplication.sendEvent(window, QDragEnterEvent(middle, *how))
    QApplication.sendEvent(window, QDropEvent(middle, *how))


def export(window, command, path):
    window.commands[command].trigger()
    driving.name_file(path)
    wait_for(lambda: window.status.message.text() == f"Saved {path}")
    if isinstance(remarks := QApplication.activeModalWidget(), QMessageBox):
        answer(remarks, "OK")


def drafts(window):
    return sorted(window.preferences.drafts_folder.glob("[!.]*.json"))


def test_a_dropped_table_asks_for_options_and_attributes_and_is_never_overwritten(window, tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text(text := "here,there,minutes\na,b,3\nb,c,4\n")
    drop(window, file)
    reading = dialog(ReadingDialog)
    for option, value in (("source_column", "there"), ("target_column", "here")):
        driving.click(reading.form.editors[option].input)
        type_text(value)
    answer(reading, "Open")
    matching = dialog(MatchingDialog)
    choose(matching.solvers, "orp")
    choose(matching.boxes["edges.length"], "minutes")
    answer(matching, "Done")
    assert ends(window.session.problem) == ["b-a", "c-b"] and lengths(window) == [3, 4]
    press("Ctrl+S")
    driving.name_file(tmp_path / "roads")
    wait_for((tmp_path / "roads.json").exists)
    assert file.read_text() == text


def test_lengths_can_be_measured_on_the_globe(window):
    cities = [{"id": "Paris", "x": 2.35, "y": 48.86}, {"id": "London", "x": -0.13, "y": 51.51}]
    edges = [{"source": "Paris", "target": "London"}]
    driving.open_problem(window, town(nodes=cities, edges=edges, geographic=True))
    window.commands["Match attributes"].trigger()
    matching = dialog(MatchingDialog)
    choose(matching.boxes["edges.length"], "(distance in km, as the crow flies)")
    answer(matching, "Done")
    assert lengths(window) == [pytest.approx(344, abs=1)]


def test_what_was_left_out_is_listed(window, tmp_path):
    file = tmp_path / "tiny_net.tntp"
    file.write_text(
        "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n"
        "<END OF METADATA>\n~ init_node term_node capacity length free_flow_time ;\n"
        "1 2 9 1 1 ;\n2 3 9 1 1 ;\n"
    )
    drop(window, file)
    assert "1 zone" in dialog(MatchingDialog).notices.toPlainText()


def test_a_failed_open_leaves_the_document_as_it_was(edited, tmp_path):
    (file := tmp_path / "cut.json").write_text('{"nodes": [')
    drop(edited, file)
    answer(dialog(QMessageBox), "Don't save")
    failure = dialog(ReadingDialog)
    assert "truncated" in failure.error.text()
    answer(failure, "Cancel")
    assert lengths(edited)[0] == 99 and edited.isWindowModified()
    press("Ctrl+Z")
    assert edited.session.problem == town()


def test_an_edit_made_while_a_file_is_read_is_not_lost_unasked(window, tmp_path):
    surefoot.save(town(), tmp_path / "town.json")
    press("Ctrl+N")
    drop(window, tmp_path / "town.json")
    press("N")
    answer(dialog(QMessageBox), "Cancel")
    assert window.session.problem.node_ids == ("1",)


def test_closing_asks_first_and_saves_even_a_value_not_yet_entered(edited, tmp_path):
    press("Ctrl+Q")
    answer(dialog(QMessageBox), "Cancel")
    assert edited.isVisible()
    click_edge(edited.canvas, 1)
    type_text("55")
    press("Ctrl+Q")
    answer(dialog(QMessageBox), "Save")
    driving.name_file(tmp_path / "kept.json")
    wait_for(edited.isHidden)
    assert surefoot.load(tmp_path / "kept.json").edges["length"].to_list()[:2] == [99, 55]
    assert drafts(edited) == []


def test_a_failed_save_says_so_and_keeps_the_window_open(edited, tmp_path):
    edited.session.document.path = tmp_path / "unplugged" / "town.json"
    press("Ctrl+Q")
    answer(dialog(QMessageBox), "Save")
    assert "Cannot write it" in dialog(QMessageBox).text()
    assert edited.isVisible() and edited.isWindowModified()


def test_a_draft_exists_just_while_there_are_unsaved_changes(edited):
    [draft] = wait_for(lambda: drafts(edited))
    assert surefoot.load(draft) == edited.session.problem
    press("Ctrl+E")
    assert "Recover" not in driving.button_texts(edited.start)  # Its editor is still running.
    driving.click(edited.start.resume)
    press("Ctrl+Z")
    wait_for(lambda: not drafts(edited))


def test_a_saved_file_is_offered_on_the_start_screen(edited, tmp_path):
    export(edited, "Save as", tmp_path / "R&D.json")
    press("Ctrl+N", "Ctrl+E")
    driving.click_button(edited.start, "R&&D.json")
    wait_for(lambda: edited.session.problem.edge_count)
    assert lengths(edited)[0] == 99


def test_pictures_and_results_are_exported(edited, tmp_path):
    driving.solve(edited)
    for name in ("map.png", "map.svg"):
        export(edited, "Export the picture", tmp_path / name)
    for name in ("answer.json", "answer.csv"):
        export(edited, "Export the result", tmp_path / name)
    assert QImage(str(tmp_path / "map.png")).width() == 2 * edited.canvas.width()
    assert ">99</text>" in (tmp_path / "map.svg").read_text()
    assert json.loads((tmp_path / "answer.json").read_text())["objective"] == 7
    with (tmp_path / "answer.csv").open(encoding="utf-8-sig") as table:
        assert len(list(csv.reader(table))) > 1
