"""Problems and solutions as JSON."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import orjson

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import write_atomically
from surefoot.files.limits import TOO_DEEP
from surefoot.files.source import Source
from surefoot.formats.positions import with_positions
from surefoot.model.column import Column
from surefoot.model.graph_libraries import names_degrees
from surefoot.model.json_values import checked_text, storable
from surefoot.model.problem import Problem
from surefoot.offers import Result
from surefoot.text import quoted, suggestion

# Digits become 0 and all but a point becomes a space, so that a plain search finds long integers.
_DIGITS = bytes(48 if 48 <= code <= 57 else code if code == 46 else 32 for code in range(256))
_LONG_INTEGER = b" " + b"0" * 19
_MOST_DIGITS = 300
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_CUT_OFF = re.compile(r"[\w.+-]*\s*")


def parse_json(text: str) -> Any:
    """Raises `json.JSONDecodeError`, or `InvalidProblem` for what is past a limit."""
    content = text.encode(errors="surrogatepass")
    # orjson rounds an integer past 64 bits, which would merge long ids.
    if _LONG_INTEGER not in (b" " + content).translate(_DIGITS):
        try:
            return orjson.loads(content)
        except orjson.JSONDecodeError:
            pass
    # Python's own parser also takes NaN and Infinity, so that validation can name their element.
    try:
        data = json.loads(text, parse_int=_integer, strict=False)
        if _SURROGATE.search(text):
            checked_text(json.dumps(data, ensure_ascii=False), "A text")
    except RecursionError:
        raise InvalidProblem(TOO_DEEP) from None
    return data


def _integer(digits: str) -> int:
    if len(digits) > _MOST_DIGITS:
        raise InvalidProblem(f"A number has {len(digits)} digits; the limit is {_MOST_DIGITS}.")
    return int(digits)


def read_json(source: Source) -> Any:
    text = source.text()
    try:
        return parse_json(text)
    except json.JSONDecodeError as error:
        cut_off = error.msg.startswith("Unterminated") or _CUT_OFF.fullmatch(text, error.pos)
        if cut_off and error.pos and error.msg != "Extra data":
            raise source.error("The JSON ends early; the file looks truncated.") from None
        raise source.error(
            f"This is not valid JSON: {_cause(error)} (column {error.colno}).", line=error.lineno
        ) from None


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 3]
    if before.endswith(",") and rest.startswith(("]", "}")):
        return f"a comma stands before the closing {rest[0]}"
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments"
    if rest.startswith(("'", "“", "”", "„")):
        return f'text needs straight double quotes ("), not {rest[0]}'
    if rest == "```":
        return "it has a Markdown code fence"
    return error.msg


def dump_json(data: Any) -> bytes:
    """One line of JSON."""
    try:
        return orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)
    except orjson.JSONEncodeError:
        text = json.dumps(storable(data, "The data"), ensure_ascii=False, separators=(",", ":"))
        return f"{text}\n".encode()


def json_text(value: Any) -> str:
    return dump_json(value).decode().removesuffix("\n")


def read_problem(source: Source) -> Problem:
    data = read_json(source)
    problem = Problem.from_dict(data)
    for key in problem.extras:
        if hint := suggestion(key, {"params", "solver", "directed", "routes"} - data.keys()):
            source.notice(f"Surefoot makes no use of the entry {quoted(key)}.{hint}")
    return _placed(problem) if "multigraph" in data and "format" not in data else problem


def _placed(problem: Problem) -> Problem:
    """A file of networkx gets positions from the attributes that usually hold them."""
    points = problem.nodes["pos"].to_list() if "pos" in problem.nodes else []
    if points and all(isinstance(point, list) and len(point) == 2 for point in points):
        x, y = map(Column.of, zip(*points, strict=True))
        problem = replace(problem, nodes={"x": x, "y": y, **problem.nodes})
    placed = with_positions(problem)
    degrees = placed.geographic or names_degrees(problem.extras.get("graph"))
    return replace(problem, nodes={**problem.nodes, **placed.nodes}, geographic=degrees)


def write_problem(problem: Problem, path: Path) -> list[str]:
    write_atomically(path, dump_json(problem.to_dict()))
    return []


def write_solution(result: Result, path: Path) -> list[str]:
    write_atomically(path, dump_json(result.solution.to_dict()))
    return []
