"""Which server to use. Imports no Qt."""

import argparse
from dataclasses import dataclass, field
from pathlib import Path

from surefoot.cli.arguments import read_token
from surefoot.client import Client


@dataclass(frozen=True)
class ServerSettings:
    address: str
    tls: bool = False
    ca_file: Path | None = None
    token: str | None = field(default=None, repr=False)
    """None takes the variable SUREFOOT_TOKEN."""

    @classmethod
    def from_arguments(cls, arguments: argparse.Namespace) -> "ServerSettings":
        token = read_token(arguments.token_file)
        return cls(arguments.server, arguments.tls, arguments.ca_file, token)

    def connect(self) -> Client:
        return Client(self.address, token=self.token, tls=self.tls, ca_file=self.ca_file)
