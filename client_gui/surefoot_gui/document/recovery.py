"""Copies of unsaved work, kept so that a crash loses next to nothing."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import psutil

from surefoot.files.atomic import write_atomically
from surefoot.files.writing import save
from surefoot.model.problem import Problem


@dataclass(frozen=True)
class Draft:
    """The problem is in `file`, an ordinary Surefoot file; the rest is in a note beside it."""

    file: Path
    title: str = ""
    path: Path | None = None
    """Where the document was last saved."""

    @property
    def note(self) -> Path:
        return self.file.with_suffix(".note")

    @property
    def written(self) -> datetime:
        return datetime.fromtimestamp(self.file.stat().st_mtime)

    def discard(self) -> None:
        for file in (self.file, self.note):
            with suppress(OSError):
                file.unlink()


def write_draft(draft: Draft, problem: Problem, owner: int) -> None:
    """`owner` is the process that is editing the problem."""
    draft.file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    note = {
        "title": draft.title,
        "path": draft.path and os.fspath(draft.path),
        "owner": owner,
        "owner_started": psutil.Process(owner).create_time(),
    }
    write_atomically(draft.note, json.dumps(note).encode())
    save(problem, draft.file)


def abandoned_drafts(folder: Path) -> Iterator[Draft]:
    """Those whose editor is no longer running."""
    for file in sorted(folder.glob("[!.]*.json")):
        try:
            note = json.loads(Draft(file).note.read_bytes())
            if not _is_running(note["owner"], note["owner_started"]):
                yield Draft(file, str(note["title"]), note["path"] and Path(note["path"]))
        except (OSError, ValueError, KeyError, TypeError):
            yield Draft(file, "Untitled")


def _is_running(process_id: int, started: float) -> bool:
    try:
        process = psutil.Process(process_id)
        # Process ids are reused, and start times drift a little with the clock.
        same = abs(process.create_time() - started) < 2
        return bool(same and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False
