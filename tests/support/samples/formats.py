"""One small road network in each general format."""

import json

import openpyxl

TOWNS = [
    ("Aachen", 6.08, 50.78),
    ("Düren", 6.48, 50.8),
    ("Köln", 6.96, 50.94),
    ("Euskirchen", 6.79, 50.66),
    ("Bonn", 7.1, 50.73),
]
ROADS = [
    ("Aachen", "Düren", 31.5, "main"),
    ("Düren", "Köln", 42.25, "main"),
    ("Köln", "Bonn", 29, "main"),
    ("Düren", "Euskirchen", 30.5, "minor"),
    ("Euskirchen", "Bonn", 27.75, "minor"),
    ("Aachen", "Köln", 71, "main"),
    ("Köln", "Euskirchen", 39.25, "minor"),
]
NUMBERS = {name: number for number, (name, _, _) in enumerate(TOWNS, 1)}
ARCS = [
    (NUMBERS[tail], NUMBERS[head], length)
    for one, other, length, _ in ROADS
    for tail, head in ((one, other), (other, one))
]


def write_samples(folder):
    for name, text in texts().items():
        (folder / name).write_text(text, encoding="utf-8")
    book = openpyxl.Workbook()
    book.active.title = "Edges"
    for row in [("From", "To", "Length", "Class"), *ROADS]:
        book.active.append(row)
    towns = book.create_sheet("Nodes")
    for row in [("Name", "Longitude", "Latitude"), *TOWNS]:
        towns.append(row)
    book.save(folder / "roads.xlsx")


def texts():
    return {
        "roads.csv": _lines("From,To,Length,Class", *(",".join(map(str, road)) for road in ROADS)),
        "roads.nodes.csv": _lines("Name,Lon,Lat", *(",".join(map(str, town)) for town in TOWNS)),
        "rhineland.json": _json(),
        "rhineland.graphml": _graphml(),
        "rhineland.gml": _gml(),
        "rhineland.gr": _lines(
            "c Roads of the Rhineland, in metres",
            f"p sp {len(TOWNS)} {len(ARCS)}",
            *(f"a {tail} {head} {length * 1000:.0f}" for tail, head, length in ARCS),
        ),
        "rhineland.co": _lines(
            f"p aux sp co {len(TOWNS)}",
            *(f"v {NUMBERS[name]} {x * 1e6:.0f} {y * 1e6:.0f}" for name, x, y in TOWNS),
        ),
        "Rhineland_net.tntp": _tntp(),
        "Rhineland_node.tntp": _lines(
            "Node\tX\tY\t;", *(f"{NUMBERS[name]}\t{x}\t{y}\t;" for name, x, y in TOWNS)
        ),
    }


def _lines(*lines):
    return "".join(f"{line}\n" for line in lines)


def _json():
    problem = {
        "format": 1,
        "directed": False,
        "geographic": True,
        "nodes": [{"id": name, "x": x, "y": y} for name, x, y in TOWNS],
        "edges": [
            dict(zip(("source", "target", "length", "class"), r, strict=True)) for r in ROADS
        ],
    }
    return json.dumps(problem, indent=1, ensure_ascii=False) + "\n"


def _graphml():
    return _lines(
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        '<key id="d0" for="node" attr.name="Longitude" attr.type="double"/>',
        '<key id="d1" for="node" attr.name="Latitude" attr.type="double"/>',
        '<key id="d2" for="edge" attr.name="length" attr.type="string"/>',
        '<key id="d3" for="edge" attr.name="class" attr.type="string"/>',
        '<graph edgedefault="undirected">',
        *(
            f'<node id="{name}"><data key="d0">{x}</data><data key="d1">{y}</data></node>'
            for name, x, y in TOWNS
        ),
        *(
            f'<edge source="{one}" target="{other}">'
            f'<data key="d2">{length}</data><data key="d3">{kind}</data></edge>'
            for one, other, length, kind in ROADS
        ),
        "</graph>",
        "</graphml>",
    )


def _gml():
    return _lines(
        "graph [",
        *(f'  node [ id {NUMBERS[n]} label "{n}" lon {x} lat {y} ]' for n, x, y in TOWNS),
        *(
            f"  edge [ source {NUMBERS[one]} target {NUMBERS[other]} length {length} ]"
            for one, other, length, _ in ROADS
        ),
        "]",
    )


def _tntp():
    return _lines(
        "<NUMBER OF ZONES> 0",
        f"<NUMBER OF NODES> {len(TOWNS)}",
        "<FIRST THRU NODE> 1",
        f"<NUMBER OF LINKS> {len(ARCS)}",
        "<END OF METADATA>",
        "",
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll"
        "\tlink_type\t;",
        *(
            f"\t{tail}\t{head}\t1800\t{length}\t{length * 0.75}\t0.15\t4\t80\t0\t1\t;"
            for tail, head, length in ARCS
        ),
    )
