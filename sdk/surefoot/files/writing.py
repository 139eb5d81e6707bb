"""Picks a writer for a file and runs it."""

import os
from collections.abc import Mapping
from pathlib import Path

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import write_atomically
from surefoot.files.reading import Format, formats_for
from surefoot.formats.json_files import dump_json
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.offers import Result
from surefoot.registry import registry
from surefoot.text import listing


def save(
    item: Problem | Solution,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    problem: Problem | None = None,
) -> list[str]:
    """Save a problem or a solution in the format that the name tells.

    Any format but JSON needs the `problem` that a solution answers. A failed save leaves an
    existing file as it was. Returns a sentence for each thing that the format could not hold.
    """
    if isinstance(item, Problem):
        return list(find_format(Path(path), registry().writers, format).write(item, Path(path)))
    if problem is not None:
        return export(Result(problem, item), path, format)
    named = [exporter.name for exporter in formats_for(Path(path), registry().exporters.values())]
    if (format or next(iter(named), "json")) != "json":
        raise InvalidProblem(f"{path}: This format needs the solution's problem too (problem=...).")
    write_atomically(Path(path), dump_json(item.to_dict()))
    return []


def export(result: Result, path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Save a solution in the format that the name tells. Returns what it could not hold."""
    return list(find_format(Path(path), registry().exporters, format).write(result, Path(path)))


def find_format(path: Path, formats: Mapping[str, Format], name: str | None = None) -> Format:
    if name is not None:
        return formats[name]
    matching = formats_for(path, formats.values())
    if not matching:
        suffixes = [suffix for known in formats.values() for suffix in known.suffixes]
        raise InvalidProblem(
            f"{path}: Cannot tell which format to write. Known endings: {listing(suffixes, 30)}."
        )
    return matching[0]
