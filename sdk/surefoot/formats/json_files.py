"""Problems and solutions as JSON."""

import json
from pathlib import Path
from typing import Any

import orjson

from surefoot.files.atomic import write_atomically
from surefoot.files.source import Source
from surefoot.model.problem import Problem
from surefoot.offers import Result


def read_json(source: Source) -> Any:
    text = source.text()
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        pass
    # Python's own parser takes NaN and Infinity, so that validation can name their element.
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise source.error("The JSON ends early; the file looks truncated.") from None
        raise source.error(
            f"This is not valid JSON: {error.msg} (column {error.colno}).", line=error.lineno
        ) from None


def dump_json(data: Any) -> bytes:
    return orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)


def read_problem(source: Source) -> Problem:
    return Problem.from_dict(read_json(source))


def write_problem(problem: Problem, path: Path) -> list[str]:
    write_atomically(path, dump_json(problem.to_dict()))
    return []


def write_solution(result: Result, path: Path) -> list[str]:
    write_atomically(path, dump_json(result.solution.to_dict()))
    return []
