"""The tables of a GTFS feed, from a zip archive or a folder."""

import csv
import io
import lzma
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from operator import itemgetter
from pathlib import PurePosixPath

from surefoot.files.limits import MOST_BYTES
from surefoot.plugin import InvalidProblem, Source
from surefoot.text import listing, quoted

STOP_TIMES = "stop_times.txt"
_CLOCK = re.compile(r"(\d{1,4}):([0-5]?\d)(?::([0-5]?\d))?(?:\s*([ap])m)?", re.I | re.ASCII)


class Feed:
    """A feed's files by their lower-case names, wherever in the archive or folder they sit."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._members = self._find_members()

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def content(self, name: str) -> bytes:
        with self._reading(name):
            if self.source.path.is_dir():
                return (self.source.path / self._members[name]).read_bytes()
            with self.source.archive() as archive:
                member = archive.getinfo(self._members[name])
                with archive.open(member) as stream:
                    # The stated size has been checked, so do not unpack past it.
                    return stream.read(member.file_size)

    def table(self, name: str) -> tuple[list[str], Iterator[tuple[int, list[str]]]]:
        """A table's header, and its rows with their line numbers, each as long as the header."""
        if name not in self._members:
            raise self.source.error(f"The feed has no {name}. It has: {listing(self.names, 20)}.")
        lines = self._lines(name)
        header = [cell.strip().lower() for cell in next(lines, (0, []))[1]]
        return header, self._fitted(name, lines, len(header))

    def rows(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number and its trimmed cells in these (two or more) columns."""
        header, rows = self.table(name)
        if not header:
            return
        for column in required:
            if column not in header:
                raise self.error(
                    name,
                    None,
                    f"There is no column {column!r}. It has: {listing(map(quoted, header), 20)}.",
                )
        pick = itemgetter(*(header.index(c) if c in header else -1 for c in (*required, *optional)))
        for line, row in rows:
            row.append("")
            yield line, list(map(str.strip, pick(row)))

    def optional_rows(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """As `rows`, for a table that a feed may lack."""
        return self.rows(name, required, optional) if name in self._members else iter(())

    def error(self, name: str, line: int | None, message: str) -> InvalidProblem:
        return self.source.error(message, line=line, member=name)

    def whole(self, name: str, line: int, column: str, text: str) -> int:
        digits = text.removesuffix(".0")
        if not (digits.isascii() and digits.isdigit() and len(digits) < 16):
            raise self.error(name, line, f"{column} is {quoted(text)}, not a whole number.")
        return int(digits)

    def seconds(self, name: str, line: int, column: str, text: str) -> int:
        seconds = parse_clock(text)
        if seconds is None:
            raise self.error(name, line, f"{column} is {quoted(text)}, not a time like 08:05:00.")
        return seconds

    def _lines(self, name: str) -> Iterator[tuple[int, list[str]]]:
        text = self.source.decode(self.content(name), name)
        delimiter = max(",;\t", key=text[:4096].lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            for row in reader:
                if any(row):
                    yield reader.line_num, row
        except csv.Error as error:
            raise self.error(name, reader.line_num, f"This is not valid CSV: {error}.") from None

    def _fitted(
        self, name: str, lines: Iterator[tuple[int, list[str]]], width: int
    ) -> Iterator[tuple[int, list[str]]]:
        for line, row in lines:
            if len(row) != width:
                if any(row[width:]):
                    raise self.error(
                        name, line, f"The row has {len(row)} values for {width} columns."
                    )
                row = (row + [""] * width)[:width]
            yield line, row

    def _find_members(self) -> dict[str, str]:
        sizes = self._sizes()
        paths = {member: PurePosixPath(member.replace("\\", "/").lower()) for member in sizes}
        folders = sorted({path.parent for path in paths.values() if path.name == STOP_TIMES})
        if not folders:
            raise self.source.error(
                f"This is not a GTFS feed: it has no {STOP_TIMES}. It has: {listing(sizes)}."
            )
        if len(folders) > 1 and folders[0].parts:
            raise self.source.error(f"It holds several feeds, in {listing(folders)}. Open one.")
        members = {
            path.name: member
            for member, path in paths.items()
            if path.parent == folders[0] and not path.name.startswith(".")
        }
        if sum(sizes[member] for member in members.values()) > MOST_BYTES:
            raise self.source.error(f"It holds more than the limit of {MOST_BYTES >> 20} MiB.")
        return members

    def _sizes(self) -> dict[str, int]:
        """The unpacked size of each file that could belong to the feed."""
        root = self.source.path
        with self._reading(""):
            if root.is_dir():
                paths = [*root.glob("*.txt"), *root.glob("*json"), *root.glob("*/*.txt")]
                return {p.relative_to(root).as_posix(): p.stat().st_size for p in sorted(paths)}
            with self.source.archive() as archive:
                members = archive.infolist()
            return {m.filename: m.file_size for m in members if not m.filename.endswith("/")}

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except InvalidProblem:
            raise
        except (OSError, ValueError, lzma.LZMAError) as error:
            cause = getattr(error, "strerror", None) or error
            raise self.error(name, None, f"Cannot read it: {cause}.") from None


@lru_cache(maxsize=2**17)
def parse_clock(text: str) -> int | None:
    """Seconds into the service day, which may run past 24 hours. None if this is not a time.

    >>> parse_clock("5:07:00"), parse_clock("025:00:30"), parse_clock("noon")
    (18420, 90030, None)
    """
    clock = _CLOCK.fullmatch(text)
    if clock is None:
        return None
    hours = int(clock[1])
    if clock[4]:
        hours = hours % 12 + (12 if clock[4].lower() == "p" else 0)
    return hours * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)


def format_clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
