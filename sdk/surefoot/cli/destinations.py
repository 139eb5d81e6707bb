"""Checks where output goes before the work starts, so that no long solve is lost."""

import os
from collections.abc import Sequence
from pathlib import Path

from surefoot.errors import InvalidProblem


def check_destination(output: Path, inputs: Sequence[Path] = ()) -> None:
    folder = output.resolve().parent
    if not folder.is_dir():
        raise InvalidProblem(f"{output}: Cannot write it: there is no folder {output.parent}.")
    if output.is_dir() or not os.access(folder, os.W_OK):
        cause = "it is a folder" if output.is_dir() else "its folder is read-only"
        raise InvalidProblem(f"{output}: Cannot write it: {cause}.")
    if output.exists() and any(path.exists() and path.samefile(output) for path in inputs):
        raise InvalidProblem(f"{output}: That is the input. Give the output another name.")


def solution_files(files: Sequence[Path], output: Path | None) -> list[Path | None]:
    """Where each file's solution goes: to `output`, or into it if it is a folder."""
    if output is None:
        return [None] * len(files)
    if output.is_dir():
        targets = [output / f"{_plain_name(file)}.solution.json" for file in files]
        if len(set(targets)) < len(targets):
            raise InvalidProblem(
                f"Two inputs have the same name, and would share a file in {output}."
            )
    elif len(files) == 1:
        targets = [output]
    else:
        raise InvalidProblem("With several files, -o must name a folder that exists.")
    for target in targets:
        check_destination(target, files)
    return list(targets)


def _plain_name(file: Path) -> str:
    return file.name.removesuffix(".gz").removesuffix(".json")
