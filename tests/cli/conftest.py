import json

import pytest

from tests.support.problems import three_towns, toy_problem


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch, toy_plugins):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "towns.json").write_text(json.dumps(three_towns()))
    (tmp_path / "toy.json").write_text(json.dumps(toy_problem().to_dict()))
