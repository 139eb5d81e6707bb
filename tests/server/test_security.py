import shutil
import socket
import subprocess

import grpc
import psutil
import pytest

import surefoot
from surefoot.wire.framing import SERVICE
from tests.server.problems import chain, summing_server
from tests.support.servers import COMMAND

TOKENS = ("first-secret", "second-secret")
METHODS = [
    *(f"/{SERVICE.full_name}/{method.name}" for method in SERVICE.methods),
    "/grpc.health.v1.Health/Check",
    "/grpc.health.v1.Health/Watch",
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
]


@pytest.fixture(scope="module")
def secrets(tmp_path_factory):
    if shutil.which("openssl") is None:
        pytest.skip("openssl is not installed")
    folder = tmp_path_factory.mktemp("secrets")
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost "
        "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    (folder / "tokens").write_text("\ufeff# Planning\r\n{}\r\n\r\n {} \r\n".format(*TOKENS))
    return folder


@pytest.fixture(scope="module")
def secured(secrets):
    options = ["--tls-cert", secrets / "cert.pem", "--tls-key", secrets / "key.pem"]
    options += ["--token-file", secrets / "tokens", "--log-level", "debug"]
    with summing_server(secrets, *options, env={"SUREFOOT_TOKEN": "unused-secret"}) as server:
        yield server


@pytest.mark.parametrize("token", TOKENS, ids=["first", "second"])
def test_each_token_opens_calls_and_streams(secured, secrets, token):
    with secured.client(token=token, ca_file=secrets / "cert.pem") as client:
        assert client.solve(chain(), on_event=lambda _: None).objective == 3


@pytest.mark.parametrize("header", ["", "Bearer ", "Bearer first", TOKENS[0]], ids=len)
def test_no_call_passes_without_a_token(secured, secrets, header):
    credentials = grpc.ssl_channel_credentials((secrets / "cert.pem").read_bytes())
    metadata = [("authorization", header)] if header else []
    with grpc.secure_channel(secured.address, credentials) as channel:
        for method in METHODS:
            with pytest.raises(grpc.RpcError) as refusal:
                next(channel.unary_stream(method)(b"", metadata=metadata))
            assert refusal.value.code() is grpc.StatusCode.UNAUTHENTICATED, method


def test_tokens_show_in_no_log_command_line_or_worker(secured, secrets):
    with secured.client(token="wrong-secret", ca_file=secrets / "cert.pem") as client:
        with pytest.raises(surefoot.ServerError, match="needs a token") as refusal:
            client.solve(chain())
        assert refusal.value.code == "UNAUTHENTICATED"
    assert secured.log("unauthenticated")
    shown = [secured.log_path.read_text(), psutil.Process(secured.process.pid).cmdline()]
    shown += [(worker.cmdline(), worker.environ()) for worker in secured.workers()]
    assert "-secret" not in repr(shown)


@pytest.mark.parametrize(
    ("options", "advice"), [({}, "connect with TLS"), ({"tls": True}, "not trusted")]
)
def test_a_mismatch_of_tls_is_explained(secured, options, advice):
    client = secured.client(token=TOKENS[0], **options)
    with client, pytest.raises(surefoot.ServerError, match=advice):
        client.jobs()


def test_both_sides_take_the_token_from_the_environment(tmp_path, monkeypatch):
    with summing_server(tmp_path, env={"SUREFOOT_TOKEN": "shared"}) as server:
        with server.client(token="") as client, pytest.raises(surefoot.ServerError):
            client.jobs()
        monkeypatch.setenv("SUREFOOT_TOKEN", "shared")
        with server.client() as client:
            assert client.jobs() == []


def refusal(*options, folder=None):
    """The exit status and only message of a server that does not start."""
    command = [
        *COMMAND,
        "--listen=127.0.0.1:0",
        "--log-level=error",
        "--no-preload",
        *map(str, options),
    ]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=folder)
    assert ended.stdout == ""
    assert "Traceback" not in ended.stderr
    return ended.returncode, ended.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--tls-cert cert.pem", "both --tls-cert and --tls-key"),
        ("--tls-cert key.pem --tls-key cert.pem", "not a certificate"),
        ("--token-file missing", "Cannot read missing"),
        ("--listen 50051", "HOST:PORT"),
        ("--workers 0", "not a whole number from 1"),
        ("--plugin-dir missing", "does not exist"),
    ],
)
def test_bad_options_get_one_message(secrets, options, cause):
    status, message = refusal(*options.split(), folder=secrets)
    assert status == 2
    assert cause in message


def test_a_busy_port_is_an_error(server):
    assert refusal("--listen", server.address) == (
        1,
        f"surefoot-server: Cannot listen on {server.address}: the port is already in use.",
    )


def test_two_servers_cannot_share_a_data_folder(server):
    status, message = refusal("--data-dir", server.data_dir)
    assert status == 1
    assert "Another server is using" in message


def test_a_missing_ray_cluster_is_an_error():
    pytest.importorskip("ray")
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        status, message = refusal("--ray", f"127.0.0.1:{reserved.getsockname()[1]}")
    assert status == 1
    assert "Cannot join a Ray cluster" in message
