"""HOST:PORT, as servers listen on it and clients dial it."""

import ipaddress

from surefoot.errors import InvalidProblem
from surefoot.text import quoted

TOKEN_VARIABLE = "SUREFOOT_TOKEN"


def split_address(address: str) -> tuple[str, int]:
    """
    >>> split_address("localhost:50051"), split_address("[::1]:0")
    (('localhost', 50051), ('[::1]', 0))
    """
    host, _, port = address.rpartition(":")
    if not host or "/" in host or not port.isdecimal() or int(port) > 65535:
        raise InvalidProblem(
            f"An address is HOST:PORT, such as localhost:50051, not {quoted(address)}.", "address"
        )
    return host, int(port)


def is_loopback(host: str) -> bool:
    """Whether `host` can only mean this machine. No name is looked up."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def checked_token(token: str) -> str:
    """A token as it can stand in a header. The error does not repeat it."""
    token = token.strip()
    if not (token.isascii() and token.isprintable()):
        raise InvalidProblem("A token may hold only printable ASCII characters.", "token")
    return token
