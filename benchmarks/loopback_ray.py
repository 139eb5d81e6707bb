"""A real Ray cluster that touches nothing but loopback, for tests and benchmarks.

Each node is a process of this module, with one core. `ray start` will not do: even with the
dashboard and usage reporting off, its head node asks cloud metadata services where it is.
"""

import os
import secrets
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_LOOPBACK = "127.0.0.1"


class LoopbackCluster:
    def __init__(self, folder: str) -> None:
        self.env = {
            # Has Ray use loopback, rather than look up this machine's outside address.
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_enable_metrics_collection": "0",
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_TMPDIR": folder,
            "XDG_CACHE_HOME": folder,
        }
        """What a process that joins the cluster needs in its environment."""
        self.address = ""
        self.nodes: list[subprocess.Popen[str]] = []

    def add_node(self) -> None:
        """The first is the head."""
        node = subprocess.Popen(
            [sys.executable, "-m", __name__, self.address],
            cwd=Path(__file__).parent.parent,
            env={**os.environ, **self.env},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.nodes.append(node)
        assert node.stdout is not None
        self.address = node.stdout.readline().strip()
        if not self.address:
            raise RuntimeError("A Ray node did not start.")

    def remove_node(self) -> None:
        """Kill all processes of the newest node, with no warning to the others."""
        with self.nodes.pop() as node:
            _kill_descendants(node.pid)
            node.kill()


@contextmanager
def loopback_cluster(nodes: int) -> Iterator[LoopbackCluster]:
    # Ray's socket paths must be short, and a test's own folder is not.
    with tempfile.TemporaryDirectory(
        prefix="ray", dir="/tmp", ignore_cleanup_errors=True
    ) as folder:
        cluster = LoopbackCluster(folder)
        try:
            for _ in range(nodes):
                cluster.add_node()
            yield cluster
        finally:
            while cluster.nodes:
                cluster.remove_node()


def _kill_descendants(pid: int) -> None:
    for process in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _run_node(head_address: str) -> None:
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    class NodeWithoutDashboard(Node):
        def start_api_server(self, **_: object) -> None:
            """This is the process that would call metadata and usage services."""

    parameters = RayParams(
        gcs_address=head_address or None,
        node_ip_address=_LOOPBACK,
        num_cpus=1,
        num_gpus=0,
        object_store_memory=300 * 2**20,
        min_worker_port=0,
        max_worker_port=0,
        node_manager_port=0,
        include_dashboard=False,
        include_log_monitor=False,
        no_monitor=True,
    )
    node = NodeWithoutDashboard(parameters, head=not head_address)
    print(node.gcs_address, flush=True)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The input ends if the owner dies.
    sys.stdin.read()
    _kill_descendants(os.getpid())


if __name__ == "__main__":
    _run_node(sys.argv[1])
