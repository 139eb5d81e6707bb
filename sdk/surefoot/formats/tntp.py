"""Road networks of Transportation Networks for Research: `NAME_net.tntp`, `NAME_node.tntp`."""

import math
import re
from array import array
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from surefoot.arrays import Array
from surefoot.files.limits import check_table
from surefoot.files.source import Source
from surefoot.formats.plain_text import narrowed
from surefoot.formats.positions import fit_the_globe, position_columns
from surefoot.model.column import EXACT_IN_A_FLOAT, Column, attribute_name
from surefoot.model.problem import Problem
from surefoot.text import count, quoted

_STANDARD = ("source", "target", "capacity", "length", "time")
_STANDARD_REST = ("b", "power", "speed", "toll", "link_type")
_SYNONYMS = {
    "source": r"(init|from|tail|start)(_?node)?",
    "target": r"(term|to|head|end)(_?node)?",
    "capacity": r"(total_)?capacity",
    "time": r"free_?flow(_travel)?_?time|ff?_?tt?(ime)?",
    "speed": r"speed_limit|ff_speed",
    "link_type": r"type",
}
_MOST_LINES_BELOW_HEADER = 100
_METADATA = re.compile(r"<([^>]*)>(.*)")
_FILE_NAME = re.compile(r"(.*?)([_.-]?)(net|nodes?|trips|flow)(\.[^.]*)", re.IGNORECASE)


@dataclass
class _Links:
    """The link table as it is read: numbers row by row, and the few fields that are text."""

    names: list[str]
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    texts: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    lines: "array[int]" = field(default_factory=lambda: array("q"))

    def add(self, fields: list[str], line_number: int) -> None:
        try:
            self.numbers.fromlist(list(map(float, fields)))
        except ValueError:
            self.numbers.extend(self._number(text, at) for at, text in enumerate(fields))
        self.lines.append(line_number)

    def table(self) -> Array:
        return np.frombuffer(self.numbers).reshape(-1, len(self.names))

    def column(self, position: int) -> Column:
        values = self.table()[:, position]
        present = ~np.isnan(values)
        column = Column(narrowed(np.where(present, values, 0)), present)
        if position not in self.texts:
            return column
        texts = self.texts[position]
        return Column.of([texts.get(row, value) for row, value in enumerate(column.to_list())])

    def _number(self, text: str, position: int) -> float:
        try:
            return float(text)
        except ValueError:
            if text.strip():
                self.texts[position][len(self.lines)] = text.strip()
            return math.nan


def read_problem(source: Source) -> Problem:
    source = _network_file(source)
    lines = source.text().split("\n")
    start = next((at for at, line in enumerate(lines) if _is_row(line)), len(lines))
    preamble = list(filter(None, map(str.strip, lines[:start])))
    metadata = {
        " ".join(entry[1].upper().split()): entry[2].strip()
        for entry in map(_METADATA.match, preamble)
        if entry
    }
    header = _header([metadata.get("ORIGINAL HEADER", ""), *preamble[-_MOST_LINES_BELOW_HEADER:]])
    links = _links(source, lines, start, header)
    _check_count(source, len(links.lines), _whole(source, metadata, "NUMBER OF LINKS"))
    ends = _ends(source, links)
    first_junction = _whole(source, metadata, "FIRST THRU NODE") or 0
    if first_junction == 1:
        first_junction = 0  # Some networks without zones count their nodes from 0.
    numbers = np.unique(ends)
    junctions = numbers[numbers >= first_junction]
    kept = np.flatnonzero((ends >= first_junction).all(axis=1))
    if len(junctions) < len(numbers):
        source.notice(
            f"Left out {count(len(numbers) - len(junctions), 'zone')} and "
            f"{count(len(ends) - len(kept), 'link')} to or from them: nodes below FIRST THRU NODE "
            f"({first_junction}) are not junctions."
        )
    columns = {name: links.column(at) for at, name in enumerate(links.names) if at >= 2}
    positions = _positions(source, junctions)
    return Problem.from_arrays(
        map(str, junctions.tolist()),
        np.searchsorted(junctions, ends[kept, 0]),
        np.searchsorted(junctions, ends[kept, 1]),
        nodes=positions,
        edges={name: column.take(kept) for name, column in columns.items() if column.mask.any()},
        geographic=_look_like_degrees(positions),
        time_unit="min" if "(min)" in "".join(preamble) else "",
    )


def _network_file(source: Source) -> Source:
    parts = _FILE_NAME.fullmatch(source.name)
    if parts is None or not parts[2] or parts[3].lower() == "net":
        return source
    name = f"{parts[1]}{parts[2]}net{parts[4]}"
    network = source.sibling(name)
    if network is None:
        raise source.error(f"It is a companion of a network. Open the network, {name}.")
    source.notice(f"{source.name} is a companion of a network, so {network.name} was opened.")
    return network


def _is_row(line: str) -> bool:
    return line.lstrip()[:1].isdigit()


def _fields(line: str) -> list[str]:
    """Between tabs a field may be empty. Only a line without tabs is split at spaces."""
    row = line.partition("~")[0].strip().removesuffix(";").rstrip()
    return row.split("\t") if "\t" in row else row.split()


def _header(lines: list[str]) -> list[str]:
    """The column names from the last line that starts with those of a link's two ends."""
    for line in reversed(lines):
        line = re.sub(r"\([^()]*\)", "", line).lstrip("~ \t").lower()
        line = re.sub(r"(?<=\w) (node|flow|time|limit|(?<=link )type)\b", r"_\1", line)
        names = [_standard_name(attribute_name(name)) for name in _fields(line) if name.strip()]
        if names[:2] == ["source", "target"]:
            return names
    return []


def _standard_name(name: str) -> str:
    return next((own for own, others in _SYNONYMS.items() if re.fullmatch(others, name)), name)


def _column_names(header: list[str], width: int) -> list[str]:
    """A name for each of `width` columns, none of them twice."""
    names = list(header or _STANDARD + _STANDARD_REST)
    names += [""] * (width - len(names))
    return [
        name if name not in ("", "directed", *names[:at]) else f"column_{at + 1}"
        for at, name in enumerate(names)
    ]


def _links(source: Source, lines: list[str], start: int, header: list[str]) -> _Links:
    if start == len(lines):
        raise source.error("It has no links; it is truncated, or not a TNTP network.")
    first_width = len(_fields(lines[start]))
    width = len(header) or max(first_width, len(_STANDARD + _STANDARD_REST))
    check_table(len(lines) - start, width, "links")
    links = _Links(_column_names(header, width))
    for line_number, line in enumerate(lines[start:], start + 1):
        fields = _fields(line)
        if len(fields) != width:
            if not fields:
                continue
            if header and len(fields) > width and len(_fields(" ".join(fields))) == width:
                fields = _fields(" ".join(fields))  # The further tabs only line the columns up.
            cut_off = line_number == len(lines) and not line.endswith((";", "\t"))
            unplaced = len(fields) < first_width and (cut_off or _may_shift(line, lines[start]))
            if len(fields) > width or unplaced:
                raise source.error(
                    f"This link has {count(len(fields), 'field')} where "
                    f"{first_width if unplaced else width} are expected"
                    f"{'; the file looks truncated' if cut_off and unplaced else ''}.",
                    line=line_number,
                )
            fields += [""] * (width - len(fields))
        links.add(fields, line_number)
    return links


def _may_shift(line: str, first_line: str) -> bool:
    """Whether a short row may lack an early field: it has no tabs, or starts with more of them."""
    tabs, usual = (text[: -len(text.lstrip())].count("\t") for text in (line, first_line))
    return "\t" not in line.strip() or tabs > usual


def _whole(source: Source, metadata: dict[str, str], key: str) -> int | None:
    if not metadata.get(key):
        return None
    value = re.match(r"[0-9]{1,15}\b", metadata[key])
    if value is None:
        raise source.error(f"<{key}> must be a whole number, not {quoted(metadata[key])}.")
    return int(value[0])


def _check_count(source: Source, found: int, declared: int | None) -> None:
    if declared is not None and found < declared:
        raise source.error(
            f"<NUMBER OF LINKS> is {declared}, but it has {found}; the file looks truncated."
        )
    if declared is not None and found > declared:
        source.notice(f"<NUMBER OF LINKS> is {declared}; all {found} links were read.")


def _ends(source: Source, links: _Links) -> Array:
    ends = links.table()[:, :2]
    wrong = ~((ends >= 0) & (ends < EXACT_IN_A_FLOAT) & (ends == np.floor(ends)))
    if wrong.any():
        link, end = np.argwhere(wrong)[0].tolist()
        raise source.error(
            f"A link starts with the numbers of its two nodes, but field {end + 1} is "
            f"{quoted(links.column(end)[link] or '')}.",
            line=links.lines[link],
        )
    return ends.astype(np.int64)


def _positions(source: Source, junctions: Array) -> dict[str, Column]:
    parts = _FILE_NAME.fullmatch(source.name)
    companion = parts and source.sibling(
        *(f"{parts[1]}{parts[2]}{word}{parts[4]}" for word in ("node", "nodes"))
    )
    if not companion:
        return {}
    numbers = array("d")
    for line_number, line in enumerate(companion.text().split("\n"), 1):
        # Published node files pad with empty fields, so a position is the next two values.
        fields = line.replace(";", " ").split()[:3]
        if _is_row(line) and len(fields) == 3:
            try:
                numbers.extend(map(float, fields))
            except ValueError:
                message = f"Expected 'NODE X Y', with numbers, but found {quoted(line.strip())}."
                raise companion.error(message, line=line_number) from None
    return position_columns(junctions, *np.frombuffer(numbers).reshape(-1, 3).T)


def _look_like_degrees(positions: dict[str, Column]) -> bool:
    """The format does not say. A town in degrees is small, and far from where the axes cross."""
    if not positions:
        return False
    x, y = (column.values[column.mask] for column in positions.values())
    if not fit_the_globe(x, y):
        return False
    return bool(max(np.abs(x).min(), np.abs(y).min()) > 3 * max(np.ptp(x), np.ptp(y)))
