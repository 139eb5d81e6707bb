"""A small made-up river town as an OpenStreetMap extract."""

from xml.sax.saxutils import quoteattr

METRES_A_DEGREE = 111_195
COLUMNS, ROWS, BLOCK = 6, 6, 180


def osm_text(nodes, ways):
    """`nodes` maps ids to metres east and north of (0, 0); `ways` lists (node ids, tags)."""
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6" generator="surefoot">']
    for node, (east, north) in sorted(nodes.items()):
        lat, lon = north / METRES_A_DEGREE, east / METRES_A_DEGREE
        lines.append(f'  <node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}"/>')
    for number, (refs, tags) in enumerate(ways, 1):
        lines.append(f'  <way id="{number}">')
        lines += [f'    <nd ref="{ref}"/>' for ref in refs]
        lines += [f'    <tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items()]
        lines.append("  </way>")
    return "\n".join([*lines, "</osm>", ""])


def riverside():
    """A grid north of a straight river. Junction 23 is in row 2 and column 3."""
    rows, columns = range(1, ROWS + 1), range(1, COLUMNS + 1)
    nodes = {10 * r + c: (BLOCK * c, BLOCK * r - 140) for r in rows for c in columns}
    nodes |= {1: (0, 0), 2: (BLOCK * (COLUMNS + 1), 0)}
    across = ["Quay", "Mill Lane", "Market Street", "Schloßgasse", "Orchard Way", "Ridge Road"]
    uphill = ["Ferry Lane", "High Street", "Church Lane", "Well Lane", "Station Road", "Kiln Lane"]
    ways = [([1, 2], {"waterway": "river", "name": "Amber"})]
    for row, name in zip(rows, across, strict=True):
        ways.append(([10 * row + c for c in columns], {"highway": "residential", "name": name}))
    for column, name in zip(columns, uphill, strict=True):
        kind = "residential" if name.endswith("Lane") else "secondary"
        ways.append(([10 * r + column for r in rows], {"highway": kind, "name": name}))
    return osm_text(nodes, ways)


def write_samples(folder):
    (folder / "riverside.osm").write_text(riverside(), encoding="utf-8")
