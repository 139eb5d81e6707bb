from datetime import datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import surefoot
from surefoot.formats.xlsx import writing
from tests.sdk.formats.helpers import ends, notices, unzipped, values, workbook, zipped

EDGES = [("From", "To", "Length"), ("a", 7, 1.5), (7, "007", 2)]
SHEET = "xl/worksheets/sheet1.xml"


def with_sheet_data(rows):
    parts = unzipped(workbook(Edges=[]))
    parts[SHEET] = f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>".encode()
    return zipped(parts)


def text_cells(*texts):
    return "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts)


def test_a_workbook_is_the_same_as_its_csv_files(samples):
    assert surefoot.load(samples / "roads.xlsx") == surefoot.load(samples / "roads.csv")


def test_a_table_below_a_title_on_a_later_sheet(read):
    shifted = [(None, *row) for row in [("Our roads",), (), *EDGES, (), ("Total", None, 3.5)]]
    problem = read("a.xlsx", workbook(Notes=[("Read me",)], Tabelle1=shifted))
    assert ends(problem) == ["a-7", "7-007"]
    assert values(problem.edges) == {"length": [1.5, 2]}


def test_sheets_are_told_by_name_header_or_option(read, refusal):
    sheets = {
        "Bus routes": [("id", "source", "target"), ("r", "a", "007")],
        "Summer": EDGES,
        "Winter": EDGES[:2],
        "Places": [("Name", "X", "Y"), ("007", 0, 0), (7, 1, 1), ("a", 2, 2)],
    }
    problem = read("a.xlsx", workbook(**sheets))
    assert (problem.edge_count, problem.node_ids, len(problem.routes)) == (2, ("007", "7", "a"), 1)
    assert "-i edges='Winter'" in notices(problem)
    winter = read("a.xlsx", workbook(**sheets), edges="winter", nodes="none", routes="none")
    assert (winter.edge_count, winter.node_count, winter.routes) == (1, 2, ())
    assert "Did you mean 'Winter'?" in refusal("a.xlsx", workbook(**sheets), edges="Wintre")


def test_a_lone_sheet_named_routes_holds_edges_and_a_hidden_one_does_not(read):
    def hide(book):
        book["Edges"].sheet_state = "hidden"
        book.active = 1

    problem = read("a.xlsx", workbook(hide, Edges=EDGES[:2], Routes=EDGES))
    assert (problem.edge_count, problem.routes) == (2, ())


@pytest.mark.parametrize(
    ("value", "shown_as", "expected"),
    [
        (time(8, 5), "h:mm", "8:05"),
        (time(20, 5, 30), "h:mm:ss AM/PM", "20:05:30"),
        (timedelta(hours=25, minutes=10), "[h]:mm", "25:10"),
        (25 / 24, "hh:mm", "25:00"),
        (90 / 86400, "mm:ss", "0:01:30"),
        (datetime(2024, 3, 1, 8, 5), "yyyy-mm-dd hh:mm", "2024-03-01 08:05:00"),
        (datetime(2024, 3, 1), "d-mmm", "2024-03-01"),
        (7, "000", "007"),
        (12.5, '0.0 "hours"', 12.5),
        (0.05, "0%", 0.05),
        (1.234, "#,##0.00", 1.234),
        (True, "General", True),
        ("1,5", "@", 1.5),
        ("#DIV/0!", "General", "#DIV/0!"),
    ],
)
def test_cells_mean_what_the_sheet_shows(read, value, shown_as, expected):
    def style(book):
        book["Edges"]["C2"].number_format = shown_as

    content = workbook(style, Edges=[EDGES[0], ("a", "b", value)])
    assert read("a.xlsx", content).edges["length"][0] == expected


@pytest.mark.parametrize(("header", "arrival"), [("Duration", 515), ("Duration (s)", 30900)])
def test_time_cells_reach_the_solver_in_the_problem_s_unit(read, header, arrival):
    edges, events = [("From", "To", header), ("a", "b", time(0, 30))], [("Event", "Earliest")]
    problem = read("a.xlsx", workbook(Activities=edges, Events=[*events, ("a", time(8, 5))]))
    solution = surefoot.solve(problem, solver="tree-slack", max_delay=0, max_affected=0)
    assert solution.nodes["time"][1] == arrival


def test_merged_cells_and_rich_text(read):
    def change(book):
        book["Edges"].merge_cells("A2:A3")
        book["Edges"]["B3"] = CellRichText("Old ", TextBlock(InlineFont(b=True), "Town"))

    assert ends(read("a.xlsx", workbook(change, Edges=EDGES))) == ["a-7", "a-Old Town"]


def test_a_formula_is_its_result_and_never_a_silent_gap(read):
    header = f"<row>{text_cells('from', 'to', 'length')}</row>"
    row = f"<row>{text_cells('a', 'b')}<c><f>1+2</f><v>3</v></c></row>"
    assert read("a.xlsx", with_sheet_data(header + row)).edges["length"][0] == 3
    problem = read("a.xlsx", workbook(Edges=[EDGES[0], ("a", "b", "=1+2")]))
    assert problem.edges["length"][0] == "=1+2" and "cell C2" in notices(problem)


def test_a_spreadsheet_library_reads_what_we_write(tmp_path):
    problem = surefoot.Problem.from_arrays(
        ["=A1", "007"], [0], [1], edges={"length": [0.1 + 0.2], "note": ["@x"]}
    )
    surefoot.save(problem, tmp_path / "a.xlsx")
    (row,) = openpyxl.load_workbook(tmp_path / "a.xlsx")["edges"].iter_rows(min_row=2)
    assert [cell.value for cell in row] == ["=A1", "007", True, 0.1 + 0.2, "@x"]
    assert [cell.data_type for cell in row] == ["s", "s", "b", "n", "s"]


def test_what_a_sheet_cannot_hold_is_said(tmp_path, monkeypatch):
    problem = surefoot.Problem.from_arrays("ab", [0, 1], [1, 0], edges={"note": ["x" * 40000, "y"]})
    (loss,) = surefoot.save(problem, tmp_path / "a.xlsx")
    assert loss.startswith("Cut 1 text")
    monkeypatch.setattr(writing, "MOST_ROWS", 1)
    with pytest.raises(surefoot.InvalidProblem, match="as CSV or JSON"):
        surefoot.save(problem, tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "save it as .xlsx"),
        (zipped({"mimetype": b"an OpenDocument sheet"}), "save it as .xlsx"),
        (b"from,to\na,b\n", "--from csv"),
        (workbook(Edges=EDGES)[:-100], "damaged or truncated"),
        (workbook(Edges=[]), "no visible sheet"),
        (workbook(Edges=[*EDGES, ("x", None, 1)]), "sheet 'Edges', row 4, column B ('To')"),
        (with_sheet_data('<row><c t="s"><v>99</v></c></row>'), "Cell A1 is damaged"),
        (with_sheet_data('<row><c r="XFD1"><v>1</v></c></row>'), "limit of 1000 columns"),
        (zipped(unzipped(workbook(A=[])) | {SHEET: b'<!DOCTYPE a [<!ENTITY b "c">]>'}), "expand"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(refusal, content, cause):
    assert cause in refusal("a.xlsx", content)
