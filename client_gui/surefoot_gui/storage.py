"""Reading and writing whole documents. These run in the helper process."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from surefoot.declaration import Field
from surefoot.files.reading import find_reader, load
from surefoot.registry import registry
from surefoot_gui.canvas.geometry import Geometry
from surefoot_gui.document.layout import positioned

NATIVE_FORMAT = "json"


@dataclass(frozen=True)
class FileFormat:
    name: str
    title: str
    suffixes: tuple[str, ...]
    options: tuple[Field, ...] = ()


@dataclass(frozen=True)
class FileFormats:
    readers: tuple[FileFormat, ...] = ()
    writers: tuple[FileFormat, ...] = ()
    exporters: tuple[FileFormat, ...] = ()


def file_formats() -> FileFormats:
    known = registry()
    return FileFormats(
        tuple(
            FileFormat(r.name, r.title, tuple(r.suffixes), tuple(r.options))
            for r in known.readers.values()
        ),
        tuple(FileFormat(w.name, w.title, tuple(w.suffixes)) for w in known.writers.values()),
        tuple(FileFormat(e.name, e.title, tuple(e.suffixes)) for e in known.exporters.values()),
    )


@dataclass(frozen=True)
class Reading:
    """How to read a file."""

    path: Path
    format: str | None = None
    solver: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)


def recognise(path: Path) -> Reading:
    return Reading(path, find_reader(path).name)


def read(reading: Reading) -> Geometry:
    """The problem, ready to draw."""
    problem = load(reading.path, reading.format, solver=reading.solver, options=reading.options)
    return Geometry.of(positioned(problem))
