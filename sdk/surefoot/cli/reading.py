"""Reads a command's input file as its flags say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from surefoot.cli.arguments import assignments
from surefoot.cli.engines import Engine
from surefoot.cli.output import notice
from surefoot.files.reading import load
from surefoot.mapping import map_attributes
from surefoot.model.problem import Problem


@dataclass(frozen=True)
class Reading:
    """The flags `--from`, `-i` and `--map`."""

    format: str | None
    options: Mapping[str, Any]
    mapping: Mapping[str, Any]

    @classmethod
    def of(
        cls, format: str | None, inputs: Sequence[str] | None, maps: Sequence[str] | None
    ) -> "Reading":
        return cls(format, assignments(inputs), assignments(maps))

    def over(self, overrides: Mapping[str, Any]) -> "Reading":
        """These flags on top of those that a solution recorded."""
        return Reading(
            self.format or overrides.get("from"),
            {**(overrides.get("input") or {}), **self.options},
            {**(overrides.get("map") or {}), **self.mapping},
        )

    def as_overrides(self) -> dict[str, Any]:
        flags = {"from": self.format, "input": self.options, "map": self.mapping}
        return {name: value for name, value in flags.items() if value}

    def load(self, path: Path, solver: str | None, engine: Engine) -> Problem:
        problem = load(path, self.format, solver=solver, options=self.options)
        for message in problem.notices:
            notice(message if message.startswith(path.name) else f"{path.name}: {message}")
        if not self.mapping:
            return problem
        name = solver or problem.solver
        return map_attributes(problem, self.mapping, engine.declarations[name] if name else None)
