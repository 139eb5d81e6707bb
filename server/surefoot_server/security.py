"""Bearer tokens and TLS."""

import hmac
import logging
import ssl
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path
from typing import Any

import grpc

from surefoot.errors import InvalidProblem
from surefoot.wire.addresses import TOKEN_VARIABLE, checked_token
from surefoot_server.handlers import OnCall
from surefoot_server.logs import log


class TokenCheck(grpc.aio.ServerInterceptor):
    """Stands before every service, health and reflection included."""

    def __init__(self, tokens: Sequence[str], on_call: OnCall) -> None:
        self._accepted = [f"Bearer {token}".encode() for token in tokens]
        self._on_call = on_call
        # As a streaming handler it can refuse any kind of call, before its request is read.
        self._refusal: Any = grpc.stream_stream_rpc_method_handler(self._refuse)

    async def intercept_service(
        self, continuation: Callable[[Any], Awaitable[Any]], handler_call_details: Any
    ) -> Any:
        offered = dict(handler_call_details.invocation_metadata).get("authorization", "").encode()
        if any(hmac.compare_digest(offered, accepted) for accepted in self._accepted):
            return await continuation(handler_call_details)
        return self._refusal

    async def _refuse(self, _requests: Any, context: Any) -> None:
        log("unauthenticated", logging.WARNING, peer=context.peer())
        self._on_call("any", "UNAUTHENTICATED", 0.0)
        await context.abort(
            grpc.StatusCode.UNAUTHENTICATED,
            f"The server needs a token, and got none or a wrong one. Set {TOKEN_VARIABLE}.",
        )


def read_tokens(path: Path) -> list[str]:
    """One a line. Blank lines, and those that start with #, are skipped."""
    lines = map(str.strip, _read(path).decode("utf-8-sig", errors="replace").splitlines())
    tokens = [checked_token(line) for line in lines if line and not line.startswith("#")]
    if not tokens:
        raise InvalidProblem(f"{path} holds no token.")
    return tokens


def read_credentials(certificate: Path, key: Path) -> grpc.ServerCredentials:
    pair = (_read(key), _read(certificate))
    try:
        # gRPC would only say that it cannot listen.
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except ssl.SSLError:
        raise InvalidProblem(
            f"{certificate} and {key} are not a certificate and its unencrypted key, in PEM form."
        ) from None
    return grpc.ssl_server_credentials([pair])


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InvalidProblem(f"Cannot read {path}: {error.strerror}.") from None
