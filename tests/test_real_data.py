"""Public files with known answers, through the command line, here and on a server."""

import json

import pytest

from surefoot.private_server import PrivateServer
from tests.support.commands import surefoot_command
from tests.support.reference import reference_path


@pytest.mark.parametrize("remote", [False, True], ids=["in-process", "server"])
def test_known_answers(remote, monkeypatch):
    rows = json.loads(reference_path("cases/real.json").read_text())
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row["arguments"]), []).append(row)
    with PrivateServer(workers=1) as server:
        monkeypatch.setenv("SUREFOOT_TOKEN", server.token)
        where = ["--server", server.address] if remote else []
        for arguments, group in groups.items():
            files = [reference_path(f"data/{row['file']}") for row in group]
            lines = surefoot_command("solve", *files, *arguments, *where, "--json").stdout
            for row, line in zip(group, lines.splitlines(), strict=True):
                answer, expected = json.loads(line), row["objective"]
                assert answer["status"] == ("infeasible" if expected is None else "optimal"), row
                assert answer["objective"] == (expected and pytest.approx(expected, rel=1e-6)), row
