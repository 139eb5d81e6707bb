"""A channel to a server: credentials, calls, and gRPC's errors turned into Surefoot's."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import grpc
from google.protobuf import message_factory
from google.protobuf.message import Message
from google.rpc import status_pb2

from surefoot.errors import InvalidProblem, ServerError, SurefootError
from surefoot.v1 import job_pb2
from surefoot.wire.addresses import TOKEN_VARIABLE, checked_token, is_loopback, split_address
from surefoot.wire.failures import (
    DETAILS_TRAILER,
    LONG_DETAILS_BYTES,
    LONG_DETAILS_HEADER,
    decode_failure,
)
from surefoot.wire.framing import SERVICE, Chunks, serialize

_OPTIONS = {
    "grpc.max_send_message_length": -1,
    "grpc.max_receive_message_length": -1,
    "grpc.max_metadata_size": 2 * LONG_DETAILS_BYTES,
    "grpc.absolute_max_metadata_size": 2 * LONG_DETAILS_BYTES,
    # A new client must not inherit the back-off of an older one that found no server.
    "grpc.use_local_subchannel_pool": 1,
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1000,
    # Despite its name, this is how long an attempt to connect may take.
    "grpc.min_reconnect_backoff_ms": 5000,
    # Notices a server that vanishes without closing the connection.
    "grpc.keepalive_time_ms": 30_000,
    "grpc.http2.max_pings_without_data": 0,
    # Retrying would have gRPC keep a copy of each request.
    "grpc.enable_retries": 0,
}


class Connection:
    def __init__(
        self, address: str, token: str | None, tls: bool, ca_file: str | Path | None
    ) -> None:
        self.address = address
        self.closed = threading.Event()
        self.has_answered = False
        self._tls = tls or ca_file is not None
        local = is_loopback(split_address(address)[0])
        self._metadata = [(LONG_DETAILS_HEADER, "1")]
        if token := checked_token(os.environ.get(TOKEN_VARIABLE, "") if token is None else token):
            self._metadata.append(("authorization", f"Bearer {token}"))
            if not (self._tls or local):
                logging.getLogger("surefoot").warning(
                    "Without TLS, the token travels to %s unencrypted.", address
                )
        options = [*_OPTIONS.items(), ("grpc.enable_http_proxy", int(not local))]
        if self._tls:
            credentials = grpc.ssl_channel_credentials(_certificates(ca_file) if ca_file else None)
            self._channel = grpc.secure_channel(address, credentials, options)
        else:
            self._channel = grpc.insecure_channel(address, options)
        self._methods = {method.name: self._callable(method) for method in SERVICE.methods}

    def call(
        self,
        method: str,
        request: Message | Chunks | Iterator[Chunks],
        timeout: float | None = None,
    ) -> Any:
        with self._translating():
            response = self._methods[method](request, timeout=timeout, metadata=self._metadata)
        self.has_answered = True
        return response

    def stream(self, method: str, request: Message) -> Iterator[Any]:
        with self._translating():
            responses = self._methods[method](request, metadata=self._metadata)
            try:
                for response in responses:
                    self.has_answered = True
                    yield response
            finally:
                responses.cancel()

    def close(self) -> None:
        self.closed.set()
        self._channel.close()

    def _callable(self, method: Any) -> Any:
        make: Any = self._channel.unary_unary
        if method.server_streaming:
            make = self._channel.unary_stream
        elif method.client_streaming:
            make = self._channel.stream_unary
        response = message_factory.GetMessageClass(method.output_type)
        return make(f"/{SERVICE.full_name}/{method.name}", serialize, response.FromString)

    @contextmanager
    def _translating(self) -> Iterator[None]:
        try:
            yield
        except (grpc.RpcError, ValueError) as error:
            if self.closed.is_set():
                raise ServerError("The client is closed.", "CANCELLED") from None
            if isinstance(error, ValueError):
                raise
            raise self._explain(error) from None

    def _explain(self, error: Any) -> SurefootError:
        failure = job_pb2.Failure()
        for key, value in error.trailing_metadata() or ():
            if key == DETAILS_TRAILER:
                details = status_pb2.Status.FromString(value).details
                if any(detail.Unpack(failure) for detail in details):
                    return decode_failure(failure)
        code, message = error.code().name, error.details() or ""
        if code == "UNAVAILABLE":
            message = self._why_unavailable(message)
        elif code == "UNIMPLEMENTED":
            message = f"{self.address} is not a Surefoot server, or too old for this call."
        elif code == "RESOURCE_EXHAUSTED" and "larger than max" in message:
            sizes = message[message.rfind("(") :]
            message = f"The request has more bytes than the server takes {sizes}: --max-message."
        return ServerError(message, code)

    def _why_unavailable(self, cause: str) -> str:
        lowered = cause.lower()
        if "shutting down" in lowered:
            return f"The server at {self.address} is shutting down."
        if "refused" in lowered:
            return f"No server is listening at {self.address}. Start one with surefoot-server."
        if "resolv" in lowered or "lookup" in lowered:
            return f"Cannot find the host of {self.address}."
        if self.has_answered:
            return f"Lost the connection to the server at {self.address}."
        if not self._tls:
            return f"No answer from {self.address}. If the server uses TLS, connect with TLS."
        if "certificate" in lowered or "verification" in lowered:
            return (
                f"The certificate of {self.address} is not trusted, or is for another name. "
                "Give the file of the authority that signed it."
            )
        return f"No TLS connection to {self.address}. Does the server use TLS?"


def _certificates(path: str | Path) -> bytes:
    try:
        certificates = Path(path).read_bytes()
    except OSError as error:
        raise InvalidProblem(f"Cannot read {path}: {error.strerror}.", "ca_file") from None
    if b"-----BEGIN CERTIFICATE-----" not in certificates:
        raise InvalidProblem(f"{path} holds no certificate in PEM form.", "ca_file")
    return certificates
