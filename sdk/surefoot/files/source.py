"""A file being read: its bytes and text, the reader's options, and its errors and notices."""

import builtins
import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from surefoot.errors import InvalidProblem
from surefoot.files import encodings
from surefoot.files.limits import OUT_OF_MEMORY, SMALL_BYTES, check_size
from surefoot.text import listing, quoted

COMPRESSIONS: dict[str, Any] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
_SIGNATURES = {gzip: rb"\x1f\x8b", bz2: rb"BZh[1-9](1AY|\x17rE)", lzma: rb"\xfd7zXZ"}
_DAMAGED_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError)
_HEAD_BYTES = 4096
_CHUNK_BYTES = 2**20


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
        """The start of the text, to recognise a format by. Empty for a folder or a pipe."""
        if self.path.exists() and not self.path.is_file():
            return ""
        with self._open() as (stream, _):
            start = stream.read(_HEAD_BYTES)
        return _tidy(start.decode(encodings.marked_encoding(start) or "utf-8", errors="replace"))

    @property
    def name(self) -> str:
        """The file's name without the ending of a compression."""
        return self.path.stem if self.path.suffix.lower() in COMPRESSIONS else self.path.name

    def bytes(self) -> builtins.bytes:
        """The whole content, decompressed. An empty or oversized file is refused."""
        with self._open() as (stream, packed):
            check_size(self.path.stat().st_size)
            content = _read_within_limits(stream, packed)
        if not content or content.isspace():
            raise self.error("The file is empty.")
        return content

    def text(self) -> str:
        """The whole content, decoded, with every line ending as a line feed."""
        text = self.decode(self.bytes())
        if not text or text.isspace():
            raise self.error("The file is empty.")
        return text

    def decode(self, content: builtins.bytes, member: str = "") -> str:
        """Decode bytes of this file, or of the `member` of it if it is an archive.

        A byte-order mark settles the encoding, then the option `encoding`. Otherwise it is UTF-8,
        or what an XML declaration says, or a code page that is guessed with a notice.
        """
        encoding = encodings.marked_encoding(content) or self.options.get("encoding")
        if encoding:
            return self._decode_as(content, encoding, member)
        try:
            return _tidy(content.decode())
        except UnicodeDecodeError as error:
            start = error.start
        encoding = encodings.declared_encoding(content) or self._guess(content, start, member)
        return self._decode_as(content, encoding, member)

    @contextmanager
    def archive(self) -> Iterator[zipfile.ZipFile]:
        """The file as a zip archive, refused if it is damaged or unpacks past the limits."""
        content = self.bytes()
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                with self._reading():
                    _check_archive(archive, len(content))
                yield archive
        except _DAMAGED_ARCHIVE as error:
            raise self.error(f"It is damaged or truncated: {str(error)[:100]}.") from None

    def beside(self, path: Path) -> "Source":
        """A companion file, read with the same options, whose notices count as this one's."""
        return replace(self, path=path)

    def sibling(self, *names: str) -> "Source | None":
        """The first of these files that lies beside this one, in any case, compressed or not."""
        try:
            present = {entry.name for entry in os.scandir(self.path.parent)} - {self.path.name}
        except OSError:
            return None
        in_any_case = {name.lower(): name for name in sorted(present)}
        endings = (self.path.name.removeprefix(self.name), "", *COMPRESSIONS)
        for name in (name + ending for name in names for ending in endings):
            found = name if name in present else in_any_case.get(name.lower())
            if found and self.path.with_name(found).is_file():
                return self.beside(self.path.with_name(found))
        return None

    def notice(self, message: str) -> None:
        """Tell the user what was left out or assumed."""
        self.notices.append(message)

    def error(self, message: str, *, line: int | None = None, member: str = "") -> InvalidProblem:
        """An error to raise, which names the file and the place in it."""
        place = [str(self.path), member, "" if line is None else f"line {line}"]
        return InvalidProblem(f"{', '.join(filter(None, place))}: {message}", "file")

    def _decode_as(self, content: builtins.bytes, encoding: str, member: str) -> str:
        try:
            text = content.decode(encoding)
            text.encode()  # Python's escape codecs can yield halves of characters.
            return _tidy(text)
        except UnicodeDecodeError as error:
            line = _tidy(content[: error.start].decode(encoding, "ignore")).count("\n") + 1
            message = f"This is not {encoding} text. {self._encoding_advice}"
            raise self.error(message, line=line, member=member) from None
        except (LookupError, ValueError):
            raise self.error(
                f"There is no encoding {quoted(encoding)}. Usual ones are utf-8, cp1252 and cp1250."
            ) from None

    def _guess(self, content: builtins.bytes, start: int, member: str) -> str:
        """The code page of content that stops being UTF-8 at `start`."""
        line = _tidy(content[:start].decode()).count("\n") + 1
        if b"\0" in content[:_HEAD_BYTES]:
            raise self.error("This is not a text file.", member=member)
        if encodings.is_mostly_utf8(content, start):
            word = quoted(encodings.foreign_words(content, start)[0].decode(errors="replace"))
            message = f"The text is UTF-8, but {word} is in another encoding. Type it again."
            raise self.error(message, line=line, member=member)
        words = encodings.foreign_words(content, start)
        code_page = encodings.likely_code_page(words)
        if code_page is None:
            raise self.error(
                "This is not UTF-8 text, and its encoding is unclear: a word reads "
                f"{listing(encodings.readings(words[0]))}. {self._encoding_advice}",
                line=line,
                member=member,
            )
        self.notice(
            f"{member or self.path.name} is not UTF-8, so it was read in the Windows code page "
            f"{code_page}: line {line} has {quoted(words[0].decode(code_page))}. "
            f"Is that wrong? {self._encoding_advice}"
        )
        return code_page

    @property
    def _encoding_advice(self) -> str:
        if "encoding" in self.options:
            return "Name its encoding (-i encoding=NAME), or save it as UTF-8."
        return "Save it as UTF-8."

    @contextmanager
    def _open(self) -> Iterator[tuple[IO[builtins.bytes], IO[builtins.bytes] | None]]:
        """The decompressed stream, and the file's own stream if it is compressed.

        The content tells the compression, since browsers unpack a download and keep its name.
        """
        with self._reading(), self.path.open("rb") as stream:
            start = stream.peek(8)
            codec = next((c for c, magic in _SIGNATURES.items() if re.match(magic, start)), None)
            if codec is None or not stream.seekable():
                yield stream, None
            else:
                with codec.open(stream) as unpacked:
                    yield unpacked, stream

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InvalidProblem as error:
            raise self.error(str(error)) from None
        except MemoryError:
            raise self.error(OUT_OF_MEMORY) from None
        except EOFError:
            raise self.error("The file is truncated: its compressed data ends early.") from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            raise self.error(
                f"Cannot read it: {getattr(error, 'strerror', '') or error}."
            ) from None


def _read_within_limits(stream: IO[bytes], packed: IO[bytes] | None) -> bytes:
    """Large compressed content is measured before it is kept, so a refusal costs no memory."""
    kept, size = io.BytesIO(), 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        check_size(size, packed.tell() if packed else None)
        if packed is None or size <= SMALL_BYTES:
            kept.write(chunk)
    if kept.tell() == size:
        return kept.getvalue()
    stream.seek(0)
    return stream.read(size)


def _check_archive(archive: zipfile.ZipFile, packed_size: int) -> None:
    entries = archive.infolist()
    check_size(sum(entry.file_size for entry in entries), packed_size)
    for entry in entries:
        if entry.flag_bits & 1:
            raise InvalidProblem("It is protected by a password. Save it without one.")
        if not 0 <= entry.header_offset < packed_size:
            raise zipfile.BadZipFile("a member lies outside it")
        # zipfile unpacks the other methods whole, whatever size a member claims.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InvalidProblem(
                "It is compressed by an unusual method. Zip it again with deflate."
            )


def _tidy(text: str) -> str:
    text = text.lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
