"""Picks a reader for a file and runs it."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from surefoot.errors import InvalidProblem
from surefoot.files.limits import OUT_OF_MEMORY, TOO_DEEP
from surefoot.files.source import COMPRESSIONS, Source
from surefoot.formats import surefoot_readers
from surefoot.formats.json_files import read_json
from surefoot.model.problem import Problem
from surefoot.model.solution import Solution
from surefoot.offers import Exporter, Reader, Writer
from surefoot.registry import registry
from surefoot.text import listing
from surefoot.values import convert_options

Format = TypeVar("Format", Reader, Writer, Exporter)
_VAGUE_ENDINGS = (".txt", ".dat", ".xml")


def load(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    solver: str | None = None,
    options: Mapping[str, Any] | None = None,
) -> Problem:
    """Read a problem from any supported file. `format` names a reader, overriding the guess.

    `options` are the reader's own. `solver` lets a reader fit the problem to the solver it is
    meant for. Whatever was left out is listed in the problem's `notices`.
    """
    reader = find_reader(path, format)
    values = convert_options(reader.options, options or {}, f"{reader.name} option")
    source = Source(Path(path), values, solver)
    try:
        with _reading(source):
            problem = reader.read(source)
    except InvalidProblem as error:
        raise _with_format_hint(error, source, reader) from None
    return replace(problem, notices=(*problem.notices, *source.notices))


def load_solution(path: str | os.PathLike[str]) -> Solution:
    source = Source(Path(path))
    with _reading(source):
        return Solution.from_dict(read_json(source))


def find_reader(path: str | os.PathLike[str], format: str | None = None) -> Reader:
    """The reader that `load` would use: by `format`, else by the name, else by the content."""
    source = Source(Path(path))
    if not source.path.exists():
        raise source.error("There is no such file.")
    readers = registry().readers
    if format is not None:
        return readers[format]
    named = formats_for(source.path, readers.values())
    if len(named) == 1 and not source.name.lower().endswith(_VAGUE_ENDINGS):
        return named[0]
    for reader in [*named, *readers.values()]:
        if reader.recognises is not None and reader.recognises(source):
            return reader
    if named:
        return named[0]
    if source.path.is_file():
        source.bytes()  # An empty file has an error of its own.
    raise source.error(f"Cannot tell its format. Name one (--from): {listing(readers, most=30)}.")


def formats_for(path: Path, formats: Iterable[Format]) -> list[Format]:
    """Those of `formats` that claim this file name."""
    name = path.name.lower()
    names = (name, name.rpartition(".")[0]) if path.suffix.lower() in COMPRESSIONS else (name,)
    return [f for f in formats if any(name.endswith(tuple(f.suffixes)) for name in names)]


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    """Names the file in errors, and rests the garbage collector.

    A reader makes millions of rows and no cycles, and collecting would double its time.
    """
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    except MemoryError:
        raise source.error(OUT_OF_MEMORY) from None
    except RecursionError:
        raise source.error(TOO_DEEP) from None
    except InvalidProblem as error:
        if error.issues[0].field == "file":
            raise
        raise _reworded(error, f"{source.path}: {error}") from None
    finally:
        if was_collecting:
            gc.enable()


def _with_format_hint(error: InvalidProblem, source: Source, reader: Reader) -> InvalidProblem:
    """The error, and what the file seems to be if it does not look like what it was read as."""
    # A plugin's reader may refuse a file of its own family that it does not claim to recognise.
    if reader.name not in {general.name for general in surefoot_readers()}:
        return error
    with suppress(InvalidProblem):
        fitting = [r for r in registry().readers.values() if r.recognises and r.recognises(source)]
        if fitting and reader not in fitting:
            hint = f"It looks like another format: {fitting[0].title} (--from {fitting[0].name})."
            return _reworded(error, f"{error} {hint}")
    return error


def _reworded(error: InvalidProblem, message: str) -> InvalidProblem:
    first, *others = error.issues
    return InvalidProblem.of([replace(first, message=message), *others])
