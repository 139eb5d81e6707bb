from pathlib import Path

from surefoot_server.options import parser

MANUAL = (Path(__file__).parents[2] / "docs" / "server.md").read_text()


def test_every_option_is_in_the_manual():
    options = {word.strip("[]") for word in parser().format_usage().split() if "--" in word}
    assert "--listen" in options
    assert [option for option in options if f"`{option}" not in MANUAL] == []
