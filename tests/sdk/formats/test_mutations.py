"""Damaged files give a sound problem or a clear error, never a crash."""

import gzip
import json
import random
import re
import shutil
from dataclasses import replace

import pytest

import surefoot
from tests.sdk.formats.helpers import unzipped, zipped

ROUNDS = 150
PIECES = [
    *(bytes([code]) for code in b"\0\t\n\r \"#&',-./09:;<=>[\\]e{}~\xff\xc3"),
    *(b"", b"nan", b"inf", b"-1", b"1e999", b"9" * 25, b"9" * 5000, b"null", b"true", b"[]", b"{}"),
    *(b"\\ud800", b"&#0;", b"\xef\xbb\xbf", "²٣".encode(), b"1,5", b"graph", b"node", b"edge"),
    *(b"id", b"source", b"directed", b"data", b"key", b"<graph>", b"<node/>", b"</data>"),
]
TOKEN = re.compile(rb"[\w.]+|.", re.DOTALL)


def mutated(content, chance):
    for _ in range(chance.choice([1, 1, 2, 4])):
        split = chance.choice([TOKEN.findall, TOKEN.findall, lambda text: text.splitlines(True)])
        pieces = split(content) or [b""]
        at = chance.randrange(len(pieces))
        new = chance.choice(chance.choice([PIECES, pieces]))
        match chance.randrange(8):
            case 0:
                del pieces[at:]
            case 1:
                del pieces[at]
            case 2 | 3:
                pieces.insert(at, new)
            case _:
                pieces[at] = new
        content = b"".join(pieces)
    return content


def mutated_part(content, chance):
    parts = unzipped(content)
    name = chance.choice([name for name in parts if "theme" not in name and "docProps" not in name])
    return zipped(parts | {name: mutated(parts[name], chance)})


@pytest.fixture
def folder(samples, tmp_path):
    """The samples, and files of our own writers with routes, settings and odd attributes."""
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
    problem = surefoot.load(samples / "rhineland.json")
    route = surefoot.Route("bus", ("Aachen", "Düren"), edges=(0,), attributes={"Seats": [1]})
    problem = replace(problem, routes=(route,), solver="orp", params={"target": "Bonn"})
    for ending in ("csv", "xlsx", "graphml", "json", "json.gz"):
        surefoot.save(problem, tmp_path / f"own.{ending}")
    return tmp_path


def outcome(path):
    try:
        problem = surefoot.load(path)
    except surefoot.InvalidProblem as error:
        assert str(path.parent) in str(error) and "\n" not in str(error)
        assert len(str(error).encode()) < 1500
        return None
    saved = json.dumps(problem.to_dict(), allow_nan=False, ensure_ascii=False).encode()
    assert surefoot.Problem.from_dict(json.loads(saved)) == problem
    return problem


@pytest.mark.parametrize(
    ("name", "mutate"),
    [
        *((name, mutated) for name in ("roads.csv", "roads.nodes.csv", "roads.xlsx")),
        *((f"rhineland.{ending}", mutated) for ending in ("graphml", "gml", "gr", "co")),
        *((f"Rhineland_{part}.tntp", mutated) for part in ("net", "node")),
        *((f"own.{ending}", mutated) for ending in ("routes.csv", "settings.csv", "graphml")),
        *((f"own.{ending}", mutated) for ending in ("json", "json.gz")),
        *((name, mutated_part) for name in ("roads.xlsx", "own.xlsx")),
    ],
)
def test_never_a_crash(folder, name, mutate):
    path = folder / name
    original, refused = path.read_bytes(), 0
    for seed in range(ROUNDS):
        path.write_bytes(mutate(original, random.Random(seed)))
        refused += outcome(path) is None
    assert refused


@pytest.mark.parametrize(
    "name",
    ["roads.csv", "rhineland.json", "rhineland.graphml", "rhineland.gml", "Rhineland_net.tntp"],
)
def test_a_changed_length_changes_nothing_else(folder, name):
    path, chance = folder / name, random.Random(1)
    original, expected = path.read_text(encoding="utf-8"), surefoot.load(path).to_dict()
    edge = next(edge for edge in expected["edges"] if edge["length"] == 31.5)
    for _ in range(50):
        spelling = chance.choice(["{:.0f}", "{:.3f}", "{:.2e}", "{!r}"])
        number = spelling.format(chance.uniform(-1, 1) * 10 ** chance.randrange(7))
        edge["length"] = float(number)
        path.write_text(original.replace("31.5", number, 1), encoding="utf-8")
        assert surefoot.load(path).to_dict() == expected, number


@pytest.mark.parametrize(
    "name", ["rhineland.json", "rhineland.graphml", "rhineland.gml", "roads.xlsx", "own.json.gz"]
)
def test_a_file_cut_off_anywhere_is_refused(folder, name):
    path = folder / name
    original = path.read_bytes().rstrip()
    for length in range(0, len(original), 1 + len(original) // 200):
        path.write_bytes(original[:length])
        assert outcome(path) is None, length


@pytest.mark.parametrize("name", ["rhineland.gr", "Rhineland_net.tntp"])
def test_a_file_that_counts_its_lines_misses_none(folder, name):
    lines = (folder / name).read_bytes().splitlines(True)
    for kept in range(len(lines)):
        (folder / f"{name}.gz").write_bytes(gzip.compress(b"".join(lines[:kept])))
        assert outcome(folder / f"{name}.gz") is None, kept
