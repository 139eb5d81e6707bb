"""Writes that either finish or leave the old file as it was."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from surefoot.errors import InvalidProblem
from surefoot.files.source import COMPRESSIONS


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path, with the same ending, that becomes `path` if the block succeeds."""
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(4)}.{target.name}")
    try:
        if target.exists() and not target.is_file():
            raise InvalidProblem(f"{path}: Cannot write it: it is not an ordinary file.", "file")
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InvalidProblem(
            f"{path}: Cannot write it: {error.strerror or error}.", "file"
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_atomically(path: Path, content: bytes) -> None:
    """Write `content`, compressed if the name ends in `.gz`, `.bz2` or `.xz`."""
    write_together({path: content})


def write_together(contents: Mapping[Path, bytes]) -> None:
    """As `write_atomically`, replacing no file before all the new ones are written."""
    with ExitStack() as drafts:
        for path, content in contents.items():
            codec = COMPRESSIONS.get(path.suffix.lower())
            draft = drafts.enter_context(replacing(path))
            draft.write_bytes(codec.compress(content) if codec else content)
