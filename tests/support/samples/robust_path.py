"""An OR-Library file and a small road network, for the robust path's pages and tests."""

RCSP = """\
 5 7 2
 0 0
 10 9
 0 0
 0 0
 0 0
 0 0
 0 0
 1 2 1 6 2
 1 3 4 2 3
 2 3 1 1 1
 2 4 1 6 2
 3 4 2 3 3
 3 5 9 1 1
 4 5 1 2 2
"""

# Start, end, kilometres and minutes. Every road is two-way.
_ROADS = [
    (1, 2, 3, 8),
    (2, 3, 3, 14),
    (3, 6, 3, 8),
    (1, 4, 4, 6),
    (4, 7, 3, 6),
    (7, 5, 3, 6),
    (5, 6, 4, 6),
    (2, 4, 2, 5),
    (3, 5, 2, 5),
]

WINDOWS_EDGES = """\
source,target,cost,time,time_deviation,battery,battery_deviation
Depot,Market,3,9,9,6,3
Market,Clinic,3,10,12,6,4
Depot,Ring,5,9,2,7,1
Ring,Clinic,5,11,2,8,1
Clinic,School,4,12,4,5,2
"""
WINDOWS_NODES = """\
id,earliest,latest
Depot,480,
Market,,
Ring,,
Clinic,500,510
School,,525
"""


def road_network():
    """In the TNTP format."""
    links = [*_ROADS, *((end, start, *rest) for start, end, *rest in _ROADS)]
    lines = [
        "<NUMBER OF ZONES> 7",
        "<NUMBER OF NODES> 7",
        "<FIRST THRU NODE> 1",
        f"<NUMBER OF LINKS> {len(links)}",
        "<END OF METADATA>",
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\t;",
        *(f"\t{a}\t{b}\t1000\t{km}\t{minutes}\t0.15\t4\t;" for a, b, km, minutes in sorted(links)),
    ]
    return "\n".join(lines) + "\n"


def write_samples(folder):
    (folder / "rcsp1.txt").write_text(RCSP)
    (folder / "county_net.tntp").write_text(road_network())
    (folder / "round_edges.csv").write_text(WINDOWS_EDGES)
    (folder / "round_nodes.csv").write_text(WINDOWS_NODES)
