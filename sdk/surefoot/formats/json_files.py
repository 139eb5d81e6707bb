"""Problems and solutions as JSON."""

import json
import re
from pathlib import Path
from typing import Any

import orjson

from surefoot.errors import InvalidProblem
from surefoot.files.atomic import write_atomically
from surefoot.files.limits import TOO_DEEP
from surefoot.files.source import Source
from surefoot.model.json_values import storable
from surefoot.model.problem import Problem
from surefoot.offers import Result

# Digits become 0 and all but a point becomes a space, so that a plain search finds long integers.
_DIGITS = bytes(48 if 48 <= code <= 57 else code if code == 46 else 32 for code in range(256))
_LONG_INTEGER = b" " + b"0" * 19
_MOST_DIGITS = 400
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
        return json.loads(text, parse_int=_integer, strict=False)
    except RecursionError:
        raise InvalidProblem(TOO_DEEP) from None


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


def read_problem(source: Source) -> Problem:
    return Problem.from_dict(read_json(source))


def write_problem(problem: Problem, path: Path) -> list[str]:
    write_atomically(path, dump_json(problem.to_dict()))
    return []


def write_solution(result: Result, path: Path) -> list[str]:
    write_atomically(path, dump_json(result.solution.to_dict()))
    return []
