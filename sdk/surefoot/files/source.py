"""A file being read: its bytes and text, the reader's options, and its errors and notices."""

import bz2
import gzip
import lzma
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from surefoot.errors import InvalidProblem

COMPRESSIONS: dict[str, Any] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
MOST_BYTES = 2**30
_HEAD_BYTES = 4096


@dataclass
class Source:
    path: Path
    options: Mapping[str, Any] = field(default_factory=dict)
    """A value for each option that the reader declares."""
    solver: str | None = None
    """The solver that the user asked for, if any."""
    notices: list[str] = field(default_factory=list)

    @cached_property
    def head(self) -> str:
        """The start of the text, to recognise a format by. Empty for a folder."""
        if self.path.is_dir():
            return ""
        return self._read(_HEAD_BYTES).decode("utf-8-sig", errors="replace")

    def bytes(self) -> bytes:
        """The whole content, decompressed. An empty or oversized file is refused."""
        content = self._read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise self.error(f"It holds more than the limit of {MOST_BYTES >> 20} MiB.")
        if not content.strip():
            raise self.error("The file is empty.")
        return content

    def text(self) -> str:
        """The whole content, decoded, with every line ending as a line feed."""
        return self.decode(self.bytes())

    def decode(self, content: Any, member: str = "") -> str:
        """Decode bytes of this file, or of the `member` of it if it is an archive."""
        try:
            text: str = content.decode("utf-8-sig")
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            raise self.error("This is not UTF-8 text.", line=line, member=member) from None
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def beside(self, path: Path) -> "Source":
        """A companion file, read with the same options, whose notices count as this one's."""
        return Source(path, self.options, self.solver, self.notices)

    def notice(self, message: str) -> None:
        """Tell the user what was left out or assumed."""
        self.notices.append(message)

    def error(self, message: str, *, line: int | None = None, member: str = "") -> InvalidProblem:
        """An error to raise, which names the file and the place in it."""
        place = [str(self.path), member, "" if line is None else f"line {line}"]
        return InvalidProblem(f"{', '.join(filter(None, place))}: {message}", "file")

    def _read(self, most: int) -> Any:
        opener = COMPRESSIONS.get(self.path.suffix.lower())
        try:
            with opener.open(self.path) if opener else self.path.open("rb") as stream:
                return stream.read(most)
        except EOFError:
            raise self.error("The file is truncated: its compressed data ends early.") from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            raise self.error(
                f"Cannot read it: {getattr(error, 'strerror', '') or error}."
            ) from None
