"""Opens the port, if the options make that safe."""

import errno
import os
import socket
import sys
from argparse import Namespace

import grpc

from surefoot.errors import InvalidProblem, SurefootError
from surefoot.wire.addresses import TOKEN_VARIABLE, checked_token, is_loopback, split_address
from surefoot_server.handlers import OnCall
from surefoot_server.limits import MIB
from surefoot_server.security import TokenCheck, read_credentials, read_tokens


def listen(options: Namespace, on_call: OnCall) -> tuple[grpc.aio.Server, str]:
    """A server that is yet to be started, and its address."""
    host, port = split_address(options.listen)
    tokens = _tokens(options)
    if bool(options.tls_cert) != bool(options.tls_key):
        raise InvalidProblem("TLS needs both --tls-cert and --tls-key.")
    credentials = read_credentials(options.tls_cert, options.tls_key) if options.tls_cert else None
    check_exposure(options, bool(tokens))
    server = grpc.aio.server(
        interceptors=[TokenCheck(tokens, on_call)] if tokens else [],
        options=[
            # Left on, a second server would share the port, and each get half the calls.
            ("grpc.so_reuseport", 0),
            ("grpc.max_receive_message_length", options.max_message * MIB),
            ("grpc.max_send_message_length", -1),
            ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
            ("grpc.keepalive_time_ms", 60_000),
        ],
    )
    _check_free(host, port)
    try:
        if credentials is None:
            port = server.add_insecure_port(options.listen)
        else:
            port = server.add_secure_port(options.listen, credentials)
    except RuntimeError:
        raise SurefootError(f"Cannot listen on {options.listen}.") from None
    return server, f"{host}:{port}"


def _tokens(options: Namespace) -> list[str]:
    # Taken out of the environment, so that no process started from here inherits it.
    inherited = os.environ.pop(TOKEN_VARIABLE, "")
    if options.private:
        token = checked_token(sys.stdin.buffer.raw.readline().decode())  # type: ignore[union-attr]
        if not token:
            raise InvalidProblem("A private server needs a token on standard input.")
        return [token]
    if options.token_file:
        return read_tokens(options.token_file)
    return [token] if (token := checked_token(inherited)) else []


def check_exposure(options: Namespace, has_tokens: bool) -> None:
    if options.allow_insecure:
        return
    protected = has_tokens and options.tls_cert
    if not protected and not is_loopback(split_address(options.listen)[0]):
        raise InvalidProblem(
            f"Other machines may reach {options.listen}, so it needs both TLS (--tls-cert, "
            "--tls-key) and tokens (--token-file). To do without, give --allow-insecure."
        )
    if options.metrics and not is_loopback(split_address(options.metrics)[0]):
        raise InvalidProblem(
            f"Other machines may reach {options.metrics}, and metrics have neither TLS nor "
            "tokens. To serve them there all the same, give --allow-insecure."
        )


def _check_free(host: str, port: int) -> None:
    """gRPC gives no cause, and is content if just one of a name's addresses is free."""
    try:
        addresses = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
    except socket.gaierror as error:
        raise SurefootError(f"Cannot listen on {host}:{port}: {error.strerror}.") from None
    causes = []
    for family, *_, address in addresses:
        try:
            socket.create_server(address, family=family).close()
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise SurefootError(
                    f"Cannot listen on {host}:{port}: the port is already in use."
                ) from None
            causes.append(os.strerror(error.errno or 0))
    if len(causes) == len(addresses):
        raise SurefootError(f"Cannot listen on {host}:{port}: {causes[0]}.")
