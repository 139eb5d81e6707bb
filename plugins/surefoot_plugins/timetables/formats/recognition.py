"""Tells each format by its content, where a file's name does not."""

import zipfile

from surefoot.plugin import Source


def is_gtfs(source: Source) -> bool:
    """A folder with stop times, directly or one level down, or a zip archive that lists them."""
    if source.path.is_dir():
        patterns = ("stop_times.txt", "*/stop_times.txt")
        return any(any(source.path.glob(pattern)) for pattern in patterns)
    if not source.head.startswith("PK"):
        return False
    try:
        with zipfile.ZipFile(source.path) as archive:
            return any(name.endswith("stop_times.txt") for name in archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
        return False


def is_lintim(source: Source) -> bool:
    patterns = ("Events-*.giv", "delay-management/Events-*.giv")
    return source.path.is_dir() and any(any(source.path.glob(pattern)) for pattern in patterns)


def is_psplib(source: Source) -> bool:
    return "PRECEDENCE RELATIONS" in source.head
