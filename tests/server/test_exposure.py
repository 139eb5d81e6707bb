"""The rule on listening beyond loopback. These tests open no socket."""

import pytest

from surefoot.errors import InvalidProblem
from surefoot_server.listening import check_exposure
from surefoot_server.options import parser

OUTSIDE = ["0.0.0.0:1", "[::]:1", "192.0.2.1:1", "localhost.example:1"]


@pytest.mark.parametrize("address", OUTSIDE)
@pytest.mark.parametrize("protection", ["", "--tls-cert=c --tls-key=k", "--token-file=t"])
def test_other_addresses_need_both_tls_and_tokens_or_the_flag(address, protection):
    arguments, has_tokens = ["--listen", address, *protection.split()], "token" in protection
    with pytest.raises(InvalidProblem, match="--allow-insecure"):
        check_exposure(parser().parse_args(arguments), has_tokens)
    check_exposure(parser().parse_args([*arguments, "--allow-insecure"]), has_tokens)
    check_exposure(parser().parse_args([*arguments, "--tls-cert=c", "--tls-key=k"]), True)


def test_loopback_needs_nothing_and_is_the_default():
    for arguments in ("", "--listen=localhost:0", "--listen=[::1]:0", "--metrics=127.0.0.2:0"):
        check_exposure(parser().parse_args(arguments.split()), has_tokens=False)
    with pytest.raises(InvalidProblem, match="metrics"):
        check_exposure(parser().parse_args(["--metrics", OUTSIDE[0]]), has_tokens=True)
