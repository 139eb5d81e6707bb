"""Starts a server on loopback, solves every bundled example through it, and opens the client."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from surefoot.private_server import PrivateServer


def has_display() -> bool:
    if sys.platform in ("darwin", "win32"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def main() -> int:
    surefoot = [sys.executable, "-m", "surefoot"]
    with TemporaryDirectory() as folder, PrivateServer() as server:
        print(f"A server is listening on {server.address}.", flush=True)
        environment = {**os.environ, "SUREFOOT_TOKEN": server.token}
        subprocess.run([*surefoot, "generate", "--examples", folder], check=True)
        examples = sorted(path.name for path in Path(folder).iterdir())
        solve = [*surefoot, "solve", *examples, "--server", server.address]
        status = subprocess.run(solve, cwd=folder, env=environment).returncode
        if status == 0 and has_display():
            client = [sys.executable, "-m", "surefoot_gui", "--server", server.address]
            return subprocess.run(client, env=environment).returncode
    if status == 0:
        gui = Path(sys.executable).with_name("surefoot-gui")
        print(f"\nThere is no display here. On a desktop, run {os.path.relpath(gui)}.")
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
