import csv
import io
import math
import unicodedata

import numpy as np
import pytest

import surefoot
from surefoot.formats.delimited import csv_bytes
from tests.sdk.formats.helpers import ends, notices, values

CLEAN = "source,target,length\nKöln,007,1234.5\n007,Düren,2\nKöln,Düren,0.25\n"
BODY = CLEAN.partition("\n")[2]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAME_AS_CLEAN = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "code page": GERMAN.encode("cp1252"),
    "accents stored apart": CLEAN.replace("ö", unicodedata.normalize("NFD", "ö"), 1),
    "semicolons and decimal commas": GERMAN,
    "semicolons and points": CLEAN.replace(",", ";"),
    "thousands": GERMAN.replace("1234", "1.234"),
    "thousands with spaces": GERMAN.replace("1234", "1\u202f234"),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "  "),
    "spaces around cells": CLEAN.replace(",", " ,\xa0"),
    "space before quotes": CLEAN.replace(",007", ', "007" '),
    "separator line": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": "Roads, as of May; draft\n\nExported by:,me\n" + CLEAN,
    "title, semicolons": "Roads, all, of, them;;\n;;\n" + GERMAN,
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,\n"),
    "comments": "# made by a script\n" + CLEAN.replace("\n007", "\n# one, two\n007"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "closing separators": CLEAN.replace("\n", ",\n"),
    "header in any case": " FROM , To ,LENGTH \n" + BODY,
    "tail and head": "Tail node,Head node,Length (km)\n" + BODY,
    "node ids": "FromNodeId,ToNodeId,Length [m]\n" + BODY,
    "units row": "source,target,length\n,,km\n" + BODY,
    "total": CLEAN + "Total,,1236.75\n",
    "footnote": CLEAN + "Source: a survey\n\nchecked\n",
    "repeated header": CLEAN.replace("\n007", "\nsource,target,length\n007"),
    "row numbers": "".join(f"{n or ''},{line}\n" for n, line in enumerate(CLEAN.splitlines())),
    "guarded zeros": CLEAN.replace("007", '="007"'),
}


@pytest.mark.parametrize("variant", SAME_AS_CLEAN)
def test_the_same_problem_as_from_a_clean_file(read, variant):
    problem = read("roads.csv", SAME_AS_CLEAN[variant])
    assert ends(problem) == ["Köln-007", "007-Düren", "Köln-Düren"]
    assert values(problem.edges) == {"length": [1234.5, 2, 0.25]}


def test_an_edge_table_alone_is_solved(samples):
    path = samples / "roads.csv"
    one_way = surefoot.load(path, options={"nodes": "none"})
    assert one_way.edge_directed.all() and "-i directed=false" in notices(one_way)
    problem = surefoot.load(path, options={"directed": "false", "nodes": "none"})
    solution = surefoot.solve(problem, solver="orp", source="Aachen", target="Bonn")
    # By Düren and Euskirchen (62); if the last road is closed, on by Köln (39.25 + 29).
    assert (solution.objective, problem.notices) == (130.25, ())


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["007", "12"], ["007", "12"]),
        (["1e3", "-inf", ""], [1000, -math.inf, None]),
        (["−5", "１２", "5%", "1'200"], [-5, 12, 0.05, 1200]),
        (["TRUE", "false", ""], [True, False, None]),
        (["3", "n/a", "-"], [3, None, None]),
        (["none", "some"], ["none", "some"]),
        (["1,5", "2", "far"], [1.5, 2, "far"]),
        (["8:05", "7,5"], ["8:05", 7.5]),
        (["1.200", "3,5"], [1200, 3.5]),
        (["1.200", "3.5"], [1.2, 3.5]),
        (["1,200", "3"], [1.2, 3]),
        (["1,200", "1,200,000"], [1200, 1200000]),
        (["12345678901234567890123", "1"], [12345678901234567890123, 1]),
        (["$1,200.50", "-$3", "4 €"], [1200.5, -3, 4]),
        (["1_000"], ["1_000"]),
    ],
)
def test_cells(read, cells, expected):
    problem = read("a.csv", "from;to;value\n" + "".join(f"a;b;{cell}\n" for cell in cells))
    assert problem.edges["value"].to_list() == expected


def test_text_among_numbers_is_placed(read):
    problem = read("a.csv", "from,to,length\na,b,1\n\nb,c,#REF!\n")
    assert "Row 4, column C ('length') has '#REF!' among numbers" in notices(problem)


def test_another_column_settles_the_decimal_mark(read):
    assert values(read("a.csv", "from;to;a;b\nx;y;1.200;0,5\n").edges) == {"a": [1200], "b": [0.5]}
    assert values(read("a.csv", "from\tto\ta\tb\nx\ty\t1,200\t0.5\n").edges)["a"] == [1200]


@pytest.mark.parametrize(
    ("content", "as_point", "as_comma"),
    [
        ('from,to,length\na,b,7\n\nb,c,"1,250"\n', 1250, 1.25),
        ("from;to;length\na;b;7\n\nb;c;1.250\n", 1.25, 1250),
        ("from\tto\tlength\na\tb\t7\n\nb\tc\t1,250\n", 1250, 1.25),
        ('from,to,length,lines\na,b,7,"1,2"\n\nb,c,1.250,3\n', 1.25, 1250),
    ],
)
def test_an_ambiguous_number_names_its_cell_and_the_option(
    read, refusal, content, as_point, as_comma
):
    message = refusal("a.csv", content)
    assert "row 4, column C ('length')" in message and "-i decimal=comma" in message
    assert read("a.csv", content, decimal="point").edges["length"][1] == as_point
    assert read("a.csv", content, decimal="comma").edges["length"][1] == as_comma


def test_times_and_flags_as_people_type_them(write, read):
    write("trips.nodes.csv", "Event,Earliest\na,8:05\nb,\n")
    problem = read("trips.csv", "From,To,Duration\na,b,0:30\n")
    solution = surefoot.solve(problem, solver="tree-slack", max_delay=0, max_affected=0)
    assert solution.nodes["time"].tolist() == [485, 515]
    roads = read("roads.csv", "from,to,length,safe\na,b,4,Yes\na,b,1,NO\n")
    assert surefoot.solve(roads, solver="orp", source="a", target="b").objective == 4


def test_names(read):
    header = "Source,From,To,Time (s),TimeDeviation,Length (km),Length (mi),Note,Note"
    problem = read("a.csv", f"{header}\nsurvey,a,b,1,2,8,5,x,y\n")
    names = ["edge_source", "time", "time_deviation", "length_km", "length_mi", "note", "note_i"]
    assert (list(problem.edges), problem.time_unit) == (names, "s")


def test_unusual_headers_are_named_by_options(read, refusal):
    assert "-i source_column=NAME" in refusal("a.csv", "Hier;Dort\na;b\n")
    assert ends(read("a.csv", "Hier;Dort\na;b\n", source_column="dort", target_column="Hier")) == [
        "b-a"
    ]


@pytest.mark.parametrize(
    ("content", "one_way"),
    [
        ("from,to,Directed\na,b,ja\nb,c,0\nc,d,\n", [True, False, True]),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", [False, True]),
        ("from,to,One way\na,b,yes\nb,c,no\n", [True, False]),
        ("u,v,oneway\na,b,False\nb,a,False\nb,c,True\n", [True, True, True]),
    ],
)
def test_directions(read, content, one_way):
    assert read("a.csv", content).edge_directed.tolist() == one_way


@pytest.mark.parametrize("other", ["bonn", "Bonn.", "\uff22onn", "7"])
def test_ids_that_look_alike_get_a_notice(read, other):
    problem = read("a.csv", f"from,to\nBonn,007\n{other},x\n")
    assert problem.node_count == 4 and f"and '{other}' are alike" in notices(problem)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\ufeff \n", "empty"),
        ("from,to\n", "no rows"),
        ("a,b,3\nb,c,4\n", "no header row"),
        ("from,to,length\na,b,1\nb,,2\nc,d,3\n", "row 3, column B ('to'): This cell is empty"),
        ("from,to,length\na,b,1\nb", "row 3, column B"),
        ("from,to,length\na,b,1,5\n", "row 2, column D: This row has more cells"),
        ("from,to,length,\na,b,1,5\n", "more cells"),
        ('from,to,note\na,b,"open\nb,c,x\n', "row 2: A double quote"),
        ('from,to,note\na,b,"open\nb,c,"x"\n', "row 2: A double quote"),
        ("from,to,length,Length\na,b,1,2\n", "row 1, column D ('Length'): An earlier column"),
        ("# from to length\na b 3\n", "row 2, column D ('length'): This row has fewer cells"),
        ("from,to,to\na,b,c\n", "same name"),
        ("from,to,directed\na,b,perhaps\n", "row 2, column C ('directed'): Expected true or"),
        ('{"nodes": []}', "--from json"),
    ],
)
def test_refusals(refusal, content, cause):
    assert cause in refusal("a.csv", content)


def test_csv_bytes_keeps_formulas_text_and_numbers_numbers():
    texts = ["=1+1", "+a", "-a", "@a", "\t=a", "'=a"]
    content = csv_bytes(["=h", "n"], [*((text, np.float64(-2.5)) for text in texts), ([1], True)])
    assert list(csv.reader(io.StringIO(content.decode()))) == [
        ["'=h", "n"],
        *([f"'{text}", "-2.5"] for text in texts),
        ["[1]", "true"],
    ]
    assert csv_bytes(["ö"], []) == "ö\r\n".encode("utf-8-sig")
