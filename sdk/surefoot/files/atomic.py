"""Writes that either finish or leave the old file as it was."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from surefoot.errors import InvalidProblem
from surefoot.files.source import COMPRESSIONS


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path, with the same ending, that becomes `path` if the block succeeds."""
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(4)}.{target.name}")
    try:
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        elif target.exists():
            raise InvalidProblem(f"{path}: Cannot write it: it is not an ordinary file.", "file")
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
    codec = COMPRESSIONS.get(path.suffix.lower())
    with replacing(path) as draft:
        draft.write_bytes(codec.compress(content) if codec else content)
