"""A made-up river town in the TNTP format: a grid of streets with an expressway."""

from random import Random

WIDTH, HEIGHT = 12, 7
WEST_BANK, BRIDGES = 5, (0, 1, 4, 5)
EXPRESSWAY, EXITS = 0, (0, 1, 10, 11)


def write_samples(folder):
    links = [f"\t{a}\t{b}\t1800\t0.8\t{time}\t0.15\t4\t0\t0\t1\t;" for a, b, time in _links()]
    header = [
        "<NUMBER OF ZONES> 0",
        f"<NUMBER OF NODES> {WIDTH * HEIGHT}",
        "<FIRST THRU NODE> 1",
        f"<NUMBER OF LINKS> {len(links)}",
        "<END OF METADATA>",
        "",
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;",
    ]
    nodes = [
        f"{_number(x, y)}\t{800 * x}\t{800 * y}\t;" for y in range(HEIGHT) for x in range(WIDTH)
    ]
    (folder / "Rivertown_net.tntp").write_text("\n".join([*header, *links, ""]))
    (folder / "Rivertown_node.tntp").write_text("\n".join(["Node\tX\tY\t;", *nodes, ""]))


def _number(x, y):
    return y * WIDTH + x + 1


def _links():
    random = Random(1)
    for y in range(HEIGHT):
        for x in range(WIDTH):
            streets = []
            if x + 1 < WIDTH and (x != WEST_BANK or y in BRIDGES):
                streets.append((_number(x + 1, y), 1 if y == EXPRESSWAY else 2))
            if y + 1 < HEIGHT and (y != EXPRESSWAY or x in EXITS):
                streets.append((_number(x, y + 1), 2))
            for other, usual in streets:
                time = round(usual * (1 + random.random() / 2), 1)
                yield _number(x, y), other, time
                yield other, _number(x, y), time
