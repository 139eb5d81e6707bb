"""Problems and solutions as CSV or TSV files, a table in each."""

import re
from collections.abc import Container, Sequence
from contextlib import suppress
from pathlib import Path, PurePath

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import write_together
from surefoot.files.source import Source
from surefoot.formats.delimited import csv_bytes, find_separator, read_sheet
from surefoot.formats.sheets.headers import Kind
from surefoot.formats.sheets.problem_tables import NamedTable, problem_tables
from surefoot.formats.sheets.reading import Sheets, problem_from_sheets
from surefoot.formats.sheets.solution_tables import solution_tables
from surefoot.model.problem import Problem
from surefoot.offers import Result
from surefoot.text import listing

_COMPANIONS: tuple[Kind, ...] = ("nodes", "routes", "settings")
_EDGE_WORDS = ("edges", "edge", "links", "link", "arcs", "activities")
_EDGE_WORD = re.compile(rf"(?<![a-z])(?:{'|'.join(_EDGE_WORDS)})(?![a-z])", re.IGNORECASE)
_COMPANION_WORD = re.compile(r"([._ -]*)(?<![a-z])(?:node|route|setting)s?(?![a-z])", re.IGNORECASE)


def recognises(source: Source) -> bool:
    return find_separator(source.head, "edges", source) is not None


def read_problem(source: Source) -> Problem:
    source = _edge_file(source)
    sheets = Sheets(read_sheet(source, "edges"))
    for kind in _COMPANIONS:
        chosen = source.options.get(kind)
        if chosen and chosen.lower() == "none":
            continue
        if companion := _chosen_file(source, chosen) if chosen else _companion(source, kind):
            sheets.named[kind] = read_sheet(companion, kind)
        elif kind != "settings" and (companion := source.sibling(kind + _suffix(source))):
            with suppress(InvalidProblem):  # It may be any file, and is no reason to refuse this.
                sheets.possible[kind] = read_sheet(companion, kind)
    return problem_from_sheets(sheets)


def write_problem(problem: Problem, path: Path, separator: str = ",") -> list[str]:
    edges, *others = problem_tables(problem)
    # An empty table is written only so that an older file is not read in its place.
    source = Source(path)
    needed = [
        table
        for table in others
        if len(table)
        or _companion(source, table.name)
        or source.sibling(table.name + _suffix(source))
    ]
    return _write([edges, *needed], path, separator)


def write_solution(result: Result, path: Path, separator: str = ",") -> list[str]:
    inputs = set()
    if result.origin:
        origin = Source(result.origin)
        files = [origin, *(_companion(origin, kind) for kind in _COMPANIONS)]
        inputs = {file.path.resolve() for file in files if file}
    return _write(solution_tables(result), path, separator, inputs)


def write_tsv_problem(problem: Problem, path: Path) -> list[str]:
    return write_problem(problem, path, "\t")


def write_tsv_solution(result: Result, path: Path) -> list[str]:
    return write_solution(result, path, "\t")


def _write(
    tables: Sequence[NamedTable], path: Path, separator: str, inputs: Container[Path] = ()
) -> list[str]:
    """The first table goes to `path`, and each other one beside it, as in `roads.nodes.csv`."""
    stem = PurePath(Source(path).name).stem
    endings = path.name.removeprefix(stem)
    beside = [path.with_name(f"{stem}.{table.name}{endings}") for table in tables[1:]]
    for file in (path, *beside):
        if file.resolve() in inputs:
            raise InvalidProblem(f"{path}: That would replace the input {file}. Pick another name.")
    write_together(
        {
            file: csv_bytes(list(table.columns), table.rows(), separator)
            for file, table in zip([path, *beside], tables, strict=True)
        }
    )
    if not beside:
        return []
    return [
        f"{path.name} holds the {tables[0].name}. The rest is beside it, in "
        f"{listing((file.name for file in beside), most=20)}."
    ]


def _suffix(source: Source) -> str:
    return PurePath(source.name).suffix


def _companion(source: Source, kind: str) -> Source | None:
    """For `roads.csv` the file `roads.nodes.csv` or the like; for `edges.csv`, `nodes.csv`."""
    stem = PurePath(source.name).stem
    stems = [f"{stem}{joint}{kind}" for joint in (".", "_", "-", " ", " - ")]
    if _EDGE_WORD.search(stem):
        words = (kind, kind.removesuffix("s"), *(["events"] if kind == "nodes" else []))
        stems += [_EDGE_WORD.sub(word, stem) for word in words]
    return source.sibling(*(stem + _suffix(source) for stem in stems))


def _chosen_file(source: Source, name: str) -> Source:
    beside = source.path.parent / name
    return source.beside(beside if beside.exists() and not Path(name).exists() else Path(name))


def _edge_file(source: Source) -> Source:
    """The file itself, or the table of edges to which it is a companion."""
    stem = PurePath(source.name).stem
    word = _COMPANION_WORD.search(stem)
    if word is None or (word[1] != "." and recognises(source)):
        return source
    before, after = stem[: word.start()], stem[word.end() :] + _suffix(source)
    edges = source.sibling(before + after, *(before + word[1] + w + after for w in _EDGE_WORDS))
    if edges is None:
        return source
    source.notice(f"{source.name} is a companion of {edges.name}, so that was opened.")
    return edges
