"""A study's CSV file, and the journal beside it from which an interrupted study resumes."""

import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import write_atomically
from surefoot.formats.delimited import csv_bytes
from surefoot.formats.json_files import dump_json
from surefoot.model.problem import Problem
from surefoot.studies.run import Run

_OUTCOME = ("status", "objective", "bound", "seconds")
_SECONDS_BETWEEN_WRITES = 2.0


def problem_digest(problem: Problem) -> str:
    return hashlib.sha256(dump_json(problem.to_dict())).hexdigest()


def run_key(*settings: Any) -> str:
    """Equal for two runs only if they solve the same content in the same way."""
    return hashlib.sha256(json.dumps(settings, sort_keys=True, default=str).encode()).hexdigest()


def forget(path: Path) -> None:
    _journal_of(path).unlink(missing_ok=True)


class ResultsFile:
    """The journal gets a line as each run ends. The CSV is rewritten whole now and then, since
    its columns depend on every run's metrics."""

    def __init__(self, path: Path) -> None:
        if path.suffix.lower() in (".xlsx", ".json", ".tsv"):
            raise InvalidProblem(f"{path}: A sweep is saved as CSV. End the name with .csv.")
        self._path, self._journal = path, _journal_of(path)
        self._next_write = 0.0
        if not path.exists():
            # Whoever deleted the results wants them made afresh.
            forget(path)
            self.write([])
        self.finished = _read_journal(self._journal)

    def record(self, key: str, run: Run) -> None:
        try:
            with self._journal.open("a", encoding="utf-8") as journal:
                # Starting the line ends one that a crash cut short.
                journal.write("\n" + json.dumps({"key": key, "run": asdict(run)}, default=str))
        except OSError as error:
            raise InvalidProblem(f"{self._journal}: Cannot write it: {error.strerror}.") from None

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._next_write

    def write(self, runs: Sequence[Run]) -> None:
        started = time.monotonic()
        write_atomically(self._path, csv_bytes(*_table(runs)))
        spent = time.monotonic() - started
        self._next_write = time.monotonic() + max(_SECONDS_BETWEEN_WRITES, 50 * spent)


def _journal_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.journal")


def _read_journal(journal: Path) -> Mapping[str, Run]:
    runs = {}
    for line in journal.read_bytes().splitlines() if journal.exists() else ():
        try:
            record = json.loads(line)
            runs[record["key"]] = Run(**{**record["run"], "resumed": True})
        except (ValueError, TypeError, KeyError):
            continue
    return runs


def _table(runs: Sequence[Run]) -> tuple[list[str], list[list[Any]]]:
    varied = list(runs[0].params) if runs else []
    metrics = list(dict.fromkeys(chain.from_iterable(run.metrics for run in runs)))
    leading, trailing = ["file", *varied, *_OUTCOME], ["stopped", "error"]
    titles = [f"metric_{name}" if name in leading + trailing else name for name in metrics]
    rows = [
        [
            run.file,
            *(run.params[name] for name in varied),
            *(getattr(run, name) for name in _OUTCOME),
            *(run.metrics.get(name) for name in metrics),
            run.stopped,
            run.error,
        ]
        for run in runs
    ]
    return [*leading, *titles, *trailing], rows
